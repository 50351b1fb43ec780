#include "commands/trace.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "qos/service.h"

void trace_step(struct transaction *transaction, const char *stage, bool drops, const char *format,
		...)
{
	struct record record = { RECORD_STEP, .step.drops = drops };
	va_list args;

	text_copy(record.step.stage, sizeof(record.step.stage), stage);
	va_start(args, format);
	vsnprintf(record.step.text, sizeof(record.step.text), format, args);
	va_end(args);
	transaction_answer(transaction, &record);
}

static void trace_port(struct transaction *transaction, const char *stage, const struct port *port,
		       const char *fate)
{
	const struct port_state *state = &port->shares[0]->state;

	trace_step(transaction, stage, !port->hears && !port->loops, "port %u is %s, line %s%s%s",
		   port->number, names_word(&port_status_names, state->status),
		   names_word(&line_status_names, state->line),
		   state->silent ? " (the far end is silent)" : "", fate);
}

/* Returns false if no cell gets further. */
static bool trace_arrival(struct transaction *transaction, const struct port *port, struct label in)
{
	const char *fate = "";

	if (port->loops)
		fate = ": only cells that it loops back enter";
	else if (port->echoes)
		fate = ": the cell goes straight back to the line";
	trace_port(transaction, "input", port, fate);
	if (!port->hears && !port->loops)
		return false;
	if (in.vpi > plan_max_vpi(&port->plan))
		trace_step(transaction, "header", true, "a UNI header cannot carry VPI %u", in.vpi);
	else if (!in.path && in.vpi == 0 && in.vci == 0)
		trace_step(transaction, "header", true, "VPI 0 with VCI 0 is an idle cell");
	else
		return true;
	return false;
}

static bool trace_partition(struct transaction *transaction, const struct share *share)
{
	trace_step(transaction, "partition", !share->open, "partition %u %s port %u",
		   share->state.partition, share->open ? "has this label on" : "has taken down",
		   share->port->number);
	return share->open;
}

static void trace_branch(struct transaction *transaction, const struct branch *branch)
{
	const struct share *share = branch->share;
	struct label out = branch_label(branch);
	size_t inputs = branch_set_count(output_branches(transaction->fabric, out));

	if (inputs > 1)
		trace_step(transaction, "branch", false, "relabelled %s, where %zu inputs merge",
			   label_format(out).text, inputs);
	else
		trace_step(transaction, "branch", false, "relabelled %s", label_format(out).text);
	if (share->sends)
		service_trace_output(transaction, branch);
	if (share->open || share->state.partition == 0)
		trace_port(transaction, "output", share->port,
			   share->port->loops ? ": the cell returns to its input" : "");
	else
		trace_partition(transaction, share);
}

static void trace_connection(struct transaction *transaction, const struct connection *connection)
{
	struct label in = connection_label(connection);
	size_t count = branch_set_count(connection->branches);

	trace_step(transaction, "connection", false,
		   "%s %s, made by %s, with %zu branch%s; %" PRIu64 " cells so far",
		   in.path ? "path" : "channel", label_format(in).text,
		   names_word(&origin_names, connection->origin), count, count == 1 ? "" : "es",
		   connection->cells);
	service_trace_input(transaction, connection);
	for (size_t i = 0; i < count; i++)
		trace_branch(transaction, branch_set_at(connection->branches, i));
}

enum reason trace(struct transaction *transaction, const struct command *command)
{
	const struct fabric *fabric = transaction->fabric;
	struct label in = command->branch.in, path = { in.port, in.vpi, 0, true };
	const struct port *port = port_find(fabric, in.port);
	const struct connection *connection = connection_find(fabric, in);

	if (!connection)
		connection = connection_find(fabric, path);
	if (!trace_arrival(transaction, port, in) ||
	    !trace_partition(transaction, port->shares[plan_owner(&port->plan, SIDE_IN, in)]))
		return REASON_OK;
	if (connection)
		trace_connection(transaction, connection);
	else if (!in.path && plan_channel(&port->plan, in))
		trace_step(transaction, "connection", false,
			   "a GSMP control channel: its frames go to cellgate-gsmp");
	else if (in.path && label_clash(&port->inputs, in))
		trace_step(
			transaction, "connection", false,
			"%s is no path, but has channels that are switched one by one: trace one, "
			"such as %s",
			label_format(in).text,
			label_format(connection_label(label_clash(&port->inputs, in))).text);
	else
		trace_step(transaction, "connection", true,
			   "no connection arrives on %s: the cell counts as an unknown label",
			   label_format(in).text);
	return REASON_OK;
}
