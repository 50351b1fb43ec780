/* The store: journals in, rows out, and the time handed to it. Only a stop needs its thread. */
#include "../unit.h"

#include <dlfcn.h>
#include <ftw.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/alloc.h"
#include "store/cell_counts.h"
#include "store/load.h"
#include "store/migrate.h"
#include "store/prune.h"

#define NOON INT64_C(1769860800000) /* 2026-01-31T12:00:00.000Z */

static struct sql sql;
static struct writer writer;
static struct buf journal;

static struct row loaded[32];
static size_t n_loaded;

static int open_store(void **state)
{
	sqlite3_open(":memory:", &sql.db);
	assert_true(migrate(sql.db, &schema_migrations, &sql.error));
	writer_init(&writer, &sql);
	return 0;
}

static int close_store(void **state)
{
	writer_free(&writer);
	sql_close(&sql);
	buf_free(&journal);
	return 0;
}

static void record(struct change change)
{
	change.action = change.action ? change.action : "test";
	change.command = change.detail = "";
	change.time = change.time ? change.time : NOON;
	journal_append(&journal, &change);
}

static bool try_commit(void)
{
	writer_begin(&writer);
	writer_write(&writer, &journal);
	return writer_commit(&writer);
}

static void commit(void)
{
	if (!try_commit())
		fail_msg("%s", sql.error.text);
	journal.size = 0;
}

/* The first column of every row, with blanks between. */
static const char *ask(const char *query)
{
	static char answer[1024];
	sqlite3_stmt *rows = sql_query(&sql, query, NULL);

	for (answer[0] = '\0'; sql_step(&sql, rows);)
		text_append(answer, sizeof(answer), "%s%s", *answer ? " " : "",
			    history_text(rows, 0));
	return sql.failed ? sql.error.text : answer;
}

static const char *keep_row(void *context, const struct row *row)
{
	loaded[n_loaded++] = *row;
	return NULL;
}

static struct store_marks load(void)
{
	struct store_marks marks;

	n_loaded = 0;
	if (!load_state(&writer, keep_row, NULL, &marks))
		fail_msg("%s", sql.error.text);
	return marks;
}

static struct row branch_row(uint64_t id)
{
	return (struct row){ ROW_BRANCH, .branch = { .id = id,
						     .in = { 1, 0, (uint16_t)id },
						     .out = { 1, 1, (uint16_t)id } } };
}

/* clang-format off */
#define POLICER { { 1, 2 }, { 3, UINT64_MAX }, .all_cells = true, .tag = true }
#define REGULATOR { REGULATOR_SHAPING, { 5, 6 }, true, true, true }

/* In the order that they load, with every member set. */
static const struct row every_kind[] = {
	{ ROW_PORT, .port = { 1, 0, PORT_BOTHWAY_LOOPBACK, UINT32_MAX, 2, NOON, LINE_TEST, true,
			      NOON + 1, 3, true, "it's \"here\"\xff" } },
	{ ROW_PORT, .port = { 1, 255, PORT_AVAILABLE, .line = LINE_UP } },
	{ ROW_PORT, .port = { MAX_PORT_NUMBER, 0, PORT_AVAILABLE, .line = LINE_UP } },
	{ ROW_RANGE, .range = { 1, true, { 3, 9, 0, 0 } } },
	{ ROW_RANGE, .range = { 1, false, { 3, 3, 40, 50 } } },
	{ ROW_ROOM, .room = { 1, 255, 0x100, 2, 3, true, true, true, true, 4, 5 } },
	{ ROW_CLASS, .class = { 7, 255, 1, POLICER, REGULATOR, 8, 9, ROOM_NONE, 10 } },
	{ ROW_CLASS, .class = { 8, 255, 1 } },
	{ ROW_DESCRIPTOR, .descriptor = { 1, true, 2, { 3, 4, 5, 6, 7 }, 8, true } },
	{ ROW_LINK, .link = { { 1, 2, 0, true }, true, true, 3, 4, 5, NOON } },
	{ ROW_CROSS_CONNECT, .cross_connect = { 1, { 1, 2, 3 }, { 4, 5, 6 }, true, true, NOON } },
	{ ROW_BRANCH, .branch = { 9, { 1, 0, 0 }, { 1, 1, 1 }, ORIGIN_GSMP, 255, UINT32_MAX, 0,
				  { SERVICE_FLOW, 0, true, { CLASS_NONE, 1, 2, 3, true, POLICER,
							     REGULATOR } } } },
	{ ROW_BRANCH, .branch = { 8, { MAX_PORT_NUMBER, 4095, 65535 }, { 1, 0, 1 }, ORIGIN_CLI,
				  .service = { SERVICE_DESCRIPTOR, UINT32_MAX } } },
	{ ROW_BRANCH, .branch = { 7, { 1, 4095, 0, true }, { 1, 0, 0, true }, ORIGIN_CONFIG } },
	{ ROW_SETTING, .setting = { "a name", 1 } },
};
/* clang-format on */

