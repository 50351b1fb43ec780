#include "history/values.h"

#include <string.h>

#include "history/history.h"
#include "history/packing.h"
#include "print/quote.h"

static void put(struct buf *out, const char *text)
{
	buf_put(out, text, strlen(text));
}

static bool declared(sqlite3_stmt *row, int column, const char *type)
{
	const char *actual = sqlite3_column_decltype(row, column);

	return actual && strcmp(actual, type) == 0;
}

static void put_value(struct buf *out, sqlite3_stmt *row, int column)
{
	int type = sqlite3_column_type(row, column);
	int64_t number = sqlite3_column_int64(row, column);

	if (type == SQLITE_NULL || (declared(row, column, "MILLIS") && !number))
		put(out, "null");
	else if (declared(row, column, "MILLIS"))
		quote_json(out, wall_format(number).text);
	else if (declared(row, column, "LABEL"))
		quote_json(out, label_format(label_from_key(number)).text);
	else if (declared(row, column, "BOOLEAN"))
		put(out, number ? "true" : "false");
	else if (declared(row, column, "JSON") || type == SQLITE_INTEGER)
		put(out, history_text(row, column));
	else
		quote_json(out, history_text(row, column));
}

const char *values_to_json(sqlite3_stmt *row, struct buf *out)
{
	out->size = 0;
	for (int i = 0; i < sqlite3_column_count(row); i++) {
		put(out, i ? ",\"" : "{\"");
		put(out, sqlite3_column_name(row, i));
		put(out, "\":");
		put_value(out, row, i);
	}
	buf_put(out, "}", sizeof("}"));
	return (const char *)out->data;
}
