#include "store/batch.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/log.h"

enum { BATCH_ROWS = 64 };

static const size_t rows_in_insert[BATCH_SIZES] = { BATCH_ROWS, 8, 1 };

static char *insert_text(struct sql *sql, const char *table, size_t n_rows, size_t n_columns)
{
	sqlite3_str *text = sqlite3_str_new(NULL);
	sqlite3_stmt *columns =
		sql_query(sql, "SELECT name FROM pragma_table_info(?) ORDER BY cid LIMIT ?",
			  VALUES(text_value(table), number_value((int64_t)n_columns)));

	/* OR FAIL spares SQLite a journal for the statement: any failure ends the transaction. */
	sqlite3_str_appendf(text, "INSERT OR FAIL INTO %s ", table);
	for (char before = '('; sql_step(sql, columns); before = ',')
		sqlite3_str_appendf(text, "%c%s", before, history_text(columns, 0));
	sqlite3_str_appendall(text, ") VALUES (?");
	for (size_t i = 1; i < n_rows * n_columns; i++)
		sqlite3_str_appendall(text, i % n_columns ? ",?" : "),(?");
	sqlite3_str_appendall(text, ")");
	if (sqlite3_str_errcode(text) != SQLITE_OK)
		log_fatal("out of memory");
	return sqlite3_str_finish(text);
}

void batch_init(struct batch *batch, struct sql *sql, const char *table, size_t n_columns)
{
	*batch = (struct batch){
		.sql = sql,
		.n_columns = n_columns,
		.values = xcalloc(BATCH_ROWS * n_columns, sizeof(struct value)),
	};
	for (size_t i = 0; i < BATCH_SIZES; i++)
		batch->inserts[i] = insert_text(sql, table, rows_in_insert[i], n_columns);
}

void batch_free(struct batch *batch)
{
	for (size_t i = 0; i < BATCH_SIZES; i++)
		sqlite3_free(batch->inserts[i]);
	free(batch->values);
	buf_free(&batch->texts);
}

void batch_add(struct batch *batch, const struct value *row)
{
	for (size_t i = 0; i < batch->n_columns; i++) {
		struct value *value = &batch->values[batch->n_values++];

		*value = row[i];
		if (value->type == VALUE_TEXT) {
			value->number = (int64_t)batch->texts.size;
			buf_put(&batch->texts, row[i].text, strlen(row[i].text) + 1);
		}
	}
	if (batch->n_values == BATCH_ROWS * batch->n_columns)
		batch_flush(batch);
}

void batch_flush(struct batch *batch)
{
	struct value *values = batch->values;

	for (size_t i = 0; i < batch->n_values; i++)
		if (values[i].type == VALUE_TEXT)
			values[i].text = (const char *)batch->texts.data + values[i].number;
	for (size_t i = 0; batch->n_values; i++) {
		size_t count = rows_in_insert[i] * batch->n_columns;

		for (; batch->n_values >= count; batch->n_values -= count, values += count)
			sql_run(batch->sql, batch->inserts[i], values);
	}
	batch->texts.size = 0;
}