static void every_kind_of_state_comes_back_and_can_be_deleted(void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(every_kind); i++)
		record((struct change){ .after = &every_kind[i] });
	commit();
	load();
	assert_int_equal(n_loaded, ARRAY_SIZE(every_kind));
	for (size_t i = 0; i < n_loaded; i++)
		if (!row_equal(&loaded[i], &every_kind[i]))
			fail_msg("row %zu came back changed", i);

	for (size_t i = 0; i < ARRAY_SIZE(every_kind); i++)
		record((struct change){ .before = &every_kind[i] });
	commit();
	assert_int_equal(load().last_branch, 9);
	assert_int_equal(n_loaded, 0);
	assert_string_equal(ask("SELECT sum(json_valid(ifnull(before, after))) FROM audit"), "30");
}

static void the_schema_has_the_model_s_words(void **state)
{
	for (unsigned int i = 0; i < origin_names.count; i++)
		assert_true(sql_number(&sql, "SELECT 1 FROM origin WHERE id = ? AND name = ?",
				       VALUES(number_value(i), text_value(origin_names.words[i]))));
	for (unsigned int i = 0; i < service_kind_names.count; i++)
		assert_true(sql_number(
			&sql, "SELECT 1 FROM service_kind WHERE id = ? AND name = ?",
			VALUES(number_value(i), text_value(service_kind_names.words[i]))));
}

static void times_never_go_back(void **state)
{
	struct row event = { ROW_EVENT, .event = { .id = 1, .time = NOON - 5000 } };

	record((struct change){ .time = NOON });
	commit();
	record((struct change){ .time = NOON - 3600000 });
	record((struct change){ .action = "", .after = &event });
	record((struct change){ .time = NOON + 1 });
	commit();
	assert_string_equal(ask("SELECT substr(time, 12) FROM audit"),
			    "12:00:00.000Z 12:00:00.000Z 12:00:00.001Z");
	assert_string_equal(ask("SELECT clock_time FROM audit WHERE clock_time NOTNULL"),
			    "2026-01-31T11:00:00.000Z");
	assert_string_equal(ask("SELECT time FROM events"), "2026-01-31T12:00:00.000Z");
}

static void a_repeated_refusal_is_counted_for_a_minute(void **state)
{
	for (uint32_t i = 0; i <= 60; i++) {
		record((struct change){ .reason = REASON_NO_PORT,
					.port = 7,
					.time = NOON + i * 1000,
					.has_transaction = true,
					.transaction = i });
		if (i == 30)
			record((struct change){ .reason = REASON_NO_PORT, .port = 8 });
		if (i % 7 == 0)
			commit();
	}
	commit();
	assert_string_equal(ask("SELECT port || 'x' || count FROM audit"), "7x1 7x1 7x58 8x1 7x1");
	assert_string_equal(ask("SELECT last_time FROM audit WHERE id = 3"),
			    "2026-01-31T12:00:59.000Z");
}

