/*
 * Rows of named fields, printed as an aligned table, JSON or CSV. Memory does not grow with the
 * number of rows, and no text in a field can drive a terminal or a spreadsheet.
 *
 * Give each row one value for every column, in order, and then call print_end_row().
 */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

enum print_format {
	PRINT_TABLE,
	PRINT_JSON,	  /* one array of objects */
	PRINT_JSON_LINES, /* an object on each line, for output that has no end */
	PRINT_CSV,
};

enum column_use {
	COLUMN_EVERYWHERE,
	COLUMN_TABLE_ONLY, /* such as a whole label, where the data has its three numbers */
	COLUMN_DATA_ONLY,  /* JSON and CSV */
};

struct column {
	const char *name; /* a table's heading is this in capitals */
	enum column_use use;
};

struct printer;

/* The columns must outlive the printer. */
struct printer *printer_open(FILE *out, enum print_format format, const struct column *columns,
			     size_t n_columns);

/* Writes out every row so far. Call it before waiting for more. False once a write has failed. */
bool printer_flush(struct printer *printer);

/* Ends the output and frees the printer. False if any of it could not be written. */
bool printer_close(struct printer *printer, struct error *error);

/* Frees the printer of a listing that failed. JSON is left unfinished, so that no one trusts it. */
void printer_abandon(struct printer *printer);

/* Any bytes will do. NULL is a null. */
void print_text(struct printer *printer, const char *text);
void print_number(struct printer *printer, uint64_t number);
void print_signed(struct printer *printer, int64_t number);
void print_flag(struct printer *printer, bool flag);

/* An object that is already JSON, in printable ASCII; text in a table or CSV. NULL is a null. */
void print_json(struct printer *printer, const char *json);

/* A table shows "-", and CSV an empty field. */
void print_null(struct printer *printer);

/* A number, or a null where it does not apply. */
void print_number_if(struct printer *printer, bool applies, uint64_t number);

/* False once a write has failed, so that the caller can stop early. */
bool print_end_row(struct printer *printer);
