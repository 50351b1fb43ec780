/* No answer takes more of SQLite's steps as connections are added, however sparse its column is. */
#include <ftw.h>
#include <stdlib.h>

#include "../unit.h"
#include "base/alloc.h"
#include "history/history.h"
#include "mib/mib.h"

enum { FEW = 500, MANY = 20000, PROBES = 20, BASE = 1000000 };

static const char *const migrations[] = {
#include "migrations.inc"
};

static char folder[] = "/tmp/cellgate-cost-XXXXXX";
static sqlite3 *writer;
static uint64_t steps;

static int count_step(void *context)
{
	steps++;
	return 0;
}

static int watch_connection(sqlite3 *db)
{
	sqlite3_progress_handler(db, 1, count_step, NULL);
	return SQLITE_OK;
}

static void execute(char *sql)
{
	assert_int_equal(sqlite3_exec(writer, sql, NULL, NULL, NULL), SQLITE_OK);
	free(sql);
}

static int open_switch(void **state)
{
	char *path = xasprintf("%s/cellgate.conf", mkdtemp(folder));
	FILE *file = fopen(path, "w");
	struct config *config;
	struct error error;

	fputs("[switch]\nname = 02:00:00:00:00:01\nstate-dir = .\n"
	      "[port 1]\nlocal = 127.0.0.1:1\nremote = 127.0.0.1:2\n",
	      file);
	fclose(file);
	config = config_load(path, &error);
	free(path);
	assert_non_null(config);
	assert_int_equal(sqlite3_open(config->database, &writer), SQLITE_OK);
	execute(xstrdup("PRAGMA synchronous = OFF"));
	for (size_t i = 0; i < ARRAY_SIZE(migrations); i++)
		execute(xasprintf("%s; PRAGMA user_version = %zu", migrations[i], i + 1));
	sqlite3_auto_extension((void (*)(void))watch_connection);
	if_index_set_base(BASE);
	return !live_open(config, &error);
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

static int close_switch(void **state)
{
	live_close();
	sqlite3_close(writer);
	return nftw(folder, remove_file, 4, FTW_DEPTH | FTW_PHYS);
}

/* From 1/0/n to 2/0/n, or all of them to 2/0/0 if they merge. */
static void fill(int count, bool merge)
{
	execute(xasprintf(
		"DELETE FROM branch; "
		"WITH RECURSIVE each (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM each LIMIT %d) "
		"INSERT INTO branch SELECT (1 << 28) + n, (2 << 28) + n * %d, n, 0, 0, "
		"%d + n, 0, NULL, 1, 0 FROM each",
		count, !merge, MAX_MANAGER_INDEX));
}

/* The dearest of a few answers from the column's start, from the middle of its rows, and from past
 * them. */
static uint64_t cost_of(const struct table *table, const struct column *column, uint32_t middle)
{
	const struct key starts[] = { { { 0 } },
				      { { 1, 0, middle } },
				      { { 2 } },
				      { { 3 } },
				      { { MAX_MANAGER_INDEX + middle } } };
	struct object_id root = table->entry;
	uint64_t most = 0;
	struct value value;

	root.arcs[root.length++] = column->number;
	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		struct object_id id = table_instance(table, column, &starts[i]);
		bool more = true;

		execute(xstrdup("UPDATE mark SET last_time = last_time + 1"));
		live_refresh();
		for (int probe = 0; more && probe < PROBES; probe++) {
			steps = 0;
			more = table_next(table, &root, &id, false, &value);
			most = MAX(most, steps);
		}
	}
	return most;
}

static uint64_t dearest_answer(int count, bool merge)
{
	const struct table *tables[] = { &atm_vpl_table,
					 &atm_vcl_table,
					 &atm_vp_cross_connect_table,
					 &atm_vc_cross_connect_table,
					 &cellgate_connection_table,
					 &cellgate_branch_table };
	uint64_t most = 0;

	fill(count, merge);
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct column *column = tables[i]->columns; column->name; column++) {
			uint64_t cost = cost_of(tables[i], column, (uint32_t)count / 2);

			most = MAX(most, cost);
		}
	}
	return most;
}

static void cost_is_flat(void **state)
{
	for (int merge = 0; merge <= 1; merge++) {
		uint64_t few = dearest_answer(FEW, merge);

		assert_in_range(few, 100, MANY);
		assert_in_range(dearest_answer(MANY, merge), 100, few + few / 10);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(cost_is_flat) };

	return cmocka_run_group_tests(tests, open_switch, close_switch);
}
