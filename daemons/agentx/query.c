#include "query.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/log.h"
#include "stored.h"

enum { BUSY_MILLISECONDS = 50, FIRST_PAGE_ROWS = 4 };

static struct {
	const struct config *config;
	sqlite3 *db;
	struct query **prepared;
	size_t n_prepared;
	int64_t version;
	uint64_t epoch; /* moves whenever what was read may be out of date */
	bool failed;
	struct log_limit complaints;
} database = { .epoch = 1 };

static void note_failure(void)
{
	struct error error;

	database.failed = true;
	database.epoch++;
	history_error(database.db, &error);
	if (log_allowed(&database.complaints, mono_now()))
		log_warn("%s", error.text);
}

void stored_close(void)
{
	for (size_t i = 0; i < database.n_prepared; i++) {
		sqlite3_finalize(database.prepared[i]->statement);
		database.prepared[i]->statement = NULL;
	}
	free(database.prepared);
	sqlite3_close(database.db);
	database.prepared = NULL;
	database.n_prepared = 0;
	database.db = NULL;
	database.epoch++;
}

/* The fabric makes the database, and says so if it cannot be used. */
static void try_to_open(void)
{
	struct error error;

	database.db = history_open(database.config, &error);
	database.version = -1;
	if (database.db)
		sqlite3_busy_timeout(database.db, BUSY_MILLISECONDS);
	else
		log_debug("%s", error.text);
}

void stored_open(const struct config *config)
{
	stored_close();
	database.config = config;
	try_to_open();
}

bool stored_refresh(void)
{
	static struct query query = { .sql = "PRAGMA data_version" };
	int64_t before;

	database.failed = false;
	if (!database.db)
		try_to_open();
	before = database.version;
	database.version = query_number(query_start(&query, NULL, 0), before);
	database.epoch += database.version != before;
	return database.version != before;
}

bool stored_failed(void)
{
	return database.failed;
}

static bool prepare(struct query *query)
{
	if (sqlite3_prepare_v3(database.db, query->sql, -1, SQLITE_PREPARE_PERSISTENT,
			       &query->statement, NULL) != SQLITE_OK) {
		note_failure();
		return false;
	}
	database.prepared = xgrow(database.prepared, database.n_prepared, sizeof(query));
	database.prepared[database.n_prepared++] = query;
	return true;
}

sqlite3_stmt *query_start(struct query *query, const int64_t *parameters, size_t count)
{
	if (!database.db || database.failed || (!query->statement && !prepare(query)))
		return NULL;
	for (size_t i = 0; i < count; i++)
		sqlite3_bind_int64(query->statement, (int)i + 1, parameters[i]);
	return query->statement;
}

bool query_row(sqlite3_stmt *statement)
{
	int status = statement ? sqlite3_step(statement) : SQLITE_DONE;

	if (status != SQLITE_ROW && status != SQLITE_DONE)
		note_failure();
	return status == SQLITE_ROW;
}

int64_t query_number(sqlite3_stmt *statement, int64_t otherwise)
{
	int64_t number = query_row(statement) ? sqlite3_column_int64(statement, 0) : otherwise;

	sqlite3_reset(statement);
	return number;
}

static bool precedes(const int64_t *a, const int64_t *b)
{
	for (size_t i = 0; i < PAGE_KEY; i++)
		if (a[i] != b[i])
			return a[i] < b[i];
	return false;
}

/* The page grows while a walk goes on past its end, and is small again after a jump back. */
static void page_read(struct page_cache *page, const int64_t *key)
{
	bool onward = page->limit && precedes(page->from, key);
	size_t limit = onward ? MIN(2 * page->limit, PAGE_ROWS) : FIRST_PAGE_ROWS;
	int64_t parameters[] = { key[0], key[1], key[2], (int64_t)limit };
	sqlite3_stmt *statement = query_start(&page->query, parameters, ARRAY_SIZE(parameters));
	int columns = sqlite3_column_count(statement);

	memcpy(page->from, key, sizeof(page->from));
	page->epoch = database.failed ? 0 : database.epoch;
	page->limit = limit;
	for (page->count = 0; page->count < limit && query_row(statement); page->count++)
		for (int i = 0; i < columns; i++)
			page->rows[page->count][i] = sqlite3_column_int64(statement, i);
	sqlite3_reset(statement);
}

const int64_t *page_seek(struct page_cache *page, int64_t first, int64_t second, int64_t third)
{
	const int64_t key[] = { first, second, third };

	if (page->epoch != database.epoch || precedes(key, page->from) ||
	    (page->count == page->limit && precedes(page->rows[page->count - 1], key)))
		page_read(page, key);
	for (size_t i = 0; i < page->count; i++)
		if (!precedes(page->rows[i], key))
			return page->rows[i];
	return NULL;
}
