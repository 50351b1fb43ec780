#include "store/rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "history/values.h"

static struct row_statements statements_for(const struct layout *layout)
{
	char key[128] = "", marks[2 * MAX_FIELDS] = "";
	int key_marks = (int)(2 * layout->n_keys - 1);

	for (size_t i = 0; layout->fields[i].name; i++) {
		text_append(marks, sizeof(marks), "%s?", i ? "," : "");
		if (i < layout->n_keys)
			text_append(key, sizeof(key), "%s%s", i ? "," : "", layout->fields[i].name);
	}
	return (struct row_statements){
		.select = xasprintf("SELECT * FROM %s WHERE (%s) = (%.*s)", layout->table, key,
				    key_marks, marks),
		.delete = xasprintf("DELETE FROM %s WHERE (%s) = (%.*s)", layout->table, key,
				    key_marks, marks),
		.replace = xasprintf("REPLACE INTO %s VALUES (%s)", layout->table, marks),
		.select_all = xasprintf("SELECT * FROM %s ORDER BY %s", layout->table, key),
	};
}

void rows_init(struct rows *rows, struct sql *sql)
{
	*rows = (struct rows){ .sql = sql };
	for (size_t type = 0; type < ROW_TYPES; type++)
		if (layouts[type].table)
			rows->statements[type] = statements_for(&layouts[type]);
}

void rows_free(struct rows *rows)
{
	for (size_t type = 0; type < ROW_TYPES; type++) {
		free(rows->statements[type].select);
		free(rows->statements[type].delete);
		free(rows->statements[type].replace);
		free(rows->statements[type].select_all);
	}
	for (size_t i = 0; i < MAX_FIELDS; i++)
		buf_free(&rows->scratch[i]);
}

/* Starts a statement whose parameters are the row's first fields. */
static sqlite3_stmt *start(struct rows *rows, const char *statement, const struct row *row)
{
	const struct field *fields = layouts[row->type].fields;
	struct value values[MAX_FIELDS];

	for (size_t i = 0; fields[i].name; i++)
		values[i] = field_get(&fields[i], row, &rows->scratch[i]);
	return sql_query(rows->sql, statement, values);
}

void rows_put(struct rows *rows, const struct row *row)
{
	sql_step(rows->sql, start(rows, rows->statements[row->type].replace, row));
}

void rows_delete(struct rows *rows, const struct row *row)
{
	sql_step(rows->sql, start(rows, rows->statements[row->type].delete, row));
}

const char *rows_describe(struct rows *rows, const struct row *key, struct buf *out)
{
	sqlite3_stmt *query = start(rows, rows->statements[key->type].select, key);
	const char *json = sql_step(rows->sql, query) ? values_to_json(query, out) : NULL;

	sqlite3_reset(query);
	return json;
}

void rows_load(struct rows *rows, enum row_type type, store_visitor *visit, void *context)
{
	const struct layout *layout = &layouts[type];
	sqlite3_stmt *query = sql_query(rows->sql, rows->statements[type].select_all, NULL);

	while (sql_step(rows->sql, query)) {
		struct row row;

		memset(&row, 0, sizeof(row));
		row.type = type;
		for (int i = 0; layout->fields[i].name; i++)
			if (!field_set(&layout->fields[i], &row, query, i))
				sql_corrupt(rows->sql, layout->table, layout->fields[i].name);
		if (!rows->sql->failed)
			visit(context, &row);
	}
}
