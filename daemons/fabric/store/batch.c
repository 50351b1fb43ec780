#include "store/batch.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/log.h"

enum { BATCH_ROWS = 32 };

static char *insert_text(const char *head, size_t n_rows, size_t n_columns, const char *tail)
{
	sqlite3_str *text = sqlite3_str_new(NULL);

	sqlite3_str_appendf(text, "%s VALUES (?", head);
	for (size_t i = 1; i < n_rows * n_columns; i++)
		sqlite3_str_appendall(text, i % n_columns ? ",?" : "),(?");
	sqlite3_str_appendf(text, ") %s", tail);
	if (sqlite3_str_errcode(text) != SQLITE_OK)
		log_fatal("out of memory");
	return sqlite3_str_finish(text);
}

void batch_init(struct batch *batch, struct sql *sql, const char *head, size_t n_columns,
		const char *tail)
{
	*batch = (struct batch){
		.sql = sql,
		.insert_one = insert_text(head, 1, n_columns, tail),
		.insert_many = insert_text(head, BATCH_ROWS, n_columns, tail),
		.n_columns = n_columns,
		.values = xcalloc(BATCH_ROWS * n_columns, sizeof(struct value)),
	};
}

void batch_free(struct batch *batch)
{
	sqlite3_free(batch->insert_one);
	sqlite3_free(batch->insert_many);
	free(batch->values);
	buf_free(&batch->texts);
}

static bool is_full(const struct batch *batch)
{
	return batch->n_values == BATCH_ROWS * batch->n_columns;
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
	if (is_full(batch))
		batch_flush(batch);
}

void batch_flush(struct batch *batch)
{
	struct value *values = batch->values;

	for (size_t i = 0; i < batch->n_values; i++)
		if (values[i].type == VALUE_TEXT)
			values[i].text = (const char *)batch->texts.data + values[i].number;
	if (is_full(batch))
		sql_run(batch->sql, batch->insert_many, values);
	else
		for (size_t i = 0; i < batch->n_values; i += batch->n_columns)
			sql_run(batch->sql, batch->insert_one, values + i);
	batch->n_values = 0;
	batch->texts.size = 0;
}
