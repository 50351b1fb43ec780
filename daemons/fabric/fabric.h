/* The whole switch. One thread owns all of it. */
#pragma once

#include "base/list.h"
#include "base/slab.h"
#include "base/trie.h"
#include "config/config.h"
#include "qos/regulator.h"
#include "store/store.h"

struct partition {
	uint32_t connections;
};

struct fabric {
	struct config *config; /* replaced by a reload: keep no pointer into it */
	uint32_t boot;
	uint32_t generation;

	struct trie ports;  /* by number */
	bool ports_changed; /* since ports_settle() */
	struct partition partitions[MAX_PARTITIONS];

	struct slab connections, outer_branches;
	size_t n_branches;
	size_t configured_branches;
	struct trie indexes; /* how many branches have each cross-connect index that we gave */
	uint32_t next_index;
	uint64_t last_branch, last_event;

	struct poller *poller;
	struct list busy_ports; /* with cells to send */
	struct shapers shapers;
	struct services *services;
	struct provision *provision;
	struct peers *peers;
	struct server *server;
	struct store *store;
	struct store_status stored; /* as last polled */
	uint64_t last_ticket;
	mono_time next_port_timer; /* no loopback, keepalive or stray cell needs attention sooner */
};

/*
 * Long work calls this often, wherever the tables are whole. It forwards the cells that are waiting
 * if it has not done so lately, sends keepalives and heartbeats, and runs no command.
 */
void fabric_breathe(struct fabric *fabric);

/* For the quick steps of a loop that is nearly always short, and then takes no breath at all. */
static inline void fabric_breathe_at(struct fabric *fabric, size_t step)
{
	if (step % 256 == 255)
		fabric_breathe(fabric);
}
