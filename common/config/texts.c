/* Values that name something outside the switch: texts, paths, interfaces and addresses. */
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "config/reader.h"

static bool is_plain(const struct key *key, const char *text, struct error *error)
{
	for (; *text; text++) {
		if ((unsigned char)*text < ' ' || *text == 0x7f)
			return error_set(error, "it may not hold a tab or a control character");
		if (*text == '"' && !key->secret)
			return error_set(error, "quotes may only stand around the whole value");
	}
	return true;
}

static bool parse_text(struct reader *reader, const struct key *key, void *record, char *text)
{
	if (strlen(text) < key->min || strlen(text) > key->max)
		return error_set(reader->error, "it must be %" PRIu64 " to %" PRIu64 " bytes long",
				 key->min, key->max);
	*(char **)key_field(key, record) = xstrdup(text);
	return is_plain(key, text, reader->error);
}

static void print_text(FILE *out, const struct key *key, const void *record)
{
	const char *text = *(char **)key_field(key, record);

	if (text && key->secret)
		fprintf(out, "; %s is set, and not shown\n", key->name);
	else if (text)
		key_print(out, key, strpbrk(text, "#; ") ? "\"%s\"" : "%s", text);
}

static bool parse_path(struct reader *reader, const struct key *key, void *record, char *text)
{
	char **path = key_field(key, record);

	if (*text == '~')
		return error_set(reader->error, "only a shell knows ~: write the path in full");
	while (strncmp(text, "./", 2) == 0)
		text += 1 + strspn(text + 1, "/");
	*path = *text == '/' ? xstrdup(text) : xasprintf("%s/%s", reader->folder, text);
	for (size_t end = strlen(*path); end > 1 && (*path)[end - 1] == '/';)
		(*path)[--end] = '\0';
	if (strlen(*path) > PATH_MAX - NAME_MAX)
		return error_set(reader->error, "the path is longer than %d bytes",
				 PATH_MAX - NAME_MAX);
	return is_plain(key, text, reader->error);
}

/* A socket's path, or one of Net-SNMP's transports, such as tcp:localhost:705. */
static bool parse_agentx(struct reader *reader, const struct key *key, void *record, char *text)
{
	if (strncmp(text, "unix:", strlen("unix:")) == 0)
		return parse_path(reader, key, record, text + strlen("unix:"));
	if (text[strcspn(text, ":/")] != ':')
		return parse_path(reader, key, record, text);
	*(char **)key_field(key, record) = xstrdup(text);
	return is_plain(key, text, reader->error);
}

static void print_agentx(FILE *out, const struct key *key, const void *record)
{
	const struct config *config = record;

	if (!address_is_set(&config->snmp.listen))
		print_text(out, key, record);
}

static bool parse_interface(struct reader *reader, const struct key *key, void *record, char *text)
{
	if (strlen(text) >= key->size || strpbrk(text, " /"))
		return error_set(reader->error, "\"%.64s\" is not the name of a network interface",
				 text);
	text_copy(key_field(key, record), key->size, text);
	return is_plain(key, text, reader->error);
}

static void print_interface(FILE *out, const struct key *key, const void *record)
{
	const char *name = key_field(key, record);

	if (*name)
		key_print(out, key, "%s", name);
}

static bool parse_mac(struct reader *reader, const struct key *key, void *record, char *text)
{
	uint64_t *mac = key_field(key, record);

	if (!mac_parse(text, mac))
		return error_set(reader->error, "\"%.64s\" is not six bytes like 02:00:00:00:00:01",
				 text);
	return *mac || error_set(reader->error, "all zeros is GSMP's word for an unknown name");
}

static void print_mac(FILE *out, const struct key *key, const void *record)
{
	key_print(out, key, "%s", mac_format(*(uint64_t *)key_field(key, record)).text);
}

static bool parse_address(struct reader *reader, const struct key *key, void *record, char *text)
{
	return address_parse(text, key_field(key, record), reader->error);
}

static void print_address(FILE *out, const struct key *key, const void *record)
{
	const struct address *address = key_field(key, record);

	if (address_is_set(address))
		key_print(out, key, "%s", address_format(address).text);
}

/* Items of a list stand on lines of their own, or apart by blanks or commas. */
static char *next_item(char **text)
{
	*text += strspn(*text, ", \t");
	return **text ? strsep(text, ", \t") : NULL;
}

static bool has_room(size_t count, struct error *error)
{
	return count < MAX_LIST || error_set(error, "more than the limit of %d", MAX_LIST);
}

static bool parse_allow(struct reader *reader, UNUSED const struct key *key, void *record,
			char *text)
{
	struct listener_config *listener = record;

	for (const char *item; text && (item = next_item(&text)); listener->n_allow++) {
		listener->allow = xgrow(listener->allow, listener->n_allow, sizeof(struct network));
		if (!has_room(listener->n_allow, reader->error) ||
		    !network_parse(item, &listener->allow[listener->n_allow], reader->error))
			return false;
	}
	return true;
}

static void print_allow(FILE *out, const struct key *key, const void *record)
{
	const struct listener_config *listener = record;

	for (size_t i = 0; i < listener->n_allow; i++)
		key_print(out, key, "%s", network_format(&listener->allow[i]).text);
}

static bool parse_trap_sink(struct reader *reader, UNUSED const struct key *key, void *record,
			    char *text)
{
	struct snmp_config *snmp = &((struct config *)record)->snmp;

	for (const char *item; text && (item = next_item(&text)); snmp->n_trap_sinks++) {
		snmp->trap_sinks =
			xgrow(snmp->trap_sinks, snmp->n_trap_sinks, sizeof(struct address));
		if (!has_room(snmp->n_trap_sinks, reader->error) ||
		    !address_parse(item, &snmp->trap_sinks[snmp->n_trap_sinks], reader->error))
			return false;
	}
	return true;
}

static void print_trap_sink(FILE *out, const struct key *key, const void *record)
{
	const struct snmp_config *snmp = &((const struct config *)record)->snmp;

	for (size_t i = 0; i < snmp->n_trap_sinks; i++)
		key_print(out, key, "%s", address_format(&snmp->trap_sinks[i]).text);
}

const struct value_type text_type = { parse_text, print_text, true };
const struct value_type path_type = { parse_path, print_text, true };
const struct value_type agentx_type = { parse_agentx, print_agentx, true };
const struct value_type interface_type = { parse_interface, print_interface, false };
const struct value_type mac_type = { parse_mac, print_mac, false };
const struct value_type address_type = { parse_address, print_address, false };
const struct value_type allow_type = { parse_allow, print_allow, false };
const struct value_type trap_sink_type = { parse_trap_sink, print_trap_sink, false };
