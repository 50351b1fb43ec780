/* The regulator of a branch or a QoS class (RFC 2297 section 9.1), and QoS classes. */
#pragma once

#include "qos/policer.h"
#include "qos/room.h"

/* Every shaper that holds cells. There is one set, since a class can span ports. Zero is empty. */
struct shapers {
	struct heap heap;
	mono_time released_at;
};

struct regulator {
	struct regulator_spec spec;
	struct gcra gcra;
	uint64_t tagged;

	struct shapers *shapers;
	struct heap_node node;
	mono_time increment; /* 0 unless it shapes */
	mono_time next_release;
	struct list backlogs; /* that it holds cells of, served in turn */
	uint32_t depth;
};

struct qos_class {
	struct policer policer; /* the `next` of its connections' policers */
	struct regulator regulator;

	/* Where its members go. NULL if its connections name their own rooms. */
	struct room *room, *excess_room;
	uint16_t weight;
	struct queue *queues[2]; /* in those rooms, while they are weighted */
};

/* A weight applies to a shaper's excess room, and otherwise to the other (section 9.6). */
static inline bool weight_is_for_excess(const struct regulator_spec *spec)
{
	return spec->function == REGULATOR_SHAPING && spec->differentiated;
}

/* Moves the cells that are due into their waiting rooms. Call it before draining the outlets. */
void shapers_release(struct shapers *shapers, mono_time now);

/* When to call that next, or NEVER. */
mono_time shapers_deadline(const struct shapers *shapers);

/* A class must not move in memory. */
void class_init(struct qos_class *class, struct shapers *shapers);

/* Changes any parameter. While it has members, its rooms must stay in the same scheduler. */
void class_configure(struct qos_class *class, const struct class_state *state, struct room *room,
		     struct room *excess_room);

/* No flow may point here. */
void class_destroy(struct qos_class *class);
