/* Ports, and the share that each partition has of one. */
#pragma once

#include "cells/link.h"
#include "fabric.h"
#include "plan.h"

/* Cells with an unknown label that no event has recorded yet. */
struct strays {
	uint64_t count;
	uint16_t vpi, vci; /* of the first */
	uint32_t sequence; /* likewise */
	mono_time quiet_until;
};

/* A port within a partition. Partition 0's share stands for the physical port too. */
struct share {
	struct port *port;
	struct port_state state;
	bool open;	       /* this partition has not taken it down */
	bool sends;	       /* it is open, and the port has somewhere to send cells */
	struct traffic input;  /* the output counts are the engine's */
	struct qos_share *qos; /* what qos/ keeps for it */

	uint32_t event_sequence;
	uint8_t event_flags;
	struct strays strays;
	uint32_t connections;
};

struct port {
	uint32_t number;
	struct plan plan;
	struct link *link;
	struct trie inputs;   /* label_key() to struct connection */
	struct trie outputs;  /* label_key() to the branches that leave by it; see table.h */
	struct trie earlier;  /* label_key() to what connection_earlier() keeps */
	struct trie unmerged; /* label_key() to what output_departed() returns */
	struct share *shares[MAX_PARTITIONS];
	struct outlet *output; /* the engine's waiting rooms and pacer */

	struct trie ranges;	 /* struct range_state, by range_key() */
	struct trie provisioned; /* what provision/ keeps for a label, by label_key() */
	uint32_t channel_links, path_links;
	wall_time counting_since;
	struct traffic departed;  /* what the partitions that have left it counted */
	wall_time loopback_stamp; /* the stored time that loopback_ends was worked out from */
	mono_time loopback_ends, last_heard, next_keepalive;

	/* The cell path's. */
	bool hears, echoes, loops; /* takes cells from its link; sends them back; takes its own */
	struct list busy;	   /* linked while it has cells to send */
	struct buf looped;
	mono_time capture_until;
	uint64_t captured;
	size_t batched;
	uint8_t batch[LINK_BATCH][CELL_SIZE];
};

static inline uint32_t range_key(bool vpis, uint16_t vpi)
{
	return vpis ? 0 : vpi + 1U;
}

/* A port begins with no share: a ROW_PORT makes each. */
struct port *port_create(struct fabric *fabric, uint32_t number);
void port_destroy(struct fabric *fabric, struct port *port);

/* Each returns NULL if there is none. port_after(fabric, 0) is the first port. */
struct port *port_find(const struct fabric *fabric, uint32_t number);
struct port *port_after(const struct fabric *fabric, uint32_t number);
struct share *share_find(const struct fabric *fabric, uint32_t port, uint8_t partition);
struct share *share_from(const struct port *port, unsigned int partition);

#define PORTS_FOR_EACH(each, fabric)                               \
	for (struct port * (each) = port_after(fabric, 0); (each); \
	     (each) = port_after(fabric, (each)->number))
#define SHARES_FOR_EACH(each, port)                               \
	for (struct share * (each) = share_from(port, 0); (each); \
	     (each) = share_from(port, (each)->state.partition + 1U))

/* Makes, changes or removes a share to match a ROW_PORT. */
void port_install(struct fabric *fabric, const struct port_state *before,
		  const struct port_state *after);

/* Likewise for a ROW_RANGE. */
void range_install(struct fabric *fabric, const struct range_state *before,
		   const struct range_state *after);

/* The VPIs that partition 0's controllers may use for inputs, with the VCIs of one of them. */
struct label_range port_range(const struct port *port, uint16_t vpi);

/* Brings the cell path into line with the ports' stored state, once changes to it are final. */
void ports_settle(struct fabric *fabric);

/* Cells/s in force, or RATE_UNLIMITED. */
uint32_t port_transmit_rate(const struct port *port);

/* A share's own status, unless the physical port is out of service. */
enum port_status share_status(const struct share *share);

/* With `whole`, the counts are those of all partitions together. */
void share_describe(const struct share *share, bool whole, struct port_info *info);
