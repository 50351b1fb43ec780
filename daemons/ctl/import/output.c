/* Prints an import as a configuration, picking loopback addresses where the source has none. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "import/import.h"
#include "print/quote.h"

/* The first switch gets the built-in switch's addresses. */
enum { FIRST_LOCAL = 10001, FIRST_REMOTE = 20001, FIRST_GSMP = 6068, FIRST_SNMP = 1161 };

static bool is_taken(const struct import *import, unsigned int udp_port)
{
	for (size_t i = 0; i < import->n_ports; i++)
		if (import->ports[i].local == udp_port || import->ports[i].remote == udp_port)
			return true;
	return false;
}

static uint16_t first_free(const struct import *import, size_t udp_port)
{
	while (is_taken(import, (unsigned int)udp_port))
		udp_port++;
	return (uint16_t)udp_port;
}

static int compare_ports(const void *left, const void *right)
{
	const struct import_port *a = left, *b = right;

	return (a->number > b->number) - (a->number < b->number);
}

static void pick_addresses(struct import *import)
{
	qsort(import->ports, import->n_ports, sizeof(*import->ports), compare_ports);
	for (size_t i = 0; i < import->n_ports; i++) {
		struct import_port *port = &import->ports[i];
		size_t offset = (size_t)import->place * MAX_PORTS + i;

		if (!port->local) {
			port->local = first_free(import, FIRST_LOCAL + offset);
			port->remote = first_free(import, FIRST_REMOTE + offset);
		}
	}
}

/* Dynamips listens on every address. Loopback is enough for a far end on this host. */
static const char *local_host(const char *far_end)
{
	struct in6_addr v6;
	struct in_addr v4;

	if (inet_pton(AF_INET6, far_end, &v6) == 1)
		return IN6_IS_ADDR_LOOPBACK(&v6) ? "[::1]" : "[::]";
	if (inet_aton(far_end, &v4) && ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET)
		return "127.0.0.1";
	return strcasecmp(far_end, "localhost") == 0 ? "127.0.0.1" : "0.0.0.0";
}

static void print_port(const struct import_port *port, FILE *out)
{
	const char *host = *port->host ? port->host : "127.0.0.1";
	struct buf name = { 0 };

	fprintf(out, "\n[port %u]", port->number);
	if (port->name) {
		quote_terminal(&name, port->name);
		buf_put_zeros(&name, 1);
		fprintf(out, " ; %s", (char *)name.data);
		buf_free(&name);
	}
	fprintf(out, "\nlocal = %s:%u\n", local_host(host), port->local);
	fprintf(out, strchr(host, ':') ? "remote = [%s]:%u\n" : "remote = %s:%u\n", host,
		port->remote);
}

/* A branch and its reverse make one line, unless either is a part of a merge. */
static void print_branch(const struct import *import, const struct import_branch *branch, FILE *out)
{
	const struct import_branch *reverse = import_reverse(import, branch);
	bool paired = reverse && reverse != branch && !reverse->merged && !branch->merged;

	if (!paired || branch < reverse)
		fprintf(out, "pvc = %s %s%s\n", label_format(branch->in).text,
			label_format(branch->out).text, paired ? "" : " one-way");
}

void import_print(struct import *import, FILE *out)
{
	pick_addresses(import);
	fprintf(out, "; Imported from %s.\n", import->source);
	if (import->notes.size)
		fwrite(import->notes.data, 1, import->notes.size, out);
	fprintf(out, "\n[switch]\nname = 02:00:00:00:00:%02x\n", import->place + 1);
	fprintf(out, "\n[gsmp main]\ntcp = 127.0.0.1:%u\n", FIRST_GSMP + import->place);
	fprintf(out, "\n[snmp]\nlisten = 127.0.0.1:%u\n",
		first_free(import, FIRST_SNMP + import->place));
	for (size_t i = 0; i < import->n_ports; i++)
		print_port(&import->ports[i], out);
	fputs("\n[connections]\n", out);
	for (size_t i = 0; i < import->n_branches; i++)
		print_branch(import, &import->branches[i], out);
}
