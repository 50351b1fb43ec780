/*
 * The syntax: [sections] of `key = value` lines. This does without inih, which as Debian builds it
 * reports only keys. A section that is empty or repeated would pass unseen, and could not be
 * blamed.
 */
#include "config/reader.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "textfile/words.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789-_."

enum { MAX_FORGIVEN = 64 }; /* each bad line may have waited for a name server */

bool reader_fail(struct reader *reader, unsigned int line, const char *format, ...)
{
	struct error cause;
	va_list args;

	va_start(args, format);
	vsnprintf(cause.text, sizeof(cause.text), format, args);
	va_end(args);
	return error_set(reader->error, "%s:%u: %s", reader->file->name, line, cause.text);
}

unsigned int section_line(const struct section *section, const char *key)
{
	return section->key_lines[key_find(section->kind, key) - section_types[section->kind].keys];
}

static void *section_record(struct reader *reader, struct section *section)
{
	return section_types[section->kind].limit == 1 ? (void *)reader->config
						       : &section->listener;
}

static void set_defaults(struct reader *reader, enum section_kind kind, void *record)
{
	for (const struct key *key = section_types[kind].keys; key->name; key++) {
		char text[32];

		if (!key->fallback)
			continue;
		text_copy(text, sizeof(text), key->fallback);
		key->type->parse(reader, key, record, text);
	}
}

static bool parse_kind(const char *word, enum section_kind *kind, struct error *error)
{
	struct suggestion suggestion = { .word = word };

	for (*kind = 0; *kind < N_SECTION_KINDS; ++*kind) {
		if (strcmp(section_types[*kind].name, word) == 0)
			return true;
		suggestion_offer(&suggestion, section_types[*kind].name);
	}
	return error_set(error, "unknown section [%.64s]%s", word,
			 suggestion_format(&suggestion).text);
}

static bool parse_title(char *text, struct section *section, struct error *error)
{
	const char *word = words_next(&text), *rest = words_trim(text);
	const struct section_type *type;
	uint64_t number = 0;

	if (!parse_kind(word ? word : "", &section->kind, error))
		return false;
	type = &section_types[section->kind];
	text_copy(section->title, sizeof(section->title), type->name);
	if (type->max_number) {
		if (!text_to_number(rest, 1, type->max_number, &number))
			return error_set(error, "[%s] needs a number from 1 to %u, as in [%s 1]",
					 type->name, type->max_number, type->name);
		section->number = (uint32_t)number;
		text_append(section->title, sizeof(section->title), " %u", section->number);
	} else if (type->named) {
		if (!*rest || strlen(rest) > MAX_NAME || rest[strspn(rest, NAME_CHARACTERS)])
			return error_set(error,
					 "[%s] needs a name of up to %d letters, digits, dots, "
					 "hyphens and underscores, as in [%s main]",
					 type->name, MAX_NAME, type->name);
		text_copy(section->name, sizeof(section->name), rest);
		text_append(section->title, sizeof(section->title), " %s", rest);
	} else if (*rest) {
		return error_set(error, "[%s] takes no name or number", type->name);
	}
	return true;
}

static bool open_section(struct reader *reader, const struct section *fresh)
{
	const struct section_type *type = &section_types[fresh->kind];
	struct section **all = &reader->sections[fresh->kind];
	size_t *count = &reader->n_sections[fresh->kind];

	for (size_t i = 0; i < *count; i++) {
		reader->current = &(*all)[i];
		if (fresh->kind == SECTION_CONNECTIONS)
			return true;
		if (strcmp(reader->current->title, fresh->title) == 0)
			return error_set(reader->error, "[%s] is already on line %u", fresh->title,
					 reader->current->line);
	}
	if (*count == type->limit)
		return error_set(reader->error, "more than the limit of %zu [%s] sections",
				 type->limit, type->name);
	*all = xgrow(*all, *count, sizeof(**all));
	reader->current = &(*all)[(*count)++];
	memcpy(reader->current, fresh, offsetof(struct section, listener));
	set_defaults(reader, fresh->kind, section_record(reader, reader->current));
	return true;
}

static char *cut_comment(char *text)
{
	text[strcspn(text, "#;")] = '\0';
	return words_trim(text);
}

static bool read_heading(struct reader *reader, char *line)
{
	struct section section = { .line = reader->file->line };
	char *end = strchr(line, ']');

	if (!end || *cut_comment(end + 1))
		return error_set(reader->error, "a section's line must end with ]");
	*end = '\0';
	for (char *at = line; *at; at++)
		*at = (char)tolower((unsigned char)*at);
	return parse_title(line + 1, &section, reader->error) && open_section(reader, &section);
}

static bool unknown_key(struct reader *reader, const char *name)
{
	const struct section *section = reader->current;
	struct suggestion suggestion = { .word = name };

	for (enum section_kind kind = 0; kind < N_SECTION_KINDS; kind++)
		if (key_find(kind, name))
			return error_set(reader->error, "\"%s\" belongs in a [%s] section", name,
					 section_types[kind].name);
	if (!section)
		return error_set(reader->error, "\"%.64s\" stands before any [section]", name);
	for (const struct key *key = section_types[section->kind].keys; key->name; key++)
		suggestion_offer(&suggestion, key->name);
	error_set(reader->error, "unknown key \"%.64s\" in [%s]%s", name, section->title,
		  suggestion_format(&suggestion).text);
	if (!suggestion.nearest)
		for (const struct key *first = section_types[section->kind].keys, *key = first;
		     key->name; key++)
			text_append(reader->error->text, sizeof(reader->error->text), "%s %s",
				    key == first ? "; its keys are" : ",", key->name);
	return false;
}

