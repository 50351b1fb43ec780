#include "store/sql.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "store/gather.h"

struct prepared {
	const char *text;
	sqlite3_stmt *statement;
	struct value *bound; /* to each parameter */
};

static const struct prepared *prepare(struct sql *sql, const char *text)
{
	sqlite3_stmt *statement;

	for (size_t i = 0; i < sql->n_prepared; i++)
		if (sql->prepared[i].text == text)
			return &sql->prepared[i];
	statement = history_prepare(sql->db, text, &sql->error);
	sql->failed = !statement;
	if (!statement && sqlite3_errcode(sql->db) == SQLITE_ERROR) /* such as a missing table */
		history_corrupt(sql->db, sqlite3_errmsg(sql->db), &sql->error);
	if (!statement)
		return NULL;
	sql->prepared = xgrow(sql->prepared, sql->n_prepared, sizeof(*sql->prepared));
	sql->prepared[sql->n_prepared] =
		(struct prepared){ text, statement,
				   xcalloc((size_t)sqlite3_bind_parameter_count(statement),
					   sizeof(struct value)) };
	return &sql->prepared[sql->n_prepared++];
}

/* A statement keeps its values, and most of a batch's are those of the batch before. */
static void bind_value(sqlite3_stmt *query, int index, const struct value *value,
		       struct value *bound)
{
	if (value->type == VALUE_TEXT)
		sqlite3_bind_text(query, index, value->text, -1, SQLITE_STATIC);
	else if (value->type == VALUE_NULL && bound->type != VALUE_NULL)
		sqlite3_bind_null(query, index);
	else if (value->type == VALUE_NUMBER &&
		 (bound->type != VALUE_NUMBER || bound->number != value->number))
		sqlite3_bind_int64(query, index, value->number);
	*bound = *value;
}

sqlite3_stmt *sql_query(struct sql *sql, const char *text, const struct value *values)
{
	const struct prepared *prepared = sql->failed ? NULL : prepare(sql, text);
	sqlite3_stmt *query = prepared ? prepared->statement : NULL;
	int count = query && values ? sqlite3_bind_parameter_count(query) : 0;

	for (int i = 0; i < count; i++)
		bind_value(query, i + 1, &values[i], &prepared->bound[i]);
	return query;
}

bool sql_step(struct sql *sql, sqlite3_stmt *query)
{
	int status = sql->failed ? SQLITE_DONE : sqlite3_step(query);

	if (status == SQLITE_ROW)
		return true;
	if (status != SQLITE_DONE) {
		sql->failed = true;
		history_error(sql->db, &sql->error);
	}
	sqlite3_reset(query);
	return false;
}

int64_t sql_run(struct sql *sql, const char *text, const struct value *values)
{
	sqlite3_stmt *statement = sql_query(sql, text, values);

	while (sql_step(sql, statement))
		continue;
	return sql->failed ? 0 : sqlite3_changes64(sql->db);
}

int64_t sql_number(struct sql *sql, const char *text, const struct value *values)
{
	sqlite3_stmt *query = sql_query(sql, text, values);
	int64_t number = sql_step(sql, query) ? sqlite3_column_int64(query, 0) : 0;

	sqlite3_reset(query);
	return number;
}

void sql_corrupt(struct sql *sql, const char *table, const char *what)
{
	char cause[128];

	if (sql->failed)
		return;
	snprintf(cause, sizeof(cause), "the table %s has a bad %s", table, what);
	sql->failed = true;
	history_corrupt(sql->db, cause, &sql->error);
}

void sql_begin(struct sql *sql)
{
	sql->failed = false;
	sql_run(sql, "BEGIN IMMEDIATE", NULL);
}

bool sql_commit(struct sql *sql)
{
	gather_begin(sql->db);
	sql_run(sql, "COMMIT", NULL);
	gather_end();
	if (!sqlite3_get_autocommit(sql->db))
		sqlite3_exec(sql->db, "ROLLBACK", NULL, NULL, NULL);
	return !sql->failed;
}

void sql_close(struct sql *sql)
{
	for (size_t i = 0; i < sql->n_prepared; i++) {
		sqlite3_finalize(sql->prepared[i].statement);
		free(sql->prepared[i].bound);
	}
	free(sql->prepared);
	sqlite3_close(sql->db);
	*sql = (struct sql){ 0 };
}
