/* The connections as they stood at some time. */
#include <string.h>

#include "audit/query.h"
#include "audit/rows.h"
#include "show/topic.h"

static const struct column columns[] = {
	LABEL_COLUMNS("in"),
	LABEL_COLUMNS("out"),
	{ "origin", COLUMN_EVERYWHERE },
	{ "partition_id", COLUMN_DATA_ONLY },
	{ "created_at", COLUMN_EVERYWHERE },
	{ "created_by", COLUMN_EVERYWHERE },
	{ "deleted_at", COLUMN_EVERYWHERE },
	{ "deleted_by", COLUMN_EVERYWHERE },
	{ "branch_id", COLUMN_DATA_ONLY },
};

/* They are copied first, so that no transaction is open while they are printed. */
static const char copy_branches[] =
	"CREATE TEMP TABLE stood AS"
	" SELECT in_port, in_vpi, in_vci, out_port, out_vpi, out_vci, origin, partition_id,"
	"  created_at, created_by, deleted_at, deleted_by, branch_id"
	" FROM branch_history"
	" WHERE created_at <= ?1 AND (deleted_at ISNULL OR deleted_at > ?1)"
	"  AND ?2 IN (0, in_port, out_port)"
	"  AND (?3 = 0 OR (in_port = ?3 AND in_vpi = ?4 AND ?5 IN (-1, in_vci))"
	"   OR (out_port = ?3 AND out_vpi = ?4 AND ?5 IN (-1, out_vci)))"
	" ORDER BY 1, 2, 3, 4, 5, 6";

static bool is_remembered(sqlite3 *db, const char *time, struct error *error)
{
	sqlite3_stmt *mark = history_prepare(db, "SELECT pruned_until FROM mark", error);
	bool remembered;

	if (!mark)
		return false;
	remembered = sqlite3_step(mark) == SQLITE_ROW || history_error(db, error);
	if (remembered && strcmp(time, history_text(mark, 0)) < 0)
		remembered = error_set(error, "the history before %s has been pruned",
				       history_text(mark, 0));
	sqlite3_finalize(mark);
	return remembered;
}

static bool copy(sqlite3 *db, const struct query *query, const char *time, struct error *error)
{
	sqlite3_stmt *statement = history_prepare(db, copy_branches, error);

	if (!statement)
		return false;
	sqlite3_bind_text(statement, 1, time, -1, SQLITE_STATIC);
	sqlite3_bind_int64(statement, 2, query->port);
	sqlite3_bind_int64(statement, 3, query->label.port);
	sqlite3_bind_int(statement, 4, query->label.vpi);
	sqlite3_bind_int(statement, 5, query->label.path ? -1 : query->label.vci);
	sqlite3_step(statement);
	return sqlite3_finalize(statement) == SQLITE_OK || history_error(db, error);
}

static bool print_copy(sqlite3 *db, enum print_format format, struct error *error)
{
	sqlite3_stmt *row = history_prepare(db, "SELECT * FROM temp.stood ORDER BY rowid", error);
	struct printer *printer;

	if (!row)
		return false;
	printer = printer_open(stdout, format, columns, ARRAY_SIZE(columns));
	for (bool printable = true; printable && sqlite3_step(row) == SQLITE_ROW;) {
		audit_print_label(printer, row, 0);
		audit_print_label(printer, row, 3);
		for (int i = 6; i < sqlite3_column_count(row); i++)
			audit_print_column(printer, row, i);
		printable = print_end_row(printer);
	}
	if (sqlite3_finalize(row) == SQLITE_OK)
		return printer_close(printer, error);
	printer_abandon(printer);
	return history_error(db, error);
}

bool audit_list_at(sqlite3 *db, const struct query *query, wall_time time, struct error *error)
{
	struct time_text text = wall_format(time);

	return history_run(db, "BEGIN", error) && is_remembered(db, text.text, error) &&
	       copy(db, query, text.text, error) && history_run(db, "COMMIT", error) &&
	       print_copy(db, query->format, error);
}
