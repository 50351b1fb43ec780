/* Joined writes to the write-ahead log, seen by a second connection to the same file. */
#include "../unit.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/alloc.h"
#include "store/sql.h"

static const char grow[] =
	"WITH RECURSIVE each (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM each LIMIT ?)"
	" INSERT INTO t SELECT 0, zeroblob(300) FROM each";

static void check_commits(const char *settings)
{
	char folder[] = "/tmp/cellgate-gather-XXXXXX";
	char *path = xasprintf("%s/test.db", mkdtemp(folder));
	struct sql writer = { 0 }, reader = { 0 };
	int64_t rows = 0, sum = 0;

	sqlite3_open(path, &writer.db);
	assert_true(history_run(writer.db, "PRAGMA journal_mode = WAL; CREATE TABLE t (x, y)",
				&writer.error));
	assert_true(history_run(writer.db, settings, &writer.error));
	sqlite3_open(path, &reader.db);
	for (int64_t more = 1; more < 3000; more *= 3) {
		sql_begin(&writer);
		rows += sql_run(&writer, grow, VALUES(number_value(more)));
		sum += sql_run(&writer, "UPDATE t SET x = x + 1", NULL);
		assert_true(sql_commit(&writer));
		assert_int_equal(sql_number(&reader, "SELECT sum(x) FROM t", NULL), sum);
	}
	assert_int_equal(rows, 3280);
	assert_true(history_check(reader.db, &reader.error));
	sql_close(&reader);
	sql_close(&writer);
	assert_int_equal(unlink(path), 0);
	assert_int_equal(rmdir(folder), 0);
	free(path);
}

static void a_reader_sees_each_commit_whole(void **state)
{
	check_commits("PRAGMA synchronous = FULL");
}

static void even_if_nothing_is_synced(void **state)
{
	check_commits("PRAGMA synchronous = OFF");
}

/* SQLite then goes back over the log, to rewrite pages and their checksums. */
static void even_if_the_transaction_outgrew_the_cache(void **state)
{
	check_commits("PRAGMA cache_size = 8");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_reader_sees_each_commit_whole),
		cmocka_unit_test(even_if_nothing_is_synced),
		cmocka_unit_test(even_if_the_transaction_outgrew_the_cache),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