static char *unquote(char *text)
{
	size_t length = strlen(text);

	if (length < 2 || text[0] != '"' || text[length - 1] != '"')
		return text;
	text[length - 1] = '\0';
	return text + 1;
}

static bool set_key(struct reader *reader, const char *name, char *value)
{
	struct section *section = reader->current;
	const struct key *key = section ? key_find(section->kind, name) : NULL;
	unsigned int *line;

	if (!key)
		return unknown_key(reader, name);
	line = &section->key_lines[key - section_types[section->kind].keys];
	if (*line && !key->repeats)
		return error_set(reader->error, "%s is already set on line %u", key->name, *line);
	*line = reader->file->line;
	value = unquote(key->type->free_text ? words_trim(value) : cut_comment(value));
	if (!*value)
		return error_set(reader->error, "%s needs a value", key->name);
	if (!key->type->parse(reader, key, section_record(reader, section), value))
		return error_set(reader->error, "%s: %s", key->name, reader->error->text);
	return true;
}

/* A message never quotes more than the first word of a line, since the rest may be a secret. */
static bool read_setting(struct reader *reader, char *line)
{
	size_t length = strcspn(line, " \t=:");
	char *sign = line + length + strspn(line + length, " \t");
	bool has_sign = *sign == '=' || *sign == ':';

	line[length] = '\0';
	if (!length || !has_sign)
		return error_set(reader->error,
				 "expected \"key = value\" or \"[section]\", but found \"%.64s\" "
				 "with no %s",
				 length ? line : "=", length ? "= after it" : "key before it");
	return set_key(reader, line, sign + 1);
}

static bool read_lines(struct reader *reader)
{
	unsigned int forgiven = 0;

	for (char *line; forgiven < MAX_FORGIVEN && (line = textfile_line(reader->file));) {
		line = words_uncomment(line);
		if (!*line || (*line == '[' ? read_heading : read_setting)(reader, line))
			continue;
		if (!reader->forgiving)
			return textfile_blame(reader->file, reader->error);
		forgiven++;
	}
	/* A reload that caught an editor halfway would otherwise remove every port. */
	return reader->current ||
	       error_set(reader->error, "%s is empty: it has no [section]", reader->file->name);
}

static int compare_sections(const void *left, const void *right)
{
	const struct section *a = left, *b = right;

	if (a->number != b->number)
		return a->number < b->number ? -1 : 1;
	return (a->line > b->line) - (a->line < b->line);
}

/* One kind's records as an array, in the same order as its sections, which this sorts. */
static void *gather(struct reader *reader, enum section_kind kind, size_t size, size_t *count)
{
	char *records = xcalloc(reader->n_sections[kind], size);

	*count = reader->n_sections[kind];
	if (*count)
		qsort(reader->sections[kind], *count, sizeof(struct section), compare_sections);
	for (size_t i = 0; i < *count; i++)
		memcpy(records + i * size, &reader->sections[kind][i].listener, size);
	return records;
}

static void complete_record(struct section *section)
{
	struct listener_config *listener = &section->listener;

	if (section->kind == SECTION_PORT) {
		section->port.number = section->number;
	} else if (section->kind == SECTION_PARTITION) {
		section->partition.id = (uint8_t)section->number;
	} else if (section->kind == SECTION_PROFILE) {
		text_copy(section->profile.name, sizeof(section->profile.name), section->name);
	} else if (section->kind == SECTION_GSMP) {
		text_copy(listener->name, sizeof(listener->name), section->name);
		listener->encapsulation = listener->atm.port	? ENCAPSULATION_ATM
					  : *listener->ethernet ? ENCAPSULATION_ETHERNET
								: ENCAPSULATION_TCP;
	}
}

bool reader_read(struct reader *reader)
{
	struct config *config = reader->config;
	bool good;

	for (enum section_kind kind = 0; kind < N_SECTION_KINDS; kind++)
		if (section_types[kind].limit == 1)
			set_defaults(reader, kind, config);
	good = read_lines(reader);
	for (enum section_kind kind = 0; kind < N_SECTION_KINDS; kind++)
		for (size_t i = 0; i < reader->n_sections[kind]; i++)
			complete_record(&reader->sections[kind][i]);
	config->listeners =
		gather(reader, SECTION_GSMP, sizeof(*config->listeners), &config->n_listeners);
	config->ports = gather(reader, SECTION_PORT, sizeof(*config->ports), &config->n_ports);
	config->partitions = gather(reader, SECTION_PARTITION, sizeof(*config->partitions),
				    &config->n_partitions);
	config->profiles =
		gather(reader, SECTION_PROFILE, sizeof(*config->profiles), &config->n_profiles);
	return good;
}

void reader_free(struct reader *reader)
{
	for (enum section_kind kind = 0; kind < N_SECTION_KINDS; kind++)
		free(reader->sections[kind]);
	for (size_t i = 0; i < reader->n_profile_uses; i++)
		free(reader->profile_uses[i].name);
	free(reader->profile_uses);
	free(reader->ranges);
}
