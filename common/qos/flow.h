/* A flow is one branch's way through its output port: regulator, waiting room and counters. */
#pragma once

#include "qos/outlet.h"
#include "qos/regulator.h"

struct flow_setup {
	struct room *room;	  /* NULL for a member of a class that has its own */
	struct room *excess_room; /* or NULL */
	struct qos_class *class;  /* or NULL; its regulator replaces the next */
	struct regulator_spec regulator;
	uint16_t weight;
	bool path; /* its cells form no frames */
	bool selective_discard, packet_discard, mark_congestion;
};

/* What only a flow with a regulator or a class needs. */
struct route {
	struct room *room, *excess_room;
	struct qos_class *class;
	struct regulator regulator;
	bool frame_is_excess;
	bool mid_frame;	  /* at the regulator, which is ahead of the room when it shapes */
	uint16_t dropped; /* cells of the frame that is being discarded there */
};

/* Zero, then flow_configure(). */
struct flow {
	union {
		struct room *room;
		struct route *route; /* if `routed` */
	};
	uint16_t backlog; /* its place in the outlet's pool, from 1; 0 if no cell waits */
	uint16_t dropped; /* cells of the frame that is being discarded */
	uint16_t weight;
	bool mid_frame;
	bool routed : 1;
	bool path : 1;
	bool selective_discard : 1;
	bool packet_discard : 1;
	bool mark_congestion : 1;
	struct output_counts counts;
};

/* Sets or changes everything but the share. Cells that wait keep their order. */
void flow_configure(struct flow *flow, const struct flow_setup *setup, struct shapers *shapers);

/* Whole frames and cells in waiting rooms still leave. What else waits is discarded and counted. */
void flow_destroy(struct flow *flow);

/* Must follow a copy of the flow to a new address. The old copy is then dead. */
void flow_moved(struct flow *flow);

/* Counts a cell that is not offered, as for want of a line. */
void flow_count_discard(struct flow *flow);

/* flow_offer() without its fast path. It never lets the caller send the cell. */
void flow_enqueue(struct flow *flow, uint32_t header, const uint8_t *payload,
		  const struct moment *at);

/* Where its conforming cells go. */
static inline struct room *flow_room(const struct flow *flow)
{
	if (!flow->routed)
		return flow->room;
	return flow->route->room ? flow->route->room : flow->route->class->room;
}

/*
 * Takes a cell with its output header. If it returns true, the cell is counted as sent and the
 * caller must send it now, behind what it has drained. Otherwise it was queued or discarded.
 */
static inline bool flow_offer(struct outlet *outlet, struct flow *flow, uint32_t header,
			      const uint8_t *payload, const struct moment *at)
{
	struct room *room = flow->room;
	bool ends_frame = header_ends_frame(header);

	if (flow->routed || flow->backlog || flow->dropped || room->whole_frames ||
	    outlet_is_ready(outlet) || !pacer_has_credit(&outlet->pacer, at->now)) {
		flow_enqueue(flow, header, payload, at);
		return false;
	}
	pacer_idle_until(&outlet->pacer, at->arrival);
	pacer_charge(&outlet->pacer, at->now);
	if (header_is_user(header))
		flow->mid_frame = !ends_frame;
	flow->counts.cells++;
	flow->counts.frames += ends_frame;
	room->cells++;
	room->share->counts.cells++;
	room->share->counts.frames += ends_frame;
	return true;
}
