/*
 * The writer's connection. The first failure sticks and turns later calls into nothing, so a
 * transaction is written straight through and checked once.
 */
#pragma once

#include "history/history.h"

struct sql {
	sqlite3 *db;
	bool failed;
	struct error error; /* why */
	struct prepared *prepared;
	size_t n_prepared;
};

/* A parameter. Zero is NULL. */
struct value {
	enum { VALUE_NULL, VALUE_NUMBER, VALUE_TEXT } type;
	union {
		int64_t number;
		const char *text;
	};
};

/* As many as the statement has parameters. */
#define VALUES(...) ((const struct value[]){ __VA_ARGS__ })

static inline struct value number_value(int64_t number)
{
	return (struct value){ .type = VALUE_NUMBER, .number = number };
}

static inline struct value number_value_if(bool applies, int64_t number)
{
	return applies ? number_value(number) : (struct value){ 0 };
}

/* NULL gives NULL. */
static inline struct value text_value(const char *text)
{
	return (struct value){ .type = text ? VALUE_TEXT : VALUE_NULL, .text = text };
}

/*
 * Starts a statement. It is prepared once and found again by the address of its text, which must
 * therefore never change. Step it to its end, or give it to sqlite3_reset().
 */
sqlite3_stmt *sql_query(struct sql *sql, const char *text, const struct value *values);

/* True if there is another row. */
bool sql_step(struct sql *sql, sqlite3_stmt *query);

/* Runs a statement to its end, and returns the number of rows that it changed. */
int64_t sql_run(struct sql *sql, const char *text, const struct value *values);

/* The first column of the first row, or 0. */
int64_t sql_number(struct sql *sql, const char *text, const struct value *values);

/* Fails because a table holds something that makes no sense. */
void sql_corrupt(struct sql *sql, const char *table, const char *what);

void sql_begin(struct sql *sql);

/* Commits, or after any failure rolls back and returns false. */
bool sql_commit(struct sql *sql);

void sql_close(struct sql *sql);
