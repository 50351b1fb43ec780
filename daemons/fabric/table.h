/*
 * The connection table. Each port maps its input labels to connections, and its output labels to
 * the branches that leave by them. Both maps are ordered, and take constant time.
 */
#pragma once

#include "branch_set.h"
#include "model/branch.h"
#include "port.h"
#include "qos/flow.h"

/* There may be millions, so it is packed. The cell path reads no further than `key`. */
struct branch {
	struct flow flow;
	struct share *share; /* of its output port */
	uint32_t key;
	uint32_t cross_connect;
	struct connection *connection;
	uint64_t earlier_cells; /* sent before its flow began to count */
	uint64_t id : 56;
	bool in_file : 1; /* a mark that pvcs_prune() sets and clears */

	/* Its struct service: see branch_service(). */
	bool mark_congestion : 1;
	enum service_kind service_kind : 3;
	union {
		struct flow_spec *spec; /* for SERVICE_FLOW */
		uint32_t service_id;
	};
};

struct connection {
	struct branch_set branches; /* by output label */
	struct policer *policer;    /* NULL for none; qos/ sets it */
	struct share *share;
	uint64_t cells, frames;
	uint32_t key;
	enum origin origin;

	/* Room for one of its branches, which spares most cells a cache miss. Zero while unused. */
	struct branch inner;
};

#define BRANCH_ID_MAX ((UINT64_C(1) << 56) - 1)

enum { KEY_CHANNEL = 1 << 16, KEY_VPI_SHIFT = 17 };

/* Keys are in the order of label_compare(). */
static inline uint32_t label_key(struct label label)
{
	return (uint32_t)label.vpi << KEY_VPI_SHIFT | (label.path ? 0U : KEY_CHANNEL | label.vci);
}

static inline struct label key_label(uint32_t port, uint32_t key)
{
	return (struct label){ port, (uint16_t)(key >> KEY_VPI_SHIFT), (uint16_t)key,
			       !(key & KEY_CHANNEL) };
}

static inline struct label connection_label(const struct connection *connection)
{
	return key_label(connection->share->port->number, connection->key);
}

static inline struct label branch_label(const struct branch *branch)
{
	return key_label(branch->share->port->number, branch->key);
}

static inline uint64_t branch_lifetime_cells(const struct branch *branch)
{
	return branch->earlier_cells + branch->flow.counts.cells;
}

static inline enum side other_side(enum side side)
{
	return side == SIDE_IN ? SIDE_OUT : SIDE_IN;
}

static inline struct label branch_end(const struct branch *branch, enum side side)
{
	return side == SIDE_IN ? connection_label(branch->connection) : branch_label(branch);
}

/* In a set ordered by one side's labels: how many come before this one, or also on it. */
size_t branch_rank(struct branch_set set, enum side side, struct label label, bool after);

/* Each returns NULL if there is none. A channel label does not find a path. */
struct connection *connection_find(const struct fabric *fabric, struct label in);
struct branch *connection_branch(const struct connection *connection, struct label out);
struct branch *branch_find(const struct fabric *fabric, struct label in, struct label out);

/* The branches that leave by a label, by input label. */
struct branch_set output_branches(const struct fabric *fabric, struct label out);

/*
 * The first branch at or after the pair, or with `after` strictly after it. On SIDE_IN the order is
 * by input and then output, and `lead` is the input. On SIDE_OUT it is the reverse.
 */
struct branch *branch_seek(const struct fabric *fabric, enum side side, struct label lead,
			   struct label other, bool after);

/* Something on the other kind of label in the same VPI: a channel for a path, or the path. */
void *label_clash(const struct trie *map, struct label label);
struct branch *branch_clashing(const struct fabric *fabric, enum side side, struct label label);

/* Where a connection keeps the counts of a branch or a policer that it is losing. */
struct traffic *connection_earlier(struct connection *connection);

/* The same, or NULL if it has lost none. */
static inline struct traffic *connection_find_earlier(const struct connection *connection)
{
	return trie_get(&connection->share->port->earlier, connection->key);
}

/* Cells that a branch's output label sent for merged inputs which have since left it. */
uint64_t output_departed(const struct branch *branch);
void output_set_departed(const struct branch *branch, uint64_t cells);

void branch_service(const struct branch *branch, struct service *service);
void branch_describe(const struct branch *branch, struct branch_state *state);

/* Makes, changes or removes a branch to match a ROW_BRANCH. */
void branch_install(struct fabric *fabric, const struct branch_state *before,
		    const struct branch_state *after);

/* A cross-connect index above MAX_MANAGER_INDEX that no branch has. */
uint32_t table_free_index(const struct fabric *fabric);

/* A place in one side's order, that no deletion disturbs. Zero is before the first input. */
struct branch_walk {
	enum side side;
	struct label lead, other;
	bool started;
};

struct branch *branch_next(const struct fabric *fabric, struct branch_walk *walk);

void table_init(struct fabric *fabric);

/* Sets a label in one of a port's three maps. The port counts it as a link while any has it. */
void table_set_label(struct port *port, struct trie *map, uint32_t key, void *value);
