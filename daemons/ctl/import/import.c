#include "import/import.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/text.h"
#include "print/quote.h"

/* As in lab.cfg:7, or the name alone where lines mean nothing. */
static struct error place(const struct import *import, unsigned int line)
{
	struct error out;

	error_set(&out, line ? "%s:%u" : "%s", import->file->name, line);
	return out;
}

void import_note(struct import *import, const char *format, ...)
{
	struct buf *notes = &import->notes;
	struct error note;
	size_t start;
	va_list args;

	va_start(args, format);
	vsnprintf(note.text, sizeof(note.text), format, args);
	va_end(args);
	buf_put(notes, "; - ", strlen("; - "));
	start = notes->size;
	quote_terminal(notes, note.text);
	buf_put(notes, "\n", 1);
	if (import->warnings)
		fprintf(import->warnings, "%s: %.*s", place(import, import->file->line).text,
			(int)(notes->size - start), notes->data + start);
}

struct import_port *import_port(struct import *import, uint32_t number)
{
	for (size_t i = 0; i < import->n_ports; i++)
		if (import->ports[i].number == number)
			return &import->ports[i];
	if (import->n_ports == MAX_PORTS) {
		error_set(import->error, "more than the limit of %d ports", MAX_PORTS);
		return NULL;
	}
	import->ports[import->n_ports].number = number;
	return &import->ports[import->n_ports++];
}

bool import_label(struct import *import, const uint64_t parts[3], bool path, struct label *label)
{
	struct error cause;
	char text[64];

	snprintf(text, sizeof(text), "%" PRIu64 "/%" PRIu64, parts[0], parts[1]);
	if (!path)
		text_append(text, sizeof(text), "/%" PRIu64, parts[2]);
	if (!path && !parts[1] && !parts[2])
		error_set(&cause, "%s: VPI 0 with VCI 0 marks an idle cell", text);
	else if (label_parse(text, label, &cause))
		return true;
	import_note(import, "left out the connection of %s", cause.text);
	return false;
}

void import_branch(struct import *import, struct label in, struct label out)
{
	import->branches = xgrow(import->branches, import->n_branches, sizeof(*import->branches));
	import->branches[import->n_branches++] =
		(struct import_branch){ in, out, import->file->line, false };
}

static int compare_inputs(const void *left, const void *right)
{
	const struct import_branch *a = left, *b = right;
	int order = label_compare(a->in, b->in);

	return order ? order : label_compare(a->out, b->out);
}

static int compare_outputs(const void *left, const void *right)
{
	const struct import_branch *a = left, *b = right;

	return label_compare(a->out, b->out);
}

static bool conflict(struct import *import, const struct import_branch *a,
		     const struct import_branch *b)
{
	const struct import_branch *early = a->line <= b->line ? a : b, *late = early == a ? b : a;

	error_set(import->error, "%s: %s to %s conflicts with %s to %s",
		  place(import, late->line).text, label_format(late->in).text,
		  label_format(late->out).text, label_format(early->in).text,
		  label_format(early->out).text);
	if (early->line)
		error_set(import->error, "%s on line %u", import->error->text, early->line);
	return false;
}

static bool path_over_channel(struct label a, struct label b)
{
	return a.port == b.port && a.vpi == b.vpi && a.path != b.path;
}

/* GNS3 may list a mapping from both of its ends. */
static void drop_repeated_mappings(struct import *import)
{
	struct import_branch *all = import->branches;
	size_t kept = 0;

	for (size_t i = 0; i < import->n_branches; i++)
		if (!kept || all[i].line || compare_inputs(&all[kept - 1], &all[i]))
			all[kept++] = all[i];
	import->n_branches = kept;
}

/* Sorts the branches by input and finds the merged ones. False if two conflict. */
static bool check_branches(struct import *import)
{
	struct import_branch *all = import->branches;

	if (!all)
		return true;
	qsort(all, import->n_branches, sizeof(*all), compare_inputs);
	drop_repeated_mappings(import);
	for (size_t i = 1; i < import->n_branches; i++)
		if (label_equal(all[i - 1].in, all[i].in) ||
		    path_over_channel(all[i - 1].in, all[i].in))
			return conflict(import, &all[i - 1], &all[i]);
	qsort(all, import->n_branches, sizeof(*all), compare_outputs);
	for (size_t i = 1; i < import->n_branches; i++) {
		if (path_over_channel(all[i - 1].out, all[i].out))
			return conflict(import, &all[i - 1], &all[i]);
		if (label_equal(all[i - 1].out, all[i].out))
			all[i - 1].merged = all[i].merged = true;
	}
	qsort(all, import->n_branches, sizeof(*all), compare_inputs);
	return true;
}

const struct import_branch *import_reverse(const struct import *import,
					   const struct import_branch *branch)
{
	struct import_branch key = { .in = branch->out, .out = branch->in };

	return bsearch(&key, import->branches, import->n_branches, sizeof(key), compare_inputs);
}

static bool looks_like_json(const struct buf *text)
{
	size_t at = 0;

	while (at < text->size && text->data[at] <= ' ')
		at++;
	return at < text->size && text->data[at] == '{';
}

static bool read_source(struct import *import, const char *node)
{
	if (looks_like_json(&import->file->text))
		return gns3_read(import, node);
	if (node)
		return error_set(import->error, "%s is not a GNS3 project, so it has no nodes",
				 import->file->name);
	return dynamips_read(import);
}

bool import_convert(struct textfile *file, const char *node, FILE *out, FILE *warnings,
		    struct error *error)
{
	struct import *import = xcalloc(1, sizeof(*import));
	bool good;

	import->file = file;
	import->error = error;
	import->warnings = warnings;
	good = read_source(import, node) && check_branches(import);
	if (good)
		import_print(import, out);
	for (size_t i = 0; i < import->n_ports; i++)
		free(import->ports[i].name);
	buf_free(&import->notes);
	free(import->branches);
	free(import);
	return good;
}
