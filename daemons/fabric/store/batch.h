/* Inserts rows many to a statement, since starting one costs SQLite as much as writing a row. */
#pragma once

#include "base/buf.h"
#include "store/sql.h"

enum { BATCH_SIZES = 3 };

struct batch {
	struct sql *sql;
	char *inserts[BATCH_SIZES]; /* from the most rows down to one */
	size_t n_columns;
	struct value *values; /* of the rows that wait; each text is an offset into `texts` */
	size_t n_values;
	struct buf texts;
};

/* Rows give the table's first columns, and the rest are NULL. */
void batch_init(struct batch *batch, struct sql *sql, const char *table, size_t n_columns);
void batch_free(struct batch *batch);

/* Copies a row, to be inserted by the next flush at the latest. */
void batch_add(struct batch *batch, const struct value *row);
void batch_flush(struct batch *batch);