static void a_commit_that_fails_can_be_tried_again(void **state)
{
	for (int i = 0; i < 5; i++)
		record((struct change){ .reason = REASON_NO_PORT, .actor = { ORIGIN_CLI, "ann" } });
	for (uint64_t id = 1; id <= 500; id++) {
		struct row row = branch_row(id);

		record((struct change){ .after = &row, .actor = { ORIGIN_CLI, "bob" } });
	}
	ask("PRAGMA max_page_count = 1");
	assert_false(try_commit());
	assert_non_null(strstr(sql.error.text, "the disk is full"));

	assert_true(history_run(sql.db, "PRAGMA max_page_count = 1000", &sql.error));
	commit();
	assert_string_equal(ask("SELECT actor || '=' || sum(count) FROM audit GROUP BY actor"),
			    "cli:ann=5 cli:bob=500");
	assert_string_equal(ask("SELECT max(id) FROM audit"), "503");
}

static void cell_counts_are_found_by_sql_and_by_the_fabric(void **state)
{
	struct saved_cells counts[100];
	struct cell_counts saved = { counts, ARRAY_SIZE(counts), 0 }, found = { 0 };

	for (uint64_t id = 1; id <= 200; id++) {
		struct row row = branch_row(id);

		record((struct change){ .after = &row });
		if (id % 2 == 0)
			counts[100 - id / 2] = (struct saved_cells){ id, id << 40 };
	}
	commit();
	cell_counts_save(&saved, &sql);
	assert_string_equal(ask("SELECT sum(cells = iif(in_vci % 2, 0, in_vci << 40))"
				" FROM branch_history"),
			    "200");
	cell_counts_load(&found, &sql);
	for (uint64_t id = 1; id <= 200; id++)
		assert_int_equal(cell_counts_find(&found, id), id % 2 ? 0 : id << 40);
	free(found.counts);
}

/* Returns how many steps it took. */
static int prune_all(struct history_config retention, wall_time now)
{
	int steps;

	for (steps = 0; prune_is_due(&sql, &retention, now); steps++) {
		writer_begin(&writer);
		prune_step(&writer, &retention, now);
		assert_true(writer_commit(&writer));
		assert_in_range(steps, 0, 100);
	}
	assert_false(sql.failed);
	return steps;
}

static void pruning_goes_in_steps_and_leaves_the_state_as_the_baseline(void **state)
{
	struct row settings[] = { { ROW_SETTING, .setting = { "x", 0 } },
				  { ROW_SETTING, .setting = { "x", 1 } } };
	struct history_config a_minute = { .max_age = 60000 };
	bool live[100] = { false };
	struct row rows[100];
	uint64_t seed = 2297;

	for (uint64_t id = 1; id <= 5000; id++) {
		uint32_t which = random_below(&seed, ARRAY_SIZE(rows));
		struct change change = { .time = NOON + (wall_time)id, .before = &rows[which] };

		if ((live[which] = !live[which])) {
			rows[which] = branch_row(id);
			change = (struct change){ .time = change.time, .after = &rows[which] };
		}
		record(change);
		if (id % 500 == 0)
			record((struct change){ .after = &settings[id / 500 % 2] });
	}
	commit();

	assert_int_equal(prune_all(a_minute, NOON + 60000), 0);
	assert_int_equal(prune_all(a_minute, NOON + 60100), 1);
	assert_string_equal(ask("SELECT pruned_until FROM mark"), "2026-01-31T12:00:00.100Z");
	assert_int_equal(prune_all(a_minute, NOON + 70000), 3);
	assert_string_equal(ask("SELECT action || ' ' || count FROM audit"), "prune 5010");
	assert_int_equal(prune_all(a_minute, NOON + 999999), 0);

	assert_string_equal(ask("SELECT value FROM baseline"), "{\"name\":\"x\",\"value\":0}");
	assert_string_equal(ask("SELECT count(*) FROM baseline_branch FULL JOIN branch"
				" USING (id, input, output)"
				" WHERE branch.origin IS NOT baseline_branch.origin"),
			    "0");
}

