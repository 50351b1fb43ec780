/* Prepared queries on the subagent's one database connection, and pages of their rows. */
#pragma once

#include "history/history.h"

enum { PAGE_ROWS = 64, PAGE_KEY = 3, PAGE_COLUMNS = 10 };

struct query {
	const char *sql;
	sqlite3_stmt *statement;
};

/*
 * Rows of integers, read ahead so that a walk costs one query for many values. The query takes a
 * key as ?1 to ?3, with a limit as ?4, and gives the rows from that key on, each beginning with its
 * own.
 */
struct page_cache {
	struct query query;
	uint64_t epoch; /* of the database when it was read */
	int64_t from[PAGE_KEY];
	int64_t rows[PAGE_ROWS][PAGE_COLUMNS];
	size_t count, limit;
};

/* The statement with these parameters bound, or NULL. It needs sqlite3_reset(). */
sqlite3_stmt *query_start(struct query *query, const int64_t *parameters, size_t count);
bool query_row(sqlite3_stmt *statement);

/* The first column of the first row of a started query, which this ends. */
int64_t query_number(sqlite3_stmt *statement, int64_t otherwise);

/* The first row at or after the key, or NULL. */
const int64_t *page_seek(struct page_cache *page, int64_t first, int64_t second, int64_t third);
