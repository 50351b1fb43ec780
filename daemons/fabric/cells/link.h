/*
 * A port's cable: a UDP socket that carries one cell in each datagram. Where the kernel can, cells
 * cross into it and out of it many at a time (UDP GSO and GRO), and the wire looks the same.
 */
#pragma once

#include "atm/cell.h"
#include "config/config.h"

enum {
	LINK_BATCH = 64, /* datagrams in one read, and cells in one write */
	LINK_SLOT = 8192,
};

struct link {
	int fd;
	struct address local;
	bool segments;	  /* the kernel cuts one write into cells */
	uint32_t dropped; /* the kernel's count of what did not fit its buffer */
	mono_time last_arrival;
};

/* Cells that arrived together. */
struct arrival {
	const uint8_t *cells;
	size_t count;
	mono_time time; /* when the kernel received them, however late they are read */
};

/* What one read brought. It lasts until the next read, from any link. */
struct delivery {
	struct arrival arrivals[LINK_BATCH];
	size_t count;
	uint64_t bad_datagrams;
	mono_time now;
	int64_t wall_ns; /* the same moment, in nanoseconds since 1970 */
};

/* Binds the port's local address, and connects. */
struct link *link_open(const struct port_config *config, struct error *error);
void link_close(struct link *link);

/* Whether link_connect() would succeed. */
bool link_can_connect(const struct port_config *config, struct error *error);

/* From now on it sends to the port's remote address, and hears no other. */
bool link_connect(struct link *link, const struct port_config *config, struct error *error);

/* Reads without waiting. Returns true if there may be more. */
bool link_read(struct link *link, struct delivery *delivery);

/* How many datagrams the kernel has had no room for since this was last asked. */
uint32_t link_overflows(struct link *link);

/* Sends up to LINK_BATCH cells without waiting. Returns how many the kernel took. */
size_t link_write(struct link *link, const uint8_t *cells, size_t count);
