#include "store/writer.h"

#include "base/log.h"

enum { ROWS_FOR_A_REPEATED_REFUSAL = 3 };

void writer_init(struct writer *writer, struct sql *sql)
{
	*writer = (struct writer){ .sql = sql };
	audit_init(&writer->audit, sql);
	rows_init(&writer->rows, sql);
	branches_init(&writer->branches, sql, &writer->audit);
}

void writer_free(struct writer *writer)
{
	audit_free(&writer->audit);
	rows_free(&writer->rows);
	branches_free(&writer->branches);
	buf_free(&writer->before);
	buf_free(&writer->after);
}

void writer_begin(struct writer *writer)
{
	sql_begin(writer->sql);
	audit_begin(&writer->audit);
}

/* Keeps a row of history in order, whatever the clock did. */
static struct row in_order(struct writer *writer, struct row row)
{
	struct session_info *session = &row.session;

	if (row.type == ROW_EVENT)
		row.event.time = audit_time(&writer->audit, row.event.time);
	else if (row.type == ROW_SESSION && session->closed_at)
		session->closed_at = MAX(session->closed_at, session->opened_at);
	return row;
}

static void apply_row(struct writer *writer, const struct change *change)
{
	struct row after;

	if (!change->after) {
		rows_delete(&writer->rows, change->before);
		return;
	}
	after = in_order(writer, *change->after);
	rows_put(&writer->rows, &after);
	if (after.type == ROW_EVENT)
		writer->last_event = MAX(writer->last_event, after.event.id);
}

/* The values before and after are read back from the table, as a replay will read them. */
static void write_row(struct writer *writer, const struct change *change, const struct row *key)
{
	bool is_state = key->type <= ROW_SETTING;
	struct audit_entry entry;

	if (!is_state && !*change->action) {
		apply_row(writer, change);
		return;
	}
	audit_start(&writer->audit, change, &entry);
	entry.values[LOG_STATE] = text_value(is_state ? layouts[key->type].table : NULL);
	entry.values[LOG_BEFORE] = text_value(rows_describe(&writer->rows, key, &writer->before));
	apply_row(writer, change);
	entry.values[LOG_AFTER] = text_value(rows_describe(&writer->rows, key, &writer->after));
	audit_append(&writer->audit, &entry);
}

static void write_note(struct writer *writer, const struct change *change)
{
	struct audit_entry entry;

	if (change->reason != REASON_OK) {
		audit_count(&writer->audit, change, 1, ROWS_FOR_A_REPEATED_REFUSAL);
		return;
	}
	audit_start(&writer->audit, change, &entry);
	audit_append(&writer->audit, &entry);
}

static void write_change(struct writer *writer, const struct change *change)
{
	const struct row *row = change->after ? change->after : change->before;

	if (!row)
		write_note(writer, change);
	else if (row->type == ROW_BRANCH)
		branches_write(&writer->branches, change);
	else
		write_row(writer, change, row);
}

void writer_write(struct writer *writer, const struct buf *journal)
{
	struct wire wire = wire_reader(journal->data, journal->size);
	struct change_storage storage;
	struct change change = { 0 };

	while (!writer->sql->failed && journal_next(&wire, &change, &storage))
		write_change(writer, &change);
	if (wire.in.failed)
		log_fatal("a journal cannot be read, so its changes cannot be stored");
}

void writer_mark_running(struct writer *writer, bool running)
{
	sql_run(writer->sql,
		"UPDATE session SET closed_at = max(opened_at, ?, 1), close_reason = ?"
		" WHERE closed_at = 0",
		VALUES(number_value(writer->audit.time),
		       text_value(running ? "the fabric did not stop cleanly"
					  : "the fabric stopped")));
	sql_run(writer->sql, "UPDATE mark SET running = ?", VALUES(number_value(running)));
}

static void raise_marks(struct writer *writer)
{
	if (writer->branches.last_deleted)
		sql_run(writer->sql, "UPDATE mark SET last_branch = max(last_branch, ?)",
			VALUES(number_value((int64_t)writer->branches.last_deleted)));
	if (writer->last_event)
		sql_run(writer->sql, "UPDATE mark SET last_event = max(last_event, ?)",
			VALUES(number_value((int64_t)writer->last_event)));
	writer->branches.last_deleted = writer->last_event = 0;
}

bool writer_commit(struct writer *writer)
{
	branches_flush(&writer->branches);
	audit_end(&writer->audit);
	raise_marks(writer);
	if (sql_commit(writer->sql))
		return true;
	audit_forget(&writer->audit);
	return false;
}
