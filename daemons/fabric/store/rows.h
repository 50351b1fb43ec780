/* Writes and loads every type of row that has a layout. */
#pragma once

#include "store/layout.h"
#include "store/store.h"

struct rows {
	struct sql *sql;
	struct row_statements {
		char *select, *delete, *replace, *select_all;
	} statements[ROW_TYPES];
	struct buf scratch[MAX_FIELDS];
};

void rows_init(struct rows *rows, struct sql *sql);
void rows_free(struct rows *rows);

void rows_put(struct rows *rows, const struct row *row);
void rows_delete(struct rows *rows, const struct row *row);

/* The stored row with this one's key, as JSON in `out`, or NULL. */
const char *rows_describe(struct rows *rows, const struct row *key, struct buf *out);

/* Visits a table in the order of its key. A value that makes no sense is a failure. */
void rows_load(struct rows *rows, enum row_type type, store_visitor *visit, void *context);
