/* The provisioned objects as the fabric holds them. Only this folder uses this header. */
#pragma once

#include "provision/provision.h"

/* The subagent may pass over all links in one answer, to find the next that is not connected. */
enum { MAX_DESCRIPTORS = 65536, MAX_SETTINGS = 65536, MAX_LINKS = 65536 };

/* ATM-TC-MIB's AtmConnCastType. */
enum { CAST_POINT_TO_POINT = 1, CAST_ROOT, CAST_LEAF };

struct descriptor {
	struct descriptor_state state;
	uint32_t users; /* directions of links */
};

/* A descriptor's rate, held for a branch that is not there. */
struct reservation {
	uint32_t descriptor; /* or 0 */
	const struct share *share;
};

/* A virtual link: one of RFC 2515's VCLs or VPLs. */
struct virtual_link {
	struct link_state state;
	struct cross_connect_state *rows; /* that it is an end of; only a root has several */
	size_t n_rows;
	struct reservation reservation;
};

/* A tree carries cells from its root to its leaves only. */
static inline bool carries_from(const struct virtual_link *link)
{
	return link->state.cast_type != CAST_LEAF;
}

/* Each map is a tree of tsearch(3). */
struct provision {
	void *descriptors, *settings;
	void *indexes; /* the cross-connect indexes in use */
	size_t n_descriptors, n_settings, n_links;
};

/* Each returns NULL if there is none. */
struct descriptor *descriptor_find(const struct fabric *fabric, uint32_t index);
struct setting_state *setting_find(const struct fabric *fabric, const struct setting_state *key);
struct virtual_link *virtual_link_find(const struct fabric *fabric, struct label label);
const struct cross_connect_state *cross_connect_find(const struct fabric *fabric, struct label one,
						     struct label other);

bool index_is_used(const struct fabric *fabric, const struct cross_connect_state *row);

/* For cells from one link to the other. Where only one names a descriptor, that one rules. */
uint32_t direction_descriptor(const struct virtual_link *from, const struct virtual_link *to);

/* Makes a row's links hold its rates, or let them go. */
void reservations_install(const struct fabric *fabric, const struct cross_connect_state *row,
			  bool holds);

/* Removes a cross-connect row, and its branches. */
void cross_connect_remove(struct transaction *transaction, struct cross_connect_state row);
