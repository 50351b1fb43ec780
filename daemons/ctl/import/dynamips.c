/*
 * A Dynamips ATM switch file. Its lines are IF:name:udp:lport:rhost:rport, VP:in:vpi:out:vpi and
 * VC:in:vpi:vci:out:vpi:vci. Each connection is one-way. Ports are numbered in the order of IF
 * lines.
 */
#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "import/import.h"
#include "textfile/words.h"

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"

enum line_kind { LINE_IF, LINE_VP, LINE_VC };

static const char *const kinds[] = { "IF", "VP", "VC" };
static const struct names kind_names = { kinds, ARRAY_SIZE(kinds) };

static const char *const link_types[] = { "udp",     "unix",	  "tap",     "vde",  "tcp_cli",
					  "tcp_ser", "linux_eth", "gen_eth", "null", "mcast" };
static const struct names link_type_names = { link_types, ARRAY_SIZE(link_types) };

static const char *next_field(char **line)
{
	return *line ? words_trim(strsep(line, ":")) : "";
}

static int find_word(const struct names *names, const char *what, const char *word,
		     struct error *error)
{
	struct suggestion suggestion = { .word = word };

	suggestion_offer_names(&suggestion, names);
	error_set(error, "\"%.64s\" is not %s%s", word, what, suggestion_format(&suggestion).text);
	return names_find(names, word);
}

static const struct import_port *port_named(const struct import *import, const char *name)
{
	for (size_t i = 0; i < import->n_ports; i++)
		if (strcasecmp(import->ports[i].name, name) == 0)
			return &import->ports[i];
	return NULL;
}

static bool read_udp_port(const char *text, uint16_t *udp_port, struct error *error)
{
	uint64_t number;

	if (!text_to_number(text, 1, UINT16_MAX, &number))
		return error_set(error, "\"%.64s\" is not a UDP port from 1 to 65535", text);
	*udp_port = (uint16_t)number;
	return true;
}

static bool read_host(char *text, struct import_port *port, struct error *error)
{
	size_t length = strlen(text);
	struct in6_addr v6;

	if (length > 2 && text[0] == '[' && text[length - 1] == ']') {
		text[length - 1] = '\0';
		text++;
	}
	if (inet_pton(AF_INET6, text, &v6) != 1 &&
	    (!length || length > IMPORT_MAX_HOST || text[strspn(text, HOST_CHARACTERS)]))
		return error_set(error, "\"%.64s\" is not a host's name or address", text);
	text_copy(port->host, sizeof(port->host), text);
	return true;
}

/* The host may be an IPv6 address, so it reaches to the last colon. */
static bool read_udp(struct import *import, struct import_port *port, char *line)
{
	const char *local = next_field(&line);
	char *colon = line ? strrchr(line, ':') : NULL;

	if (!colon)
		return error_set(import->error, "write IF:NAME:udp:LOCAL_PORT:HOST:REMOTE_PORT");
	*colon = '\0';
	if (!read_udp_port(local, &port->local, import->error) ||
	    !read_host(words_trim(line), port, import->error) ||
	    !read_udp_port(words_trim(colon + 1), &port->remote, import->error))
		return false;
	for (const struct import_port *other = import->ports; other < port; other++)
		if (other->local == port->local)
			return error_set(import->error, "UDP port %u is already taken on line %u",
					 port->local, other->line);
	return true;
}

static bool read_interface(struct import *import, char *line)
{
	const char *name = next_field(&line), *type = next_field(&line);
	const struct import_port *earlier = port_named(import, name);
	struct import_port *port;

	if (!*name || strlen(name) > MAX_ALIAS)
		return error_set(import->error, "an interface's name has 1 to %d bytes", MAX_ALIAS);
	if (earlier)
		return error_set(import->error, "interface %s is already on line %u", name,
				 earlier->line);
	port = import_port(import, (uint32_t)import->n_ports + 1);
	if (!port)
		return false;
	port->name = xstrdup(name);
	port->line = import->file->line;
	if (find_word(&link_type_names, "a kind of link", type, import->error) < 0)
		return false;
	if (strcasecmp(type, "udp") == 0)
		return read_udp(import, port, line);
	import_note(import, "%s was a %s link; as port %u it is UDP on loopback", name, type,
		    port->number);
	return true;
}

static bool unknown_interface(const struct import *import, const char *name)
{
	struct suggestion suggestion = { .word = name };

	for (size_t i = 0; i < import->n_ports; i++)
		suggestion_offer(&suggestion, import->ports[i].name);
	return error_set(import->error, "no IF line above this one names \"%.64s\"%s", name,
			 suggestion_format(&suggestion).text);
}

static bool wrong_shape(const struct import *import, bool path)
{
	return error_set(import->error, "write %s, with numbers for the labels",
			 path ? "VP:IN:VPI:OUT:VPI" : "VC:IN:VPI:VCI:OUT:VPI:VCI");
}

static bool read_end(const struct import *import, char **line, bool path, uint64_t parts[3])
{
	const char *name = next_field(line);
	const struct import_port *port = port_named(import, name);

	for (int i = 1; i < (path ? 2 : 3); i++)
		if (!text_to_number(next_field(line), 0, UINT64_MAX, &parts[i]))
			return wrong_shape(import, path);
	if (!port)
		return unknown_interface(import, name);
	parts[0] = port->number;
	return true;
}

static bool read_connection(struct import *import, char *line, bool path)
{
	uint64_t from[3] = { 0 }, to[3] = { 0 };
	struct label in, out;

	if (!read_end(import, &line, path, from) || !read_end(import, &line, path, to))
		return false;
	if (line)
		return wrong_shape(import, path);
	if (import_label(import, from, path, &in) && import_label(import, to, path, &out))
		import_branch(import, in, out);
	return true;
}

static bool read_line(struct import *import, char *line)
{
	int kind = find_word(&kind_names, "the IF, VP or VC that starts a Dynamips switch's lines",
			     next_field(&line), import->error);

	if (kind < 0)
		return false;
	return kind == LINE_IF ? read_interface(import, line)
			       : read_connection(import, line, kind == LINE_VP);
}

bool dynamips_read(struct import *import)
{
	import->source = "a Dynamips ATM switch file";
	for (char *line; (line = textfile_line(import->file));) {
		line[strcspn(line, "#;")] = '\0';
		if (*line && !read_line(import, line))
			return textfile_blame(import->file, import->error);
	}
	return import->n_ports ||
	       error_set(import->error, "%s is neither a GNS3 project nor a switch with an IF line",
			 import->file->name);
}
