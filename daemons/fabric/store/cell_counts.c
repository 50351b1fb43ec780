#include "store/cell_counts.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/alloc.h"

enum { COUNTS_IN_A_ROW = 32 };

static int by_branch(const void *a, const void *b)
{
	const struct saved_cells *first = a, *second = b;

	return (first->branch > second->branch) - (first->branch < second->branch);
}

static bool is_sorted(const struct cell_counts *counts)
{
	for (size_t i = 1; i < counts->n_counts; i++)
		if (by_branch(&counts->counts[i - 1], &counts->counts[i]) > 0)
			return false;
	return true;
}

/* A million calls of snprintf() would take a good part of the time that a stop has. */
static void put_decimal(struct buf *out, uint64_t number)
{
	char digits[20];
	size_t at = sizeof(digits);

	do
		digits[--at] = (char)('0' + number % 10);
	while (number /= 10);
	buf_put(out, digits + at, sizeof(digits) - at);
}

static const char *to_json(const struct saved_cells *counts, size_t n_counts, struct buf *out)
{
	out->size = 0;
	for (size_t i = 0; i < n_counts; i++) {
		buf_put(out, i ? ",\"" : "{\"", 2);
		put_decimal(out, counts[i].branch);
		buf_put(out, "\":", 2);
		put_decimal(out, counts[i].cells);
	}
	buf_put(out, "}", sizeof("}"));
	return (const char *)out->data;
}

void cell_counts_save(struct cell_counts *counts, struct sql *sql)
{
	struct buf json = { 0 };

	if (!is_sorted(counts))
		qsort(counts->counts, counts->n_counts, sizeof(*counts->counts), by_branch);
	sql_run(sql, "DELETE FROM saved_cells", NULL);
	for (size_t i = 0; i < counts->n_counts; i += COUNTS_IN_A_ROW) {
		const struct saved_cells *first = &counts->counts[i];
		size_t n_counts = MIN(counts->n_counts - i, COUNTS_IN_A_ROW);

		sql_run(sql, "INSERT OR FAIL INTO saved_cells VALUES (?, ?)",
			VALUES(number_value((int64_t)first->branch),
			       text_value(to_json(first, n_counts, &json))));
	}
	buf_free(&json);
}

static bool next_number(const char **text, uint64_t *number)
{
	while (**text && !isdigit((unsigned char)**text))
		++*text;
	return text_scan_number(text, UINT64_MAX, number);
}

void cell_counts_load(struct cell_counts *counts, struct sql *sql)
{
	sqlite3_stmt *query =
		sql_query(sql, "SELECT counts FROM saved_cells ORDER BY first_branch", NULL);

	while (sql_step(sql, query)) {
		const char *json = history_text(query, 0);
		struct saved_cells count;

		while (next_number(&json, &count.branch) && next_number(&json, &count.cells)) {
			counts->counts = xgrow(counts->counts, counts->n_counts, sizeof(count));
			counts->counts[counts->n_counts++] = count;
		}
	}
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
