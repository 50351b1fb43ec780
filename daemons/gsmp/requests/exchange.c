/* What all requests share: the checks of the header, refusals, and the choice of a handler. */
#include "requests/exchange.h"

#include <stdlib.h>
#include <string.h>

static const struct handler *const handlers[GSMP_DELETE_BRANCH + 1] = {
	[GSMP_ADD_BRANCH] = &add_branch_handler,
	[GSMP_ADD_PATH_BRANCH] = &add_branch_handler,
	[GSMP_MOVE_BRANCH] = &move_branch_handler,
	[GSMP_MOVE_PATH_BRANCH] = &move_branch_handler,
	[GSMP_DELETE_BRANCH] = &delete_branch_handler,
	[GSMP_DELETE_BRANCHES] = &delete_branches_handler,
	[GSMP_DELETE_TREE] = &delete_tree_handler,
	[GSMP_VERIFY_TREE] = &verify_tree_handler,
	[GSMP_DELETE_ALL] = &delete_all_handler,
	[GSMP_PORT_MANAGEMENT] = &port_management_handler,
	[GSMP_LABEL_RANGE] = &label_range_handler,
	[GSMP_CONNECTION_ACTIVITY] = &activity_handler,
	[GSMP_PORT_STATISTICS] = &port_statistics_handler,
	[GSMP_CONNECTION_STATISTICS] = &connection_statistics_handler,
	[GSMP_CLASS_STATISTICS] = &class_statistics_handler,
	[GSMP_REPORT_STATE] = &report_handler,
	[GSMP_SWITCH_CONFIGURATION] = &switch_configuration_handler,
	[GSMP_PORT_CONFIGURATION] = &ports_handler,
	[GSMP_ALL_PORTS] = &ports_handler,
	[GSMP_QOS_CONFIGURATION] = &qos_configuration_handler,
	[GSMP_SCHEDULER] = &scheduler_handler,
	[GSMP_QOS_CLASS] = &qos_class_handler,
	[GSMP_QOS_RELEASE] = &qos_release_handler,
	[GSMP_QOS_BRANCH] = &qos_branch_handler,
	[GSMP_QOS_PATH_BRANCH] = &qos_branch_handler,
};

/* The message is large, and decoding clears it, so the rest is set field by field. */
static enum reason begin(struct exchange *exchange, const struct terms *terms, struct bytes request)
{
	exchange->terms = terms;
	exchange->dialect = terms->link->adjacency.dialect;
	exchange->request = request;
	exchange->n_commands = 0;
	exchange->blocks = false;
	return gsmp_decode(exchange->dialect, GSMP_CONTROLLER, request, &exchange->message);
}

struct command *ask(struct exchange *exchange, enum command_type type)
{
	struct command *command = &exchange->commands[exchange->n_commands++];

	memset(command, 0, sizeof(*command));
	command->type = type;
	command->port = exchange->message.port;
	command->has_transaction = true;
	command->transaction = exchange->message.transaction;
	return command;
}

struct command *ask_in_session(struct exchange *exchange, enum command_type type)
{
	struct command *command = ask(exchange, type);

	command->check_session = true;
	command->session_number = exchange->message.session_number;
	return command;
}

static enum reason check_header(const struct exchange *exchange)
{
	const struct gsmp_message *message = &exchange->message;
	const struct gsmp_dialect *dialect = exchange->dialect;
	bool requests = message->result == GSMP_ACK_ALL || message->result == GSMP_NO_SUCCESS_ACK;

	if (dialect->partitions && message->partition != exchange_partition(exchange))
		return REASON_NO_PARTITION;
	if ((!requests && !dialect->always_answers) || message->part || message->parts > 1)
		return REASON_INVALID_REQUEST;
	return REASON_OK;
}

static bool names_branch(enum command_type type)
{
	return type == COMMAND_ADD_BRANCH || type == COMMAND_MOVE_BRANCH ||
	       type == COMMAND_DELETE_BRANCH || type == COMMAND_DELETE_TREE;
}

static void report_refusal(struct exchange *exchange, enum reason reason, const char *action,
			   struct label in, struct label out)
{
	struct refusal *refusal = &ask(exchange, COMMAND_REPORT_REFUSAL)->refusal;

	*refusal = (struct refusal){ .reason = reason, .in = in, .out = out };
	text_copy(refusal->action, sizeof(refusal->action), action);
}

/* The audit shows what the controller tried to change. */
static void refuse_change(struct exchange *exchange)
{
	struct command change = exchange->commands[0];
	struct label in = { 0 }, out = { 0 };

	if (names_branch(change.type)) {
		in = change.branch.in;
		out = change.branch.out;
	}
	exchange->n_commands = 0;
	report_refusal(exchange, REASON_READ_ONLY, names_word(&command_names, change.type), in,
		       out);
	exchange->commands[0].port = change.port;
}

static enum reason translate(struct exchange *exchange, enum reason reason)
{
	enum gsmp_type type = exchange->message.type;

	if (reason == REASON_NOT_IMPLEMENTED || !handlers[type])
		reason = REASON_NOT_IMPLEMENTED;
	if (!reason)
		reason = check_header(exchange);
	if (!reason)
		reason = handlers[type]->ask(exchange);
	if (reason) {
		report_refusal(exchange, reason, names_word(&gsmp_type_names, type),
			       (struct label){ 0 }, (struct label){ 0 });
	} else if (!exchange->n_commands) {
		ask(exchange, COMMAND_GET_SWITCH); /* only to keep its place in the order */
	} else if (exchange->terms->read_only && command_is_change(exchange->commands[0].type)) {
		refuse_change(exchange);
		reason = REASON_READ_ONLY;
	}
	return reason;
}

struct ticket exchange_ask(const struct terms *terms, struct bytes request,
			   struct command *commands)
{
	struct exchange exchange;
	enum reason reason = begin(&exchange, terms, request);

	/* To answer a failure with a failure could go on for ever. */
	if (exchange.message.result == GSMP_FAILURE && !exchange.dialect->always_answers) {
		terms->counters->failures_received++;
		return (struct ticket){ 0 };
	}
	exchange.commands = commands;
	reason = translate(&exchange, reason);
	return (struct ticket){ .n_commands = (uint8_t)exchange.n_commands,
				.refusal = (uint8_t)reason,
				.blocks = exchange.blocks };
}

void exchange_answer(const struct terms *terms, struct bytes request, struct ticket ticket,
		     const struct result *results, struct listing *listing)
{
	struct exchange exchange;
	bool well_formed = begin(&exchange, terms, request) == REASON_OK;

	exchange.results = results;
	exchange.n_results = ticket.n_commands - (ticket.refusal ? 1U : 0U);
	exchange.reason = (enum reason)ticket.refusal;
	exchange.listing = listing;
	/* Section 3.2: a read-only listener's code comes first, even if there is no such port. */
	if (exchange.n_results && results[0].reason && ticket.refusal != REASON_READ_ONLY)
		exchange.reason = results[0].reason;
	if (!well_formed || !exchange.n_results) {
		respond_with_refusal(&exchange);
		return;
	}
	if (ticket.blocks)
		listing->unfinished = false;
	handlers[exchange.message.type]->answer(&exchange);
	if (ticket.blocks && listing->unfinished)
		listing->pages++;
	else if (ticket.blocks)
		listing_clear(listing);
}

void listing_clear(struct listing *listing)
{
	free(listing->ranges);
	buf_free(&listing->held);
	memset(listing, 0, sizeof(*listing));
}
