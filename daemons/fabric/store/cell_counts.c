#include "store/cell_counts.h"

#include <stdlib.h>

#include "base/alloc.h"

enum { SAVED_BETWEEN_CLOCK_READINGS = 1024 };

void cell_counts_add(struct cell_counts *counts, struct saved_cells count)
{
	counts->counts = xgrow(counts->counts, counts->n_counts, sizeof(count));
	counts->counts[counts->n_counts++] = count;
}

void cell_counts_clear(struct cell_counts *counts)
{
	free(counts->counts);
	*counts = (struct cell_counts){ 0 };
}

static int by_branch(const void *a, const void *b)
{
	const struct saved_cells *first = a, *second = b;

	return (first->branch > second->branch) - (first->branch < second->branch);
}

void cell_counts_batch(struct batch *batch, struct sql *sql)
{
	batch_init(
		batch, sql, "INSERT OR FAIL INTO saved_cells", 2,
		"ON CONFLICT DO UPDATE SET cells = excluded.cells WHERE cells != excluded.cells");
}

size_t cell_counts_save(struct cell_counts *counts, struct batch *batch, mono_time deadline)
{
	size_t saved;

	if (!counts->n_counts)
		return 0;
	qsort(counts->counts, counts->n_counts, sizeof(*counts->counts), by_branch);
	for (saved = 0; saved < counts->n_counts; saved++) {
		const struct saved_cells *count = &counts->counts[saved];

		if (saved && saved % SAVED_BETWEEN_CLOCK_READINGS == 0 && mono_now() >= deadline)
			break;
		batch_add(batch, VALUES(number_value((int64_t)count->branch),
					number_value((int64_t)count->cells)));
	}
	batch_flush(batch);
	return counts->n_counts - saved;
}

void cell_counts_load(struct cell_counts *counts, struct sql *sql)
{
	sqlite3_stmt *query =
		sql_query(sql, "SELECT branch, cells FROM saved_cells ORDER BY branch", NULL);

	while (sql_step(sql, query))
		cell_counts_add(counts,
				(struct saved_cells){ (uint64_t)sqlite3_column_int64(query, 0),
						      (uint64_t)sqlite3_column_int64(query, 1) });
}

uint64_t cell_counts_find(struct cell_counts *counts, uint64_t branch)
{
	const struct saved_cells key = { .branch = branch }, *found;

	if (!counts->n_counts)
		return 0;
	/* Branches with neighbouring labels were often made one after the other. */
	found = &counts->counts[counts->next % counts->n_counts];
	if (found->branch != branch)
		found = bsearch(&key, counts->counts, counts->n_counts, sizeof(key), by_branch);
	if (!found)
		return 0;
	counts->next = (size_t)(found - counts->counts) + 1;
	return found->cells;
}
