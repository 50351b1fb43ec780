/* Values that are held as a number: counts, times, sizes, words from a list, and yes or no. */
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "config/reader.h"
#include "textfile/words.h"

struct number_text {
	char text[32];
};

static const struct scale plain = { .bare = 1, .stored = 1 };

static void store(const struct key *key, void *record, uint64_t value)
{
	void *field = key_field(key, record);

	if (key->size == sizeof(uint8_t))
		*(uint8_t *)field = (uint8_t)value;
	else if (key->size == sizeof(uint16_t))
		*(uint16_t *)field = (uint16_t)value;
	else if (key->size == sizeof(uint32_t))
		*(uint32_t *)field = (uint32_t)value;
	else
		*(uint64_t *)field = value;
}

static uint64_t fetch(const struct key *key, const void *record)
{
	const void *field = key_field(key, record);

	if (key->size == sizeof(uint8_t))
		return *(const uint8_t *)field;
	if (key->size == sizeof(uint16_t))
		return *(const uint16_t *)field;
	return key->size == sizeof(uint32_t) ? *(const uint32_t *)field : *(const uint64_t *)field;
}

/* A key without a default is left out while its field is zero. */
static bool worth_printing(const struct key *key, const void *record)
{
	return key->fallback || key->required || fetch(key, record);
}

static const struct unit *unit_named(const struct unit *list, const char *word)
{
	for (; list && list->word; list++)
		if (strcasecmp(list->word, word) == 0)
			return list;
	return NULL;
}

static struct number_text number_format(const struct scale *scale, uint64_t value)
{
	const struct unit *unit = scale->units;
	struct number_text out;

	for (const struct unit *alias = scale->aliases; alias && alias->word; alias++) {
		if (alias->value == value) {
			text_copy(out.text, sizeof(out.text), alias->word);
			return out;
		}
	}
	value *= scale->stored;
	while (unit && unit[1].word && (!value || value % unit->value))
		unit++;
	snprintf(out.text, sizeof(out.text), "%" PRIu64 "%s", unit ? value / unit->value : value,
		 unit ? unit->word : "");
	return out;
}

/* Reads digits, up to three decimals, and a unit. The field must be able to hold it exactly. */
static bool scan_quantity(const struct scale *scale, const char *text, uint64_t *value)
{
	uint64_t whole, thousandths = 0, factor = scale->bare;
	const struct unit *unit;

	if (!text_scan_number(&text, UINT64_MAX, &whole))
		return false;
	if (*text == '.' && scale->units) {
		text++;
		for (uint64_t place = 100; place && *text >= '0' && *text <= '9'; place /= 10)
			thousandths += place * (uint64_t)(*text++ - '0');
	}
	if (*text) {
		unit = unit_named(scale->units, text + strspn(text, " \t"));
		if (!unit)
			return false;
		factor = unit->value;
	}
	if (!factor || whole >= UINT64_MAX / factor)
		return false;
	whole = whole * factor + thousandths * factor / 1000;
	*value = whole / scale->stored;
	return whole % scale->stored == 0;
}

static bool bad_number(const struct key *key, const struct scale *scale, const char *text,
		       struct error *error)
{
	bool lacks_unit = !scale->bare && *text && !text[strspn(text, "0123456789.")];
	struct suggestion suggestion = { .word = text };

	if (lacks_unit)
		error_set(error, "\"%.64s\" needs a unit", text);
	else
		error_set(error, "\"%.64s\" is not %s from %s to %s", text,
			  scale->units ? "an amount" : "a whole number",
			  number_format(scale, key->min).text, number_format(scale, key->max).text);
	if (!lacks_unit && scale->units && scale->stored > 1)
		error_set(error, "%s in steps of %s", error->text, number_format(scale, 1).text);
	for (const struct unit *unit = scale->units; unit && unit->word; unit++)
		error_set(error, "%s%s%s%s", error->text, unit == scale->units ? " (units: " : ", ",
			  unit->word, unit[1].word ? "" : ")");
	for (const struct unit *alias = scale->aliases; alias && alias->word; alias++) {
		error_set(error, "%s, %s%s", error->text, alias[1].word ? "" : "or ", alias->word);
		suggestion_offer(&suggestion, alias->word);
	}
	return error_set(error, "%s%s", error->text, suggestion_format(&suggestion).text);
}

static bool parse_number(struct reader *reader, const struct key *key, void *record, char *text)
{
	const struct scale *scale = key->scale ? key->scale : &plain;
	const struct unit *alias = unit_named(scale->aliases, text);
	uint64_t value = alias ? alias->value : 0;

	if (!alias && (!scan_quantity(scale, text, &value) || value < key->min || value > key->max))
		return bad_number(key, scale, text, reader->error);
	store(key, record, value);
	return true;
}

static void print_number(FILE *out, const struct key *key, const void *record)
{
	if (worth_printing(key, record))
		key_print(out, key, "%s",
			  number_format(key->scale ? key->scale : &plain, fetch(key, record)).text);
}

static bool parse_word(struct reader *reader, const struct key *key, void *record, char *text)
{
	struct suggestion suggestion = { .word = text };
	int value = names_find(key->names, text);
	struct error *error = reader->error;

	if (value >= 0) {
		store(key, record, (uint64_t)value);
		return true;
	}
	error_set(error, "\"%.64s\" is not one of", text);
	for (size_t i = 0; i < key->names->count; i++)
		error_set(error, "%s%s %s", error->text, i ? "," : "", key->names->words[i]);
	suggestion_offer_names(&suggestion, key->names);
	return error_set(error, "%s%s", error->text, suggestion_format(&suggestion).text);
}

static void print_word(FILE *out, const struct key *key, const void *record)
{
	key_print(out, key, "%s", names_word(key->names, (unsigned int)fetch(key, record)));
}

static bool parse_flag(struct reader *reader, const struct key *key, void *record, char *text)
{
	static const struct unit words[] = { { "yes", 1 }, { "no", 0 },	  { "on", 1 },
					     { "off", 0 }, { "true", 1 }, { "false", 0 },
					     { "1", 1 },   { "0", 0 },	  { 0 } };
	const struct unit *word = unit_named(words, text);

	if (!word)
		return error_set(reader->error, "\"%.64s\" is not yes or no", text);
	store(key, record, word->value);
	return true;
}

static void print_flag(FILE *out, const struct key *key, const void *record)
{
	if (worth_printing(key, record))
		key_print(out, key, "%s", fetch(key, record) ? "yes" : "no");
}

static bool parse_confinement(struct reader *reader, const struct key *key, void *record,
			      char *text)
{
	struct listener_config *listener = record;

	listener->confined = true;
	return parse_number(reader, key, record, text);
}

static void print_confinement(FILE *out, const struct key *key, const void *record)
{
	const struct listener_config *listener = record;

	if (listener->confined)
		key_print(out, key, "%u", listener->partition);
}

const struct value_type number_type = { parse_number, print_number, false };
const struct value_type word_type = { parse_word, print_word, false };
const struct value_type flag_type = { parse_flag, print_flag, false };
const struct value_type confinement_type = { parse_confinement, print_confinement, false };
