/*
 * Lines up the columns of a table. It holds rows back until they are written, and a column only
 * ever widens, so a long table can be written a part at a time.
 */
#pragma once

#include <stdbool.h>

#include "base/buf.h"

struct table_column {
	size_t width;
	bool numeric; /* aligned to the right */
};

struct table {
	struct table_column *columns;
	size_t n_columns;
	struct buf held; /* for each cell, its width, its size and its text */
	size_t n_held;	 /* cells */
};

void table_init(struct table *table, size_t n_columns);
void table_free(struct table *table);

/* Adds the next cell. A row ends by itself. */
void table_add(struct table *table, const char *text, bool numeric);

/* Whether it holds as much as it should. */
bool table_is_full(const struct table *table);

/* Moves the held rows to `out`, as lines. */
void table_write(struct table *table, struct buf *out);
