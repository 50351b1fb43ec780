#include "audit/verify.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "history/packing.h"
#include "history/values.h"
#include "remote.h"

enum { DIFFERENCES_SHOWN = 20 };

/* Every table of state but `branch`. */
static const char *const state_tables[] = {
	"port", "label_range", "room", "class", "descriptor", "link", "cross_connect", "setting",
};

#define BRANCH_COLUMNS "id, input, output, origin, partition_id, cross_connect, service, flow"

/* Keeps the last word on each branch, unless that rightly ends it. */
static const char replay[] =
	"CREATE TEMP TABLE replayed AS"
	" SELECT " BRANCH_COLUMNS ", effect, max(log_id), sum(effect) AS total FROM"
	"  (SELECT 0 AS log_id, 1 AS effect, * FROM baseline_branch"
	"   UNION ALL SELECT * FROM log_branch)"
	" GROUP BY id HAVING effect >= 0 OR total != 0;"
	"CREATE TEMP TABLE stored (state, value)";

static const char *const checks[] = {
	"SELECT 'the table mark is damaged' WHERE (SELECT count(*) FROM mark) != 1",

	"SELECT 'the audit rows between ' || previous || ' and ' || id || ' are missing' FROM"
	" (SELECT id, ifnull((SELECT max(id) FROM log WHERE id < this.id),"
	"  (SELECT pruned_id FROM mark)) AS previous FROM log AS this"
	"  WHERE (SELECT count(*) FROM log) != (SELECT max(id) FROM log) - (SELECT pruned_id FROM "
	"mark))"
	" WHERE id != previous + 1",

	"SELECT 'audit row ' || this.id || ' is earlier than the row before it'"
	" FROM log AS this CROSS JOIN log AS previous ON previous.id = this.id - 1"
	" WHERE this.time < previous.time",

	"SELECT 'branch ' || label(input) || ' ' || label(output) ||"
	" ' is not added once, and deleted at most once, in the history'"
	" FROM replayed WHERE total != (effect >= 0)",

	"SELECT 'branch ' || label(input) || ' ' || label(output) ||"
	" ' is in the history, but is not stored like that' FROM"
	" (SELECT " BRANCH_COLUMNS " FROM replayed WHERE effect >= 0"
	"  EXCEPT SELECT " BRANCH_COLUMNS " FROM branch)",

	"SELECT 'branch ' || label(input) || ' ' || label(output) ||"
	" ' is stored, but is not in the history like that' FROM"
	" (SELECT " BRANCH_COLUMNS " FROM branch"
	"  EXCEPT SELECT " BRANCH_COLUMNS " FROM replayed WHERE effect >= 0)",

	/* Each value that a row ever had must have been replaced since, or be the stored one. */
	"SELECT state || ' ' || value || iif(sum(weight) > 0, ' is in the history, but is not "
	"stored',"
	" ' is or was stored, but the history does not say how') FROM"
	" (SELECT state, value, 1 AS weight FROM baseline"
	"  UNION ALL SELECT state, after, 1 FROM log WHERE state NOTNULL"
	"  UNION ALL SELECT state, before, -1 FROM log WHERE state NOTNULL"
	"  UNION ALL SELECT state, value, -1 FROM stored)"
	" WHERE value NOTNULL GROUP BY state, value HAVING sum(weight) != 0",
};

static void label_function(sqlite3_context *context, int argc UNUSED, sqlite3_value **argv)
{
	struct label label = label_from_key(sqlite3_value_int64(argv[0]));

	sqlite3_result_text(context, label_format(label).text, -1, SQLITE_TRANSIENT);
}

bool verify_report(struct verification *verification, const char *query, struct error *error)
{
	sqlite3_stmt *row = history_prepare(verification->db, query, error);
	char line[1024];

	if (!row)
		return false;
	while (sqlite3_step(row) == SQLITE_ROW) {
		if (verification->differences++ >= DIFFERENCES_SHOWN)
			continue;
		text_escape(line, sizeof(line), history_text(row, 0));
		puts(line);
	}
	return sqlite3_finalize(row) == SQLITE_OK || history_error(verification->db, error);
}

/* Adds a table's rows to `stored`, worded as the audit words them. */
static bool word_table(sqlite3 *db, const char *table, struct error *error)
{
	char *select = xasprintf("SELECT * FROM main.%s", table);
	sqlite3_stmt *row = history_prepare(db, select, error);
	sqlite3_stmt *insert = history_prepare(db, "INSERT INTO stored VALUES (?, ?)", error);
	struct buf json = { 0 };
	bool done = row && insert;

	while (done && sqlite3_step(row) == SQLITE_ROW) {
		sqlite3_bind_text(insert, 1, table, -1, SQLITE_STATIC);
		sqlite3_bind_text(insert, 2, values_to_json(row, &json), -1, SQLITE_STATIC);
		done = history_finish(insert, error);
	}
	done = done && (sqlite3_reset(row) == SQLITE_OK || history_error(db, error));
	sqlite3_finalize(insert);
	sqlite3_finalize(row);
	buf_free(&json);
	free(select);
	return done;
}

static bool check_history(struct verification *verification, struct error *error)
{
	if (!history_check(verification->db, error) ||
	    !history_run(verification->db, replay, error))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(state_tables); i++)
		if (!word_table(verification->db, state_tables[i], error))
			return false;
	for (size_t i = 0; i < ARRAY_SIZE(checks); i++)
		if (!verify_report(verification, checks[i], error))
			return false;
	return true;
}

static bool verify_history(struct verification *verification, struct error *error)
{
	sqlite3 *db = verification->db;
	int64_t rows, branches;

	if (!history_run(db, "BEGIN", error) || !check_history(verification, error) ||
	    !history_number(db, "SELECT count(*) FROM log", &rows, error) ||
	    !history_number(db, "SELECT count(*) FROM branch", &branches, error))
		return false;
	if (!verification->differences)
		printf("ok: the history gives the stored state (audit rows: %" PRId64
		       ", branches: %" PRId64 ")\n",
		       rows, branches);
	return history_run(db, "COMMIT", error);
}

static bool verify_fabric(struct verification *verification, struct error *error)
{
	uint64_t earlier = verification->differences;
	struct error denied;

	if (history_switch_state(verification->db, verification->config) != SWITCH_RUNNING)
		puts("the live tables were not compared: the switch is not running");
	else if (!remote_is_allowed(verification->config, &denied))
		puts("the live tables were not compared: you may not enter the run folder");
	else if (!verify_live(verification, error))
		return error_set(error, "cannot compare the live tables: %s", error->text);
	else if (verification->differences == earlier)
		puts("ok: the live tables match the stored state");
	return true;
}

bool audit_verify(sqlite3 *db, const struct config *config, struct error *error)
{
	struct verification verification = { .db = db, .config = config };

	sqlite3_create_function(db, "label", 1, SQLITE_UTF8, NULL, label_function, NULL, NULL);
	if (!verify_history(&verification, error) || !verify_fabric(&verification, error))
		return false;
	if (!verification.differences)
		return true;
	fflush(stdout);
	return error_set(error, "verification failed with %" PRIu64 " difference%s",
			 verification.differences, verification.differences == 1 ? "" : "s");
}
