/*
 * Weighted sharing, by self-clocked fair queueing. It divides a port between partitions, a priority
 * between waiting rooms, and a room between its connections and classes. Only those with something
 * to send are in a set.
 */
#pragma once

#include <stdbool.h>

#include "qos/heap.h"

enum { WEIGHT_WHOLE = 1 << 16 }; /* GSMP's weights are fractions of this */

struct fair_member {
	struct heap_node node;
	uint32_t weight;
	uint16_t debt;	 /* cells that it must pay for when it next joins */
	bool takes_rest; /* it also gets an equal part of what the weights leave of the whole */
	bool joined;
};

struct fair_set {
	struct heap heap;
	uint64_t clock;
	uint64_t weights;
	uint32_t whole;
	uint32_t rest_takers;
};

void fair_join(struct fair_set *set, struct fair_member *member);
void fair_leave(struct fair_set *set, struct fair_member *member);

/* The member may be in the set or out of it. */
void fair_set_weight(struct fair_set *set, struct fair_member *member, uint32_t weight,
		     bool takes_rest);

/* Those in the set start afresh, since what a cell costs them may change a great deal. */
void fair_set_whole(struct fair_set *set, uint32_t whole);

/* Charges a member for what it sent. It leaves the set unless it has more. */
void fair_charge(struct fair_set *set, struct fair_member *member, uint16_t cells, bool has_more);

/* Whose turn it is, or NULL. */
static inline struct fair_member *fair_first(const struct fair_set *set)
{
	return (struct fair_member *)set->heap.least;
}