static void pruning_by_size_takes_the_oldest_first_and_spares_the_newest(void **state)
{
	for (uint64_t id = 1; id <= 6000; id++) {
		struct row event = { ROW_EVENT,
				     .event = { .id = id, .time = NOON + (wall_time)id } };

		record((struct change){ .action = "", .after = &event });
		if (id > 5000)
			record((struct change){ .time = event.event.time });
	}
	commit();
	prune_all((struct history_config){ .max_bytes =
						   (uint64_t)atol(ask("PRAGMA page_count")) * 4096 -
						   1 },
		  NOON);
	assert_string_equal(ask("SELECT min(id) FROM events UNION ALL SELECT min(id) FROM audit"),
			    "2001 1");
	prune_all((struct history_config){ .max_bytes = 1 }, NOON);
	assert_string_equal(ask("SELECT count(*) FROM events UNION ALL SELECT count(*) FROM audit"),
			    "100 100");
	assert_int_equal(load().last_event, 6000);
}

static void restart(void)
{
	writer_free(&writer);
	writer_init(&writer, &sql);
}

static void a_setup_leaves_the_mark_alone(void **state)
{
	struct row branch = branch_row(5);

	record((struct change){ .after = &branch });
	commit();
	assert_string_equal(ask("SELECT last_branch + last_event + last_time FROM mark"), "0");
	record((struct change){ .before = &branch });
	commit();
	restart();
	assert_int_equal(load().last_branch, 5);
}

static void the_latest_time_outlives_a_restart(void **state)
{
	struct row event = { ROW_EVENT, .event = { .id = 1, .time = NOON + 250 } };

	record((struct change){ .time = NOON + 125 });
	commit();
	restart();
	record((struct change){ .time = NOON });
	record((struct change){ .action = "", .after = &event });
	commit();
	restart();
	record((struct change){ .time = NOON });
	commit();
	assert_string_equal(ask("SELECT substr(time, 18) FROM audit"), "00.125Z 00.125Z 00.250Z");
}

static void the_end_of_the_log_is_found_without_reading_the_rest(void **state)
{
	static const char query[] = "SELECT id FROM log_end WHERE time";

	for (int i = 0; i < 1000; i++)
		record((struct change){ 0 });
	commit();
	assert_string_equal(ask(query), "1000");
	assert_in_range(
		sqlite3_stmt_status(sql_query(&sql, query, NULL), SQLITE_STMTSTATUS_VM_STEP, 0), 1,
		100);
}

static void a_migration_keeps_the_data_and_is_all_or_nothing(void **state)
{
	const char *scripts[HISTORY_FORMAT + 2];
	struct migrations later = { scripts, ARRAY_SIZE(scripts) };
	struct error error;

	record((struct change){ .after = &every_kind[2] });
	commit();
	memcpy(scripts, schema_migrations.scripts, HISTORY_FORMAT * sizeof(*scripts));
	scripts[HISTORY_FORMAT] = "ALTER TABLE port ADD COLUMN colour";
	scripts[HISTORY_FORMAT + 1] = "UPDATE no_such_table SET colour = 'red'";
	assert_false(migrate(sql.db, &later, &error));
	assert_non_null(strstr(error.text, "no_such_table"));
	assert_int_equal(history_format(sql.db, HISTORY_FORMAT, &error), HISTORY_FORMAT);

	scripts[HISTORY_FORMAT + 1] = "UPDATE port SET colour = 'red'";
	for (int i = 0; i < 2; i++)
		assert_true(migrate(sql.db, &later, &error));
	assert_string_equal(ask("SELECT port || colour FROM port"), "1000000red");
	assert_false(migrate(sql.db, &schema_migrations, &error));
	assert_non_null(strstr(error.text, "from a later Cellgate"));
}

