#include "output.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/alloc.h"

static void add(struct output *output, const char *name, struct field field)
{
	assert(output->n_fields < MOST_FIELDS);
	output->columns[output->n_fields].name = name;
	output->fields[output->n_fields++] = field;
}

static void put(struct output *output, const char *name, struct field field)
{
	const struct request_note *note = output->note;

	if (!output->n_fields && note && note->line && output->format != PRINT_TABLE) {
		add(output, "script_line", (struct field){ FIELD_NUMBER, note->line, NULL });
		add(output, "command", (struct field){ FIELD_TEXT, 0, xstrdup(note->verb->name) });
	}
	add(output, name, field);
}

void put_text(struct output *output, const char *name, const char *text)
{
	put(output, name,
	    text ? (struct field){ FIELD_TEXT, 0, xstrdup(text) }
		 : (struct field){ FIELD_NULL, 0, NULL });
}

void put_number(struct output *output, const char *name, uint64_t number)
{
	put_number_if(output, name, true, number);
}

void put_number_if(struct output *output, const char *name, bool applies, uint64_t number)
{
	put(output, name, (struct field){ applies ? FIELD_NUMBER : FIELD_NULL, number, NULL });
}

void put_flag(struct output *output, const char *name, bool flag)
{
	put(output, name, (struct field){ FIELD_FLAG, flag, NULL });
}

void put_label(struct output *output, const struct label_names *names, struct label label)
{
	if (output->format == PRINT_TABLE) {
		put_text(output, names->whole, label_format(label).text);
		return;
	}
	put_number(output, names->port, label.port);
	put_number(output, names->vpi, label.vpi);
	put_number_if(output, names->vci, !label.path, label.vci);
}

static void print_field(struct printer *printer, struct field *field)
{
	if (field->kind == FIELD_NUMBER)
		print_number(printer, field->number);
	else if (field->kind == FIELD_FLAG)
		print_flag(printer, field->number);
	else
		print_text(printer, field->text);
	free(field->text);
}

void output_row(struct output *output)
{
	if (!output->printer)
		output->printer = printer_open(output->file, output->format, output->columns,
					       output->n_fields);
	for (size_t i = 0; i < output->n_fields; i++)
		print_field(output->printer, &output->fields[i]);
	print_end_row(output->printer);
	output->n_fields = 0;
}

/* As text, so that the values line up on the left. */
static void print_line(struct printer *printer, const char *name, struct field *field)
{
	if (field->kind == FIELD_NUMBER)
		*field = (struct field){ FIELD_TEXT, 0, xasprintf("%" PRIu64, field->number) };
	print_text(printer, name);
	print_field(printer, field);
	print_end_row(printer);
}

void output_record(struct output *output)
{
	static const struct column columns[] = { { .name = "field" }, { .name = "value" } };

	if (output->format != PRINT_TABLE) {
		output_row(output);
		return;
	}
	if (!output->printer)
		output->printer =
			printer_open(output->file, PRINT_TABLE, columns, ARRAY_SIZE(columns));
	for (size_t i = 0; i < output->n_fields; i++)
		print_line(output->printer, output->columns[i].name, &output->fields[i]);
	output->n_fields = 0;
}

bool output_flush(struct output *output)
{
	return !output->printer || printer_flush(output->printer);
}

bool output_end(struct output *output, struct error *error)
{
	struct printer *printer = output->printer;

	if (!printer && output->format == PRINT_JSON)
		printer = printer_open(output->file, PRINT_JSON, NULL, 0);
	output->printer = NULL;
	return !printer || printer_close(printer, error);
}
