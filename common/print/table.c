#include "print/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/cursor.h"
#include "print/quote.h"

enum {
	GAP = 2,
	HELD_BYTES = 256 << 10,
	WIDEST_COLUMN = 80, /* a longer cell pushes its own row out, and no other */
	COUNT_SIZE = sizeof(uint32_t),
};

void table_init(struct table *table, size_t n_columns)
{
	*table = (struct table){
		.columns = xcalloc(n_columns, sizeof(*table->columns)),
		.n_columns = n_columns,
	};
}

void table_free(struct table *table)
{
	free(table->columns);
	buf_free(&table->held);
}

void table_add(struct table *table, const char *text, bool numeric)
{
	struct table_column *column = &table->columns[table->n_held++ % table->n_columns];
	struct buf *held = &table->held;
	size_t counts = held->size, start = counts + 2 * COUNT_SIZE, width;

	buf_put_zeros(held, start - counts);
	width = quote_terminal(held, text);
	store_number(held->data + counts, width, COUNT_SIZE);
	store_number(held->data + counts + COUNT_SIZE, held->size - start, COUNT_SIZE);
	if (width <= WIDEST_COLUMN)
		column->width = MAX(column->width, width);
	column->numeric |= numeric;
}

bool table_is_full(const struct table *table)
{
	return table->held.size >= HELD_BYTES;
}

static void write_row(const struct table *table, struct cursor *cells, struct buf *out)
{
	size_t spaces = 0; /* owed before the next text, so that no line ends in them */

	for (size_t i = 0; i < table->n_columns; i++) {
		const struct table_column *column = &table->columns[i];
		size_t width = cursor_u32(cells), size = cursor_u32(cells);
		size_t padding = column->width - MIN(width, column->width);

		spaces += column->numeric ? padding : 0;
		if (size) {
			memset(buf_extend(out, spaces), ' ', spaces);
			buf_put(out, cursor_take(cells, size), size);
			spaces = 0;
		}
		spaces += GAP + (column->numeric ? 0 : padding);
	}
	buf_put(out, "\n", 1);
}

void table_write(struct table *table, struct buf *out)
{
	struct cursor cells = cursor_over(table->held.data, table->held.size);

	while (cells.left)
		write_row(table, &cells, out);
	table->held.size = table->n_held = 0;
}
