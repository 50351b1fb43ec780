#include "store/prune.h"

enum {
	STEP_ROWS = 2000,
	KEPT_ROWS = 100, /* of the log and of events, if the state alone is over max-size */
};

/* One step removes the log and the events up to these ids, and sessions closed by this time. */
struct step {
	const char *why;
	int64_t last_log, last_event;
	wall_time until;
};

/*
 * The last of the oldest ?1 rows that are no later than ?2, leaving the newest ?3. Times rise with
 * ids. The record of pruning is no reason to prune, or an idle switch would never be done.
 */
static const char last_log_query[] =
	"SELECT max(id) FROM (SELECT id, time, action FROM log ORDER BY id LIMIT ?1)"
	" WHERE time <= ?2 AND id <= (SELECT max(id) FROM log) - ?3"
	" AND (?3 OR action IS NOT (SELECT id FROM word WHERE text = 'prune'))";
static const char last_event_query[] =
	"SELECT max(id) FROM (SELECT id, time FROM event ORDER BY id LIMIT ?1)"
	" WHERE time <= ?2 AND id <= (SELECT max(id) FROM event) - ?3";

static struct step step_until(struct sql *sql, wall_time until, int64_t kept, const char *why)
{
	struct time_text text = wall_format(until);
	struct value rows = number_value(STEP_ROWS), spared = number_value(kept);

	return (struct step){
		.why = why,
		.last_log = sql_number(sql, last_log_query,
				       VALUES(rows, text_value(text.text), spared)),
		.last_event = sql_number(sql, last_event_query,
					 VALUES(rows, number_value(until), spared)),
		.until = until,
	};
}

static bool has_work(struct sql *sql, const struct step *step)
{
	return step->last_log || step->last_event ||
	       sql_number(sql, "SELECT 1 FROM session WHERE closed_at BETWEEN 1 AND ?",
			  VALUES(number_value(step->until)));
}

/* Pages that pruning has freed are used again before the file grows. */
static uint64_t bytes_in_use(struct sql *sql)
{
	return (uint64_t)sql_number(
		sql,
		"SELECT (page_count - freelist_count) * page_size"
		" FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
		NULL);
}

/* Goes as far in time as a full step in the log or in the events does, whichever is less. */
static struct step step_by_size(struct sql *sql)
{
	static const char why[] = "the database is larger than max-size";
	struct step most =
		step_until(sql, sql_number(sql, "SELECT time FROM log_end", NULL), KEPT_ROWS, why);
	wall_time until = sql_number(
		sql,
		"SELECT min(time) FROM (SELECT time FROM event WHERE id = ? UNION ALL"
		" SELECT unixepoch(time) * 1000 + substr(time, 21, 3) FROM log WHERE id = ?)",
		VALUES(number_value(most.last_event), number_value(most.last_log)));

	return step_until(sql, until, KEPT_ROWS, why);
}

static bool plan(struct sql *sql, const struct history_config *retention, wall_time now,
		 struct step *step)
{
	if (retention->max_age) {
		*step = step_until(sql, now - retention->max_age, 0, "older than max-age");
		if (has_work(sql, step))
			return true;
	}
	if (!retention->max_bytes || bytes_in_use(sql) <= retention->max_bytes)
		return false;
	*step = step_by_size(sql);
	return has_work(sql, step);
}

bool prune_is_due(struct sql *sql, const struct history_config *retention, wall_time now)
{
	struct step step;

	sql->failed = false;
	return plan(sql, retention, now, &step);
}

static void fold_state(struct sql *sql, const struct value *last)
{
	sqlite3_stmt *changes = sql_query(
		sql,
		"SELECT state, before, after FROM log WHERE id <= ? AND state NOTNULL ORDER BY id",
		last);

	while (sql_step(sql, changes)) {
		const struct value row[] = { text_value(history_text(changes, 0)),
					     text_value(history_text(changes, 1)),
					     text_value(history_text(changes, 2)) };

		sql_run(sql, "DELETE FROM baseline WHERE state = ?1 AND value = ?2", row);
		sql_run(sql, "REPLACE INTO baseline SELECT ?1, ?3 WHERE ?3 != ''", row);
	}
}

static void fold_branches(struct sql *sql, const struct value *last)
{
	sql_run(sql,
		"REPLACE INTO baseline_branch"
		" SELECT id, input, output, origin, partition_id, cross_connect, service, flow"
		" FROM log_branch WHERE log_id <= ? AND effect >= 0 ORDER BY log_id",
		last);
	sql_run(sql,
		"DELETE FROM baseline_branch"
		" WHERE id IN (SELECT id FROM log_branch WHERE log_id <= ? AND effect < 0)",
		last);
}

static int64_t prune_log(struct sql *sql, int64_t last_id)
{
	struct value last = number_value(last_id);

	if (!last_id)
		return 0;
	fold_state(sql, &last);
	fold_branches(sql, &last);
	sql_run(sql,
		"UPDATE mark SET pruned_id = ?1, pruned_until = (SELECT time FROM log WHERE id = "
		"?1)",
		&last);
	return sql_run(sql, "DELETE FROM log WHERE id <= ?", &last);
}

void prune_step(struct writer *writer, const struct history_config *retention, wall_time now)
{
	struct sql *sql = writer->sql;
	struct change note;
	struct step step;
	int64_t removed;

	if (!plan(sql, retention, now, &step))
		return;
	removed = prune_log(sql, step.last_log);
	removed += sql_run(sql, "DELETE FROM event WHERE id <= ?",
			   VALUES(number_value(step.last_event)));
	removed += sql_run(sql,
			   "DELETE FROM session WHERE id IN"
			   " (SELECT id FROM session WHERE closed_at BETWEEN 1 AND ? LIMIT ?)",
			   VALUES(number_value(step.until), number_value(STEP_ROWS)));
	note = audit_note("prune", step.why);
	note.time = now;
	audit_count(&writer->audit, &note, removed, 1);
}
