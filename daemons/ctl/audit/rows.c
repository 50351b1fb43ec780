#include "audit/rows.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "show/topic.h"

const char audit_row_query[] =
	"SELECT id, time, actor, action, result, port, in_port, in_vpi, in_vci, out_port, out_vpi,"
	" out_vci, partition_id, command, gsmp_transaction, branch_id, detail, count, last_time,"
	" clock_time, before, after FROM audit WHERE id = ?";

enum { ACTOR = 2, ACTION, IN = 6, OUT = 9, PARTITION = 12 };
enum { DETAIL = 16, COUNT, LAST_TIME, CLOCK_TIME, BEFORE, AFTER };

static const struct column columns[] = {
	{ "id", COLUMN_EVERYWHERE },
	{ "time", COLUMN_EVERYWHERE },
	{ "actor", COLUMN_EVERYWHERE },
	{ "action", COLUMN_EVERYWHERE },
	{ "result", COLUMN_EVERYWHERE },
	{ "port", COLUMN_EVERYWHERE },
	LABEL_COLUMNS("in"),
	LABEL_COLUMNS("out"),
	{ "partition_id", COLUMN_DATA_ONLY },
	{ "command", COLUMN_DATA_ONLY },
	{ "gsmp_transaction", COLUMN_DATA_ONLY },
	{ "branch_id", COLUMN_DATA_ONLY },
	{ "detail", COLUMN_DATA_ONLY },
	{ "count", COLUMN_DATA_ONLY },
	{ "last_time", COLUMN_DATA_ONLY },
	{ "clock_time", COLUMN_DATA_ONLY },
	{ "before", COLUMN_DATA_ONLY },
	{ "after", COLUMN_DATA_ONLY },
	{ "detail", COLUMN_TABLE_ONLY },
};

/* Values that the table's summary leaves to JSON and CSV. */
static const char *const minor_words[] = {
	"port",		 "partition_id", "changed_at", "steady_session_number",
	"cross_connect", "opened_at",	 "closed_at",  "controller",
	"time",		 "origin",
};
static const struct names minor_values = { minor_words, ARRAY_SIZE(minor_words) };

struct summary {
	char text[400];
};

struct printer *audit_printer_open(enum print_format format)
{
	return printer_open(stdout, format, columns, ARRAY_SIZE(columns));
}

static bool is_null(sqlite3_stmt *row, int column)
{
	return sqlite3_column_type(row, column) == SQLITE_NULL;
}

void audit_print_column(struct printer *printer, sqlite3_stmt *row, int column)
{
	if (sqlite3_column_type(row, column) == SQLITE_INTEGER)
		print_signed(printer, sqlite3_column_int64(row, column));
	else
		print_text(printer, (const char *)sqlite3_column_text(row, column));
}

/* A refused request may have named port 0, so only a NULL is "no label". */
void audit_print_label(struct printer *printer, sqlite3_stmt *row, int column)
{
	struct label label = { .port = (uint32_t)sqlite3_column_int64(row, column),
			       .vpi = (uint16_t)sqlite3_column_int(row, column + 1),
			       .vci = (uint16_t)sqlite3_column_int(row, column + 2),
			       .path = is_null(row, column + 2) };

	print_text(printer, is_null(row, column) ? NULL : label_format(label).text);
	for (int i = 0; i < 3; i++)
		audit_print_column(printer, row, column + i);
}

static const char *separator(const struct summary *summary)
{
	return summary->text[0] ? ", " : "";
}

static void add_value(struct summary *summary, const char *before, const json_t *value)
{
	char *json = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);

	text_append(summary->text, sizeof(summary->text), "%s%s", before,
		    json_string_length(value) ? json_string_value(value)
		    : json		      ? json
					      : "null");
	free(json);
}

static bool is_blank(const json_t *value)
{
	return !json_is_true(value) && !json_integer_value(value) && !json_string_length(value) &&
	       !json_object_size(value);
}

static bool is_told(const char *name, const json_t *value, const char *detail)
{
	return names_find(&minor_values, name) >= 0 ||
	       (json_string_length(value) && strcmp(json_string_value(value), detail) == 0);
}

/* What changed, or of a row that came or went, what is not blank. */
static void add_values(struct summary *summary, json_t *before, json_t *after, const char *detail)
{
	json_t *newest = after ? after : before, *value;
	const char *name;

	json_object_foreach(newest, name, value)
	{
		const json_t *old = json_object_get(before, name);
		bool changed = before && after;

		if (is_told(name, value, detail) ||
		    (changed ? json_equal(old, value) : is_blank(value)))
			continue;
		text_append(summary->text, sizeof(summary->text), "%s%s", separator(summary), name);
		if (changed && !is_blank(old))
			add_value(summary, " ", old);
		add_value(summary, changed && !is_blank(old) ? " -> " : " ", value);
	}
}

/* A branch's values leave out a flag that is clear. */
static void add_cleared_flags(struct summary *summary, json_t *before, const json_t *after)
{
	const char *name;
	json_t *value;

	json_object_foreach(before, name, value)
	{
		if (json_is_true(value) && !json_object_get(after, name))
			text_append(summary->text, sizeof(summary->text), "%s%s true -> false",
				    separator(summary), name);
	}
}

static struct summary summarise(sqlite3_stmt *row, json_t *before, json_t *after)
{
	const char *controller = json_string_value(json_object_get(after, "controller"));
	const char *detail = history_text(row, DETAIL);
	struct summary summary;

	text_copy(summary.text, sizeof(summary.text), detail);
	if (controller && !strstr(history_text(row, ACTOR), controller))
		text_append(summary.text, sizeof(summary.text), "%scontroller %s",
			    separator(&summary), controller);
	/* Setting a default removes the row, whose old values must not pass for new ones. */
	if (before && !after && strncmp(history_text(row, ACTION), "set-", 4) == 0)
		text_append(summary.text, sizeof(summary.text), "%sremoved", separator(&summary));
	add_values(&summary, before, after, detail);
	if (after)
		add_cleared_flags(&summary, before, after);
	if (sqlite3_column_int(row, PARTITION))
		text_append(summary.text, sizeof(summary.text), "%spartition %s",
			    separator(&summary), history_text(row, PARTITION));
	if (sqlite3_column_int64(row, COUNT) != 1)
		text_append(summary.text, sizeof(summary.text), "%scount %s", separator(&summary),
			    history_text(row, COUNT));
	return summary;
}

static void print_values(struct printer *printer, const json_t *values)
{
	char *json = values ? json_dumps(values, JSON_ENSURE_ASCII) : NULL;

	print_json(printer, json);
	free(json);
}

void audit_print_row(struct printer *printer, enum print_format format, sqlite3_stmt *row)
{
	json_t *before = json_loads(history_text(row, BEFORE), 0, NULL);
	json_t *after = json_loads(history_text(row, AFTER), 0, NULL);
	bool table = format == PRINT_TABLE;

	for (int i = 0; i < IN; i++)
		audit_print_column(printer, row, i);
	audit_print_label(printer, row, IN);
	audit_print_label(printer, row, OUT);
	for (int i = PARTITION; i < BEFORE; i++)
		audit_print_column(printer, row, i);
	print_values(printer, table ? NULL : before);
	print_values(printer, table ? NULL : after);
	print_text(printer, table ? summarise(row, before, after).text : NULL);
	json_decref(before);
	json_decref(after);
}
