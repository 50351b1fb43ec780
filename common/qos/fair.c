#include "qos/fair.h"

#include "base/util.h"

/* What a cell costs at weight 1. The longest frame still costs far less than 2^63. */
#define CELL_COST (UINT64_C(1) << 46)

static uint64_t cell_cost(const struct fair_set *set, const struct fair_member *member)
{
	uint64_t weight = member->weight;

	if (member->takes_rest && set->weights < set->whole)
		weight += (set->whole - (uint32_t)set->weights) / set->rest_takers;
	return CELL_COST / MAX(weight, 1);
}

void fair_join(struct fair_set *set, struct fair_member *member)
{
	set->weights += member->weight;
	set->rest_takers += member->takes_rest;
	member->joined = true;
	heap_insert(&set->heap, &member->node,
		    set->clock +
			    (fair_first(set) ? (1U + member->debt) * cell_cost(set, member) : 0));
	member->debt = 0;
}

void fair_leave(struct fair_set *set, struct fair_member *member)
{
	heap_remove(&set->heap, &member->node);
	set->weights -= member->weight;
	set->rest_takers -= member->takes_rest;
	member->joined = false;
}

void fair_set_weight(struct fair_set *set, struct fair_member *member, uint32_t weight,
		     bool takes_rest)
{
	bool joined = member->joined;

	if (weight == member->weight && takes_rest == member->takes_rest)
		return;
	if (joined)
		fair_leave(set, member);
	member->weight = weight;
	member->takes_rest = takes_rest;
	if (joined)
		fair_join(set, member);
}

void fair_set_whole(struct fair_set *set, uint32_t whole)
{
	struct heap old = set->heap;

	if (whole == set->whole)
		return;
	set->whole = whole;
	set->heap.least = NULL;
	while (old.least) {
		struct heap_node *node = old.least;

		heap_remove(&old, node);
		heap_insert(&set->heap, node, set->clock);
	}
}

void fair_charge(struct fair_set *set, struct fair_member *member, uint16_t cells, bool has_more)
{
	bool alone = member == fair_first(set) && !member->node.child;

	set->clock = set->heap.least->key;
	if (!has_more) {
		fair_leave(set, member);
		member->debt = alone ? 0 : cells - 1;
	} else if (!alone) {
		heap_remove(&set->heap, &member->node);
		heap_insert(&set->heap, &member->node,
			    member->node.key + cells * cell_cost(set, member));
	}
}