/* A disk on which the first page of a checkpoint takes until SQLite is interrupted. */
static struct {
	sqlite3_io_methods own, slow;
	bool armed;
	sem_t stalled, interrupted;
	int pages, pages_at_last_commit;
} disk;

static bool await(sem_t *event)
{
	return sem_timedwait(event, &(struct timespec){ .tv_sec = time(NULL) + 60 }) == 0;
}

void sqlite3_interrupt(sqlite3 *db)
{
	void (*interrupt)(sqlite3 *);

	*(void **)&interrupt = dlsym(RTLD_NEXT, "sqlite3_interrupt");
	interrupt(db);
	sem_post(&disk.interrupted);
}

static int write_slowly(sqlite3_file *file, const void *data, int size, sqlite3_int64 offset)
{
	if (disk.armed && !disk.pages++) {
		sem_post(&disk.stalled);
		await(&disk.interrupted);
	}
	return disk.own.xWrite(file, data, size, offset);
}

static int note_commit(void *context)
{
	disk.pages_at_last_commit = disk.pages;
	return 0;
}

static int use_slow_disk(sqlite3 *db, char **error, const sqlite3_api_routines *api)
{
	sqlite3_file *file;

	sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
	disk.slow = disk.own = *file->pMethods;
	disk.slow.xWrite = write_slowly;
	file->pMethods = &disk.slow;
	sqlite3_commit_hook(db, note_commit, NULL);
	return SQLITE_OK;
}

static struct store *start_on_slow_disk(const struct config *config)
{
	struct store *store;
	struct error error;

	sem_init(&disk.stalled, 0, 0);
	sem_init(&disk.interrupted, 0, 0);
	sqlite3_auto_extension((void (*)(void))use_slow_disk);
	store = store_open(config, &error);
	sqlite3_reset_auto_extension();
	if (!store)
		fail_msg("%s", error.text);
	disk.armed = true;
	store_start(store);
	return store;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	return remove(path);
}

static void a_stop_cuts_a_checkpoint_short_and_is_clean(void **state)
{
	char folder[] = "/tmp/cellgate-store-XXXXXX";
	char *path = xasprintf("%s/cellgate.db", mkdtemp(folder));
	struct config config = { .state_dir = folder, .database = path };
	struct store *store = start_on_slow_disk(&config);
	uint64_t last;

	assert_true(await(&disk.stalled));
	record((struct change){ .action = "stop" });
	last = store_submit(store, &journal);
	assert_int_equal(store_close(store, mono_now() + 120 * SECOND), last);
	assert_int_equal(disk.pages_at_last_commit, 1);

	sqlite3_open(path, &sql.db);
	assert_string_equal(ask("SELECT action || running FROM audit, mark"), "stop0");
	assert_true(history_check(sql.db, &sql.error));
	sql_close(&sql);
	assert_int_equal(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
	free(path);
}

#define STORE_TEST(test) cmocka_unit_test_setup_teardown(test, open_store, close_store)

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(every_kind_of_state_comes_back_and_can_be_deleted),
		STORE_TEST(the_schema_has_the_model_s_words),
		STORE_TEST(times_never_go_back),
		STORE_TEST(a_repeated_refusal_is_counted_for_a_minute),
		STORE_TEST(a_commit_that_fails_can_be_tried_again),
		STORE_TEST(cell_counts_are_found_by_sql_and_by_the_fabric),
		STORE_TEST(pruning_goes_in_steps_and_leaves_the_state_as_the_baseline),
		STORE_TEST(pruning_by_size_takes_the_oldest_first_and_spares_the_newest),
		STORE_TEST(a_setup_leaves_the_mark_alone),
		STORE_TEST(the_latest_time_outlives_a_restart),
		STORE_TEST(the_end_of_the_log_is_found_without_reading_the_rest),
		STORE_TEST(a_migration_keeps_the_data_and_is_all_or_nothing),
		cmocka_unit_test(a_stop_cuts_a_checkpoint_short_and_is_clean),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
