#include "print/print.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "print/quote.h"
#include "print/table.h"

enum value_kind { VALUE_NULL, VALUE_TEXT, VALUE_NUMBER, VALUE_FLAG, VALUE_JSON };

struct printer {
	FILE *out;
	enum print_format format;
	const struct column *columns;
	size_t n_columns;
	size_t given, shown; /* values of this row */
	bool has_rows;
	struct table table;
	struct buf pending;
	int failure; /* errno of the first write that failed */
};

static void put(struct printer *printer, const char *text)
{
	buf_put(&printer->pending, text, strlen(text));
}

static void check_write(struct printer *printer, bool written)
{
	if (!written && !printer->failure)
		printer->failure = errno ? errno : EIO;
}

static void write_pending(struct printer *printer)
{
	struct buf *pending = &printer->pending;

	if (pending->size)
		check_write(printer, fwrite(pending->data, pending->size, 1, printer->out) == 1);
	pending->size = 0;
}

static bool shows(const struct printer *printer, const struct column *column)
{
	return column->use !=
	       (printer->format == PRINT_TABLE ? COLUMN_DATA_ONLY : COLUMN_TABLE_ONLY);
}

static void put_csv(struct printer *printer, enum value_kind kind, const char *text)
{
	put(printer, printer->shown ? "," : "");
	if (kind == VALUE_TEXT)
		quote_csv(&printer->pending, text);
	else if (kind != VALUE_NULL)
		put(printer, text);
}

/* Numbers bypass Jansson, whose integers are signed. */
static void put_json(struct printer *printer, const char *name, enum value_kind kind,
		     const char *text)
{
	if (!printer->shown && printer->format == PRINT_JSON)
		put(printer, printer->has_rows ? ",\n  " : "\n  ");
	put(printer, printer->shown ? ", " : "{");
	quote_json(&printer->pending, name);
	put(printer, ": ");
	if (kind == VALUE_TEXT)
		quote_json(&printer->pending, text);
	else
		put(printer, kind == VALUE_NULL ? "null" : text);
}

static void put_value(struct printer *printer, enum value_kind kind, const char *text)
{
	const struct column *column;

	assert(printer->given < printer->n_columns);
	column = &printer->columns[printer->given++];
	if (!shows(printer, column))
		return;
	if (printer->format == PRINT_TABLE)
		table_add(&printer->table, text, kind == VALUE_NUMBER);
	else if (printer->format == PRINT_CSV)
		put_csv(printer, kind, text);
	else
		put_json(printer, column->name, kind, text);
	printer->shown++;
}

static void put_headings(struct printer *printer)
{
	for (size_t i = 0; i < printer->n_columns; i++) {
		char *heading = xstrdup(printer->columns[i].name);

		for (char *c = heading; printer->format == PRINT_TABLE && *c; c++)
			*c = (char)toupper((unsigned char)*c);
		print_text(printer, heading);
		free(heading);
	}
	print_end_row(printer);
}

struct printer *printer_open(FILE *out, enum print_format format, const struct column *columns,
			     size_t n_columns)
{
	struct printer *printer = xmalloc(sizeof(*printer));
	size_t n_shown = 0;

	*printer = (struct printer){
		.out = out, .format = format, .columns = columns, .n_columns = n_columns
	};
	for (size_t i = 0; i < n_columns; i++)
		n_shown += shows(printer, &columns[i]);
	table_init(&printer->table, n_shown);
	if (format == PRINT_TABLE || format == PRINT_CSV)
		put_headings(printer);
	else if (format == PRINT_JSON)
		put(printer, "[");
	return printer;
}

bool printer_flush(struct printer *printer)
{
	table_write(&printer->table, &printer->pending);
	write_pending(printer);
	check_write(printer, fflush(printer->out) == 0);
	return !printer->failure;
}

bool printer_close(struct printer *printer, struct error *error)
{
	bool written;

	if (printer->format == PRINT_JSON)
		put(printer, printer->has_rows ? "\n]\n" : "]\n");
	written = printer_flush(printer) ||
		  error_set(error, "cannot write the output: %s", strerror(printer->failure));
	printer_abandon(printer);
	return written;
}

void printer_abandon(struct printer *printer)
{
	table_free(&printer->table);
	buf_free(&printer->pending);
	free(printer);
}

void print_text(struct printer *printer, const char *text)
{
	if (text)
		put_value(printer, VALUE_TEXT, text);
	else
		print_null(printer);
}

void print_number(struct printer *printer, uint64_t number)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRIu64, number);
	put_value(printer, VALUE_NUMBER, text);
}

void print_signed(struct printer *printer, int64_t number)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRId64, number);
	put_value(printer, VALUE_NUMBER, text);
}

void print_flag(struct printer *printer, bool flag)
{
	if (printer->format == PRINT_TABLE)
		put_value(printer, VALUE_FLAG, flag ? "yes" : "no");
	else
		put_value(printer, VALUE_FLAG, flag ? "true" : "false");
}

void print_json(struct printer *printer, const char *json)
{
	if (json && (printer->format == PRINT_JSON || printer->format == PRINT_JSON_LINES))
		put_value(printer, VALUE_JSON, json);
	else
		print_text(printer, json);
}

void print_null(struct printer *printer)
{
	put_value(printer, VALUE_NULL, "-");
}

void print_number_if(struct printer *printer, bool applies, uint64_t number)
{
	if (applies)
		print_number(printer, number);
	else
		print_null(printer);
}

bool print_end_row(struct printer *printer)
{
	static const char *const endings[] = { [PRINT_TABLE] = "",
					       [PRINT_JSON] = "}",
					       [PRINT_JSON_LINES] = "}\n",
					       [PRINT_CSV] = "\n" };

	assert(printer->given == printer->n_columns);
	printer->given = printer->shown = 0;
	printer->has_rows = true;
	put(printer, endings[printer->format]);
	if (table_is_full(&printer->table))
		table_write(&printer->table, &printer->pending);
	write_pending(printer);
	return !printer->failure;
}
