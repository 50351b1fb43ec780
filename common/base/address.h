/* IPv4 and IPv6 socket addresses and networks, and 48-bit MAC addresses. */
#pragma once

#include <netinet/in.h>
#include <stdint.h>

#include "base/error.h"

/* Zero is "no address". */
struct address {
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	};
};

struct network {
	struct address base;
	unsigned int prefix;
};

struct address_text {
	char text[64];
};

/* Reads 127.0.0.1:6068, [::1]:6068 or host:6068. A name with both kinds of address gives IPv4. */
bool address_parse(const char *text, struct address *address, struct error *error);

/* Reads 192.0.2.0/24, 2001:db8::/32, or one numeric address. */
bool network_parse(const char *text, struct network *network, struct error *error);

/* An IPv4 address mapped into IPv6 counts as that IPv4 address. */
bool network_contains(const struct network *network, const struct address *address);
bool address_is_loopback(const struct address *address);

bool address_is_set(const struct address *address);
bool address_equal(const struct address *a, const struct address *b);
socklen_t address_size(const struct address *address);
uint16_t address_port(const struct address *address);
struct address_text address_format(const struct address *address);
struct address_text network_format(const struct network *network);

/* A MAC address, or a GSMP name, is held in the low 48 bits: 02:00:00:00:00:01. */
bool mac_parse(const char *text, uint64_t *mac);
struct address_text mac_format(uint64_t mac);
