/* A flow is one branch's way through its output port: regulator, waiting room and counters. */
#pragma once

#include "qos/outlet.h"
#include "qos/regulator.h"

enum { FRAME_MAX_CELLS = 1366 }; /* of AAL5 */

struct flow_setup {
	struct room *room;	       /* NULL for a member of a class that has its own */
	struct room *excess_room;      /* or NULL */
	struct qos_class *class;       /* or NULL; its regulator replaces the next */
	struct traffic *class_traffic; /* with a class, where the flow is counted for it */
	struct regulator_spec regulator;
	uint16_t weight;
	bool path; /* its cells form no frames */
	bool selective_discard, packet_discard, mark_congestion;
	bool tagged_yield; /* cells with CLP set are discarded as soon as the room is congested */
};

/* How far the frame that is arriving has come. Zero is between frames. */
struct gate {
	uint16_t cells : 14;
	uint16_t closed : 1;   /* the rest of the frame is to be discarded */
	uint16_t owes_end : 1; /* but for its last cell */
};

/* What only a flow with a regulator or a class needs. */
struct route {
	struct room *room, *excess_room;
	struct qos_class *class;
	struct traffic *class_traffic;
	struct regulator regulator;
	bool frame_is_excess;
	struct gate gate; /* at the regulator, which is ahead of the room while it shapes */
};

/* Zero, then flow_configure(). It must not move in memory. */
struct flow {
	union {
		struct room *room;
		struct route *route; /* if `routed` */
	};
	uint16_t backlog; /* its place in the outlet's stock, from 1; 0 if no cell waits */
	struct gate gate; /* at the waiting room */
	uint16_t weight;
	bool routed : 1;
	bool path : 1;
	bool selective_discard : 1;
	bool packet_discard : 1;
	bool mark_congestion : 1;
	bool tagged_yield : 1;
	struct output_counts counts;
};

/* Sets or changes everything but the scheduler. Cells that wait keep their order. */
void flow_configure(struct flow *flow, const struct flow_setup *setup, struct shapers *shapers);

/* Whole frames and cells in waiting rooms still leave. What else waits is discarded and counted. */
void flow_destroy(struct flow *flow);

/* Counts a cell that is not offered, as for want of a line. */
void flow_count_discard(struct flow *flow);

/* flow_offer() without its fast path. It never lets the caller send the cell. */
void flow_enqueue(struct flow *flow, uint32_t header, const uint8_t *payload,
		  const struct moment *at);

/* Cells that never end a frame are taken as frames of the greatest length. */
static inline void gate_advance(struct gate *gate, uint32_t header)
{
	if (header_is_user(header) &&
	    (header_ends_frame(header) || ++gate->cells == FRAME_MAX_CELLS))
		*gate = (struct gate){ 0 };
}

/* The regulator's and the class's part in that fast path. If it returns false, it did nothing. */
bool route_pass(struct flow *flow, uint32_t header, const struct moment *at);

static inline struct regulator *route_regulator(struct route *route)
{
	return route->class ? &route->class->regulator : &route->regulator;
}

/* Or NULL. */
static inline struct room *route_excess_room(const struct route *route)
{
	return route->room ? route->excess_room : route->class->excess_room;
}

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
	struct room *room = flow_room(flow);
	bool ends_frame = header_ends_frame(header);

	/* After a stall, a burst must not take the line from the cells that arrived behind it. */
	outlet->latest = MAX(outlet->latest, at->arrival);
	if (flow->backlog || flow->gate.closed || room->whole_frames || outlet_is_ready(outlet) ||
	    !pacer_has_credit(&outlet->pacer, MIN(at->now, outlet->latest + QOS_CATCH_UP)) ||
	    (flow->routed && !route_pass(flow, header, at))) {
		flow_enqueue(flow, header, payload, at);
		return false;
	}
	pacer_idle_until(&outlet->pacer, at->arrival);
	pacer_charge(&outlet->pacer, at->arrival);
	gate_advance(&flow->gate, header);
	flow->counts.cells++;
	flow->counts.frames += ends_frame;
	room->cells++;
	room->scheduler->counts.cells++;
	room->scheduler->counts.frames += ends_frame;
	return true;
}
