/* Prints rows of named fields. The first row of a response gives the columns. */
#pragma once

#include "print/print.h"
#include "request.h"

enum { MOST_FIELDS = 32 };

struct field {
	enum { FIELD_NULL, FIELD_NUMBER, FIELD_FLAG, FIELD_TEXT } kind;
	uint64_t number;
	char *text;
};

/* Set the first group, and zero the rest. */
struct output {
	FILE *file;
	enum print_format format;

	const struct request_note *note; /* in a script, each JSON object names its command */
	struct printer *printer;
	struct column columns[MOST_FIELDS];
	struct field fields[MOST_FIELDS];
	size_t n_fields;
};

struct label_names {
	const char *whole, *port, *vpi, *vci;
};

/* Each adds a field to the row. Names are lower case with underscores, and must last. */
void put_text(struct output *output, const char *name, const char *text);
void put_number(struct output *output, const char *name, uint64_t number);
void put_number_if(struct output *output, const char *name, bool applies, uint64_t number);
void put_flag(struct output *output, const char *name, bool flag);

/* A table shows a label whole, and JSON its three numbers. */
void put_label(struct output *output, const struct label_names *names, struct label label);

/* Ends a row of a list; or the only row, which a table shows as a line for each field. */
void output_row(struct output *output);
void output_record(struct output *output);

/* Writes out the rows so far. False once a write has failed. */
bool output_flush(struct output *output);

/* Ends the output of one command. */
bool output_end(struct output *output, struct error *error);
