#include <stdlib.h>

#include "base/alloc.h"
#include "qos/backlog.h"

_Static_assert(sizeof(struct flow) <= 48, "every branch holds a flow");

/* Held cells and a count of tags outlast the regulator that they came from. */
static bool needs_route(const struct flow *flow, const struct flow_setup *setup)
{
	const struct backlog *backlog = backlog_find(flow);

	return setup->class || setup->regulator.function > REGULATOR_NONE ||
	       (backlog && backlog->held.head) || (flow->routed && flow->route->regulator.tagged);
}

static void set_route(struct flow *flow, const struct flow_setup *setup, struct shapers *shapers)
{
	struct route *route = flow->routed ? flow->route : xcalloc(1, sizeof(*route));

	if (!flow->routed) {
		regulator_init(&route->regulator, shapers);
		route->gate.cells = flow->gate.cells;
	}
	route->room = setup->room;
	route->excess_room = setup->excess_room;
	route->class = setup->class;
	route->class_traffic = setup->class_traffic;
	regulator_configure(&route->regulator, &setup->regulator);
	flow->route = route;
	flow->routed = true;
}

static void drop_route(struct flow *flow, struct room *room)
{
	if (flow->routed && flow->route->gate.closed)
		flow->gate = flow->route->gate;
	if (flow->routed)
		free(flow->route);
	flow->routed = false;
	flow->room = room;
}

void flow_configure(struct flow *flow, const struct flow_setup *setup, struct shapers *shapers)
{
	struct backlog *backlog = backlog_find(flow);

	if (needs_route(flow, setup))
		set_route(flow, setup, shapers);
	else
		drop_route(flow, setup->room);
	flow->weight = setup->weight;
	flow->path = setup->path;
	flow->selective_discard = setup->selective_discard;
	flow->packet_discard = setup->packet_discard;
	flow->mark_congestion = setup->mark_congestion;
	flow->tagged_yield = setup->tagged_yield;
	if (backlog) {
		shaper_transfer(backlog);
		queues_set_weight(backlog->queues, flow->weight, flow_regulation(flow));
	}
}

void flow_destroy(struct flow *flow)
{
	struct backlog *backlog = backlog_find(flow);

	if (backlog) {
		shaper_discard(backlog);
		backlog_abandon(backlog);
		backlog->flow = NULL;
		flow->backlog = 0;
		backlog_settle(backlog);
	}
	drop_route(flow, NULL);
}

void flow_count_discard(struct flow *flow)
{
	flow_count(flow, flow_room(flow)->scheduler, (struct output_counts){ .discards = 1 });
}

void flow_enqueue(struct flow *flow, uint32_t header, const uint8_t *payload,
		  const struct moment *at)
{
	struct outlet *outlet = flow_room(flow)->scheduler->outlet;
	struct stored_cell *cell;
	struct backlog *backlog;

	if (flow->routed)
		shaper_catch_up(route_regulator(flow->route), at->arrival);
	backlog = backlog_open(flow);
	cell = cell_store(outlet, header, payload);

	backlog->scheduler->queued++;
	outlet->out_of_order |= at->arrival < outlet->latest;
	if (!outlet_is_ready(outlet))
		pacer_idle_until(&outlet->pacer, at->arrival);
	if (flow->routed)
		regulate(backlog, cell, at);
	else
		room_enter(flow->room, backlog, cell, at->now);
	backlog_settle(backlog);
}
