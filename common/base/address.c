#include "base/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { MAC_BYTES = 6 };

static bool resolve(const char *host, int flags, struct address *address, struct error *error)
{
	struct addrinfo hints = { .ai_socktype = SOCK_DGRAM, .ai_flags = flags }, *found, *best;
	int status = getaddrinfo(host, NULL, &hints, &found);

	if (status)
		return error_set(error, "cannot resolve \"%s\": %s", host, gai_strerror(status));
	for (best = found; best->ai_family != AF_INET && best->ai_next;)
		best = best->ai_next;
	if (best->ai_family != AF_INET)
		best = found;
	memset(address, 0, sizeof(*address));
	memcpy(address, best->ai_addr, MIN(best->ai_addrlen, sizeof(*address)));
	freeaddrinfo(found);
	return true;
}

/* The resolver would read 192.168.1 as 192.168.0.1, and 127.0.0.010 as 127.0.0.8. */
static bool is_misleading(const char *host)
{
	struct in_addr ignored;

	return inet_aton(host, &ignored) && inet_pton(AF_INET, host, &ignored) != 1;
}

bool address_parse(const char *text, struct address *address, struct error *error)
{
	const char *colon = strrchr(text, ':');
	size_t length = colon ? (size_t)(colon - text) : 0;
	bool bracketed = length > 2 && text[0] == '[' && text[length - 1] == ']';
	char host[NI_MAXHOST];
	uint64_t port;

	if (!length || length >= sizeof(host) || (!bracketed && memchr(text, ':', length)))
		return error_set(
			error, "\"%s\" is not an address like 127.0.0.1:6068 or [::1]:6068", text);
	if (!text_to_number(colon + 1, 1, UINT16_MAX, &port))
		return error_set(error, "\"%s\" needs a port from 1 to 65535", text);
	text_copy(host, length + 1 - (bracketed ? 2 : 0), text + bracketed);
	if (is_misleading(host))
		return error_set(error, "\"%s\" is not four decimal numbers without leading zeros",
				 host);
	if (!resolve(host, bracketed ? AI_NUMERICHOST : 0, address, error))
		return false;
	if (address->any.sa_family == AF_INET)
		address->v4.sin_port = htons((uint16_t)port);
	else
		address->v6.sin6_port = htons((uint16_t)port);
	return true;
}

/* The host part's bytes and their number. */
static const uint8_t *host_bytes(const struct address *address, size_t *size)
{
	const struct in6_addr *v6 = &address->v6.sin6_addr;

	*size = sizeof(struct in_addr);
	if (address->any.sa_family != AF_INET6)
		return (const uint8_t *)&address->v4.sin_addr;
	if (IN6_IS_ADDR_V4MAPPED(v6))
		return v6->s6_addr + sizeof(*v6) - *size;
	*size = sizeof(*v6);
	return v6->s6_addr;
}

bool network_parse(const char *text, struct network *network, struct error *error)
{
	size_t length = strcspn(text, "/"), size;
	char host[INET6_ADDRSTRLEN];
	struct in6_addr strict;
	uint64_t prefix;

	text_copy(host, MIN(length + 1, sizeof(host)), text);
	if (length >= sizeof(host) ||
	    inet_pton(strchr(host, ':') ? AF_INET6 : AF_INET, host, &strict) != 1 ||
	    !resolve(host, AI_NUMERICHOST, &network->base, error))
		return error_set(error, "\"%s\" is not a network like 192.0.2.0/24", text);
	host_bytes(&network->base, &size);
	prefix = 8 * size;
	if (text[length] && !text_to_number(text + length + 1, 0, 8 * size, &prefix))
		return error_set(error, "\"%s\" needs a prefix from 0 to %zu", text, 8 * size);
	network->prefix = (unsigned int)prefix;
	return true;
}

bool network_contains(const struct network *network, const struct address *address)
{
	size_t base_size, size, whole = network->prefix / 8;
	const uint8_t *base = host_bytes(&network->base, &base_size);
	const uint8_t *host = host_bytes(address, &size);
	unsigned int rest = network->prefix % 8;

	if (size != base_size || memcmp(base, host, whole) != 0)
		return false;
	return !rest || (base[whole] ^ host[whole]) >> (8 - rest) == 0;
}

bool address_is_loopback(const struct address *address)
{
	size_t size;
	const uint8_t *host = host_bytes(address, &size);

	if (size == sizeof(struct in_addr))
		return host[0] == IN_LOOPBACKNET;
	return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
}

bool address_is_set(const struct address *address)
{
	return address->any.sa_family != AF_UNSPEC;
}

bool address_equal(const struct address *a, const struct address *b)
{
	size_t a_size, b_size;
	const uint8_t *a_host = host_bytes(a, &a_size), *b_host = host_bytes(b, &b_size);

	return a_size == b_size && address_port(a) == address_port(b) &&
	       memcmp(a_host, b_host, a_size) == 0;
}

socklen_t address_size(const struct address *address)
{
	return address->any.sa_family == AF_INET6 ? sizeof(address->v6) : sizeof(address->v4);
}

uint16_t address_port(const struct address *address)
{
	bool v6 = address->any.sa_family == AF_INET6;

	return ntohs(v6 ? address->v6.sin6_port : address->v4.sin_port);
}

/* Returns whether the host is written in IPv6's form. */
static bool format_host(const struct address *address, char out[INET6_ADDRSTRLEN])
{
	size_t size;
	const uint8_t *host = host_bytes(address, &size);
	bool v6 = size == sizeof(struct in6_addr);

	inet_ntop(v6 ? AF_INET6 : AF_INET, host, out, INET6_ADDRSTRLEN);
	return v6;
}

struct address_text address_format(const struct address *address)
{
	struct address_text out;
	char host[INET6_ADDRSTRLEN];
	bool v6 = format_host(address, host);

	snprintf(out.text, sizeof(out.text), v6 ? "[%s]:%u" : "%s:%u", host, address_port(address));
	return out;
}

struct address_text network_format(const struct network *network)
{
	struct address_text out;

	format_host(&network->base, out.text);
	text_append(out.text, sizeof(out.text), "/%u", network->prefix);
	return out;
}

bool mac_parse(const char *text, uint64_t *mac)
{
	*mac = 0;
	for (int i = 0; i < MAC_BYTES; i++, text += 3) {
		if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
			return false;
		if (i == MAC_BYTES - 1 ? text[2] != '\0' : text[2] != ':' && text[2] != '-')
			return false;
		*mac = *mac << 8 | strtoul((char[]){ text[0], text[1], '\0' }, NULL, 16);
	}
	return true;
}

struct address_text mac_format(uint64_t mac)
{
	struct address_text out = { "" };

	for (int i = MAC_BYTES - 1; i >= 0; i--)
		text_append(out.text, sizeof(out.text), i ? "%02x:" : "%02x",
			    (unsigned int)(mac >> 8 * i) & 0xff);
	return out;
}
