/* The regulator's policing function, and QoS classes. */
#include "qos/backlog.h"
#include "qos/contract.h"

void regulator_init(struct regulator *regulator, struct shapers *shapers)
{
	*regulator = (struct regulator){ .shapers = shapers };
	list_init(&regulator->backlogs);
}

void regulator_configure(struct regulator *regulator, const struct regulator_spec *spec)
{
	bool shapes = spec->function == REGULATOR_SHAPING;

	regulator->spec = *spec;
	gcra_configure(&regulator->gcra, &spec->rate);
	shaper_set_increment(regulator, shapes ? (mono_time)spec->rate.increment : 0);
}

void regulator_tag(struct backlog *backlog, struct stored_cell *cell)
{
	struct route *route = backlog->flow->route;

	if (!route_regulator(route)->spec.tag || (cell->header & HEADER_CLP))
		return;
	cell->header |= HEADER_CLP;
	backlog->scheduler->tagged++;
	route->regulator.tagged++;
	if (route->class)
		route->class_traffic->tagged++;
}

/* Where a policed flow's excess cells go. */
static struct room *room_for_excess(const struct flow *flow)
{
	struct room *room = route_excess_room(flow->route);

	return room && regulator_differentiates(flow_regulation(flow)) ? room : flow_room(flow);
}

static bool judges_frames(const struct flow *flow)
{
	return room_sees_frames(flow_room(flow), flow) ||
	       room_sees_frames(room_for_excess(flow), flow);
}

/* Where frames matter, a frame's first cell decides for all, and a conforming one runs up debt. */
static bool is_excess(struct route *route, bool in_frame, const struct moment *at)
{
	struct gcra *gcra = &route_regulator(route)->gcra;
	bool excess =
		in_frame && route->gate.cells ? route->frame_is_excess : !gcra_conforms(gcra, at);

	if (in_frame)
		route->frame_is_excess = excess;
	if (!excess)
		gcra_charge(gcra, at->arrival);
	return excess;
}

static void police(struct backlog *backlog, struct stored_cell *cell, const struct moment *at)
{
	const struct flow *flow = backlog->flow;
	bool in_frame = header_is_user(cell->header) && judges_frames(flow);

	if (!is_excess(flow->route, in_frame, at)) {
		room_enter(flow_room(flow), backlog, cell, at->now);
	} else if (!flow_regulation(flow)->discard || (in_frame && flow->route->gate.cells)) {
		regulator_tag(backlog, cell);
		room_enter(room_for_excess(flow), backlog, cell, at->now);
	} else {
		if (in_frame)
			regulator_lose_frame(backlog);
		backlog_discard(backlog, cell, NULL);
	}
}

bool route_pass(struct flow *flow, uint32_t header, const struct moment *at)
{
	struct route *route = flow->route;
	struct regulator *regulator = route_regulator(route);

	if (regulator->increment || route->gate.closed)
		return false;
	if (regulator->spec.function == REGULATOR_POLICING) {
		if (judges_frames(flow) || !gcra_conforms(&regulator->gcra, at))
			return false;
		gcra_charge(&regulator->gcra, at->arrival);
	}
	gate_advance(&route->gate, header);
	if (route->class) {
		route->class_traffic->out_cells++;
		route->class_traffic->out_frames += header_ends_frame(header);
	}
	return true;
}

void regulate(struct backlog *backlog, struct stored_cell *cell, const struct moment *at)
{
	struct route *route = backlog->flow->route;
	const struct regulator *regulator = route_regulator(route);
	struct room *room = flow_room(backlog->flow);
	uint32_t header = cell->header;

	if (route->gate.closed && header_is_user(header))
		backlog_discard(backlog, cell, NULL);
	else if (regulator->increment || backlog->held.head)
		shape(backlog, cell, at);
	else if (regulator->spec.function == REGULATOR_POLICING)
		police(backlog, cell, at);
	else
		room_enter(room, backlog, cell, at->now);
	gate_pass(&route->gate, room->whole_frames, header);
}

void class_init(struct qos_class *class, struct shapers *shapers)
{
	*class = (struct qos_class){ 0 };
	regulator_init(&class->regulator, shapers);
}

void class_configure(struct qos_class *class, const struct class_state *state, struct room *room,
		     struct room *excess_room)
{
	policer_configure(&class->policer, &state->policer);
	regulator_configure(&class->regulator, &state->regulator);
	class->room = room;
	class->excess_room = excess_room;
	class->weight = state->weight;
	queues_set_weight(class->queues, state->weight, &state->regulator);
}

void class_destroy(struct qos_class *class)
{
	queue_disown(&class->queues[0]);
	queue_disown(&class->queues[1]);
}
