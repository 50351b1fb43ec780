/* The QoS steps of a trace, in words. */
#include <stdio.h>

#include "commands/trace.h"
#include "qos/state.h"

struct words {
	char text[80];
};

static double rate_of(mono_time increment)
{
	return (double)SECOND / (double)increment;
}

static struct words gcra_words(const struct gcra *gcra)
{
	struct words words;

	snprintf(words.text, sizeof(words.text), "%.7g cells/s and a tolerance of %.7g ms",
		 rate_of(gcra->increment), (double)gcra->limit / MILLISECOND);
	return words;
}

static void trace_policer(struct transaction *transaction, const char *stage,
			  const struct policer *policer)
{
	if (policer->first.increment)
		trace_step(transaction, stage, false, "%s cells beyond %s",
			   policer->tag && policer->all_cells ? "tags" : "discards",
			   gcra_words(&policer->first).text);
	if (policer->second.increment)
		trace_step(transaction, stage, false, "%s %s beyond %s",
			   policer->tag ? "tags" : "discards",
			   policer->all_cells ? "cells" : "CLP=0 cells",
			   gcra_words(&policer->second).text);
}

void service_trace_input(struct transaction *transaction, const struct connection *connection)
{
	const struct policer *policer = connection->policer;
	const struct class_entry *class;

	if (!policer)
		return;
	trace_policer(transaction, "policer", policer);
	if (!policer->next)
		return;
	class = CONTAINER_OF(policer->next, struct class_entry, engine.policer);
	trace_step(transaction, "class", false, "joins QoS class %u", class->state.id);
	trace_policer(transaction, "class policer", policer->next);
}

static void trace_regulator(struct transaction *transaction, struct route *route)
{
	const struct regulator *regulator = route_regulator(route);
	const struct regulator_spec *spec = &regulator->spec;
	const struct room *excess =
		regulator_differentiates(spec) ? route_excess_room(route) : NULL;
	const char *fate = spec->discard ? "is discarded" : spec->tag ? "is tagged" : "passes";
	char room[32] = "";

	if (excess)
		snprintf(room, sizeof(room), ", by way of room %u", excess->state.id);
	if (regulator->increment)
		trace_step(transaction, "regulator", false,
			   "shapes to %.7g cells/s and holds %u cells; the excess %s%s",
			   rate_of(regulator->increment), regulator->depth, excess ? fate : "waits",
			   room);
	else if (spec->function == REGULATOR_POLICING && spec->rate.increment)
		trace_step(transaction, "regulator", false, "polices to %s; the excess %s%s",
			   gcra_words(&regulator->gcra).text, fate, room);
}

void service_trace_output(struct transaction *transaction, const struct branch *branch)
{
	const struct flow *flow = &branch->flow;
	const struct room *room = flow_room(flow);
	const struct room_state *state = &room->state;

	if (flow->routed)
		trace_regulator(transaction, flow->route);
	trace_step(transaction, "waiting room", false,
		   "room %u of port %u, at priority %u, holds %u of %u cells%s%s%s%s%s%s",
		   state->id, branch->share->port->number, state->priority, room->depth,
		   state->size, state->weighted ? "; weighted" : "",
		   state->packet_discard || flow->packet_discard ? "; packet discard" : "",
		   state->frame_scheduling ? "; frame-based scheduling" : "",
		   state->vc_merging ? "; VC merging" : "",
		   flow->selective_discard ? "; selective discard" : "",
		   flow->mark_congestion ? "; marks congestion" : "");
}
