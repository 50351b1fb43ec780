#include "commands/dispatch.h"

#include "cells/capture.h"
#include "cells/control.h"
#include "commands/connect.h"
#include "commands/disconnect.h"
#include "commands/ports.h"
#include "commands/questions.h"
#include "commands/ranges.h"
#include "commands/trace.h"
#include "events.h"
#include "peers.h"
#include "provision/provision.h"
#include "qos/service.h"
#include "reload.h"

/* Once this much waits for the store, reported refusals wait too, or go unrecorded if it fails. */
enum { REFUSAL_BACKLOG = 4 << 20 };

/* Which of a command's fields name ports that must exist. The first is its session's port. */
enum {
	ON_PORT = 1 << 0,
	ON_INPUT = 1 << 1,
	ON_OUTPUT = 1 << 2,
	ON_OLD_OUTPUT = 1 << 3,
	ON_SCAN = 1 << 4,

	UNREFUSABLE = 1 << 5, /* it waits for a failing store (RFC 2297 section 4.4) */
	REPORT = 1 << 6,      /* it stands even if its partition has gone */
};

static command_handler report_refusal;

static const struct {
	command_handler *run;
	unsigned int traits;
} handlers[] = {
	[COMMAND_ADD_BRANCH] = { add_branch, ON_INPUT | ON_OUTPUT },
	[COMMAND_MOVE_BRANCH] = { move_branch, ON_INPUT | ON_OUTPUT | ON_OLD_OUTPUT },
	[COMMAND_DELETE_BRANCH] = { delete_branch, ON_INPUT | ON_OUTPUT },
	[COMMAND_DELETE_TREE] = { delete_tree, ON_INPUT },
	[COMMAND_DELETE_ALL] = { delete_all, ON_PORT | UNREFUSABLE },
	[COMMAND_CLEAR_PARTITION] = { clear_partition, UNREFUSABLE },
	[COMMAND_BRING_UP] = { bring_up, ON_PORT },
	[COMMAND_TAKE_DOWN] = { take_down, ON_PORT },
	[COMMAND_LOOP_BACK] = { loop_back, ON_PORT },
	[COMMAND_RESET_PORT] = { reset_port, ON_PORT },
	[COMMAND_SET_RATE] = { set_rate, ON_PORT },
	[COMMAND_SET_LINE] = { set_line, ON_PORT },
	[COMMAND_SET_ALIAS] = { set_alias, ON_PORT },
	[COMMAND_SET_LINK_TRAPS] = { set_link_traps, ON_PORT },
	[COMMAND_SET_LABEL_RANGE] = { set_label_range, ON_PORT },
	[COMMAND_SET_ROOM] = { set_room, ON_PORT },
	[COMMAND_RELEASE_ROOM] = { release_room, ON_PORT },
	[COMMAND_SET_CLASS] = { set_class, ON_PORT },
	[COMMAND_RELEASE_CLASS] = { release_class, ON_PORT },
	[COMMAND_SET_DESCRIPTOR] = { set_descriptor, 0 },
	[COMMAND_DELETE_DESCRIPTOR] = { delete_descriptor, 0 },
	[COMMAND_SET_LINK] = { set_link, 0 },
	[COMMAND_DELETE_LINK] = { delete_link, 0 },
	[COMMAND_SET_CROSS_CONNECT] = { set_cross_connect, 0 },
	[COMMAND_DELETE_CROSS_CONNECT] = { delete_cross_connect, 0 },
	[COMMAND_SET_SETTING] = { set_setting, 0 },
	[COMMAND_RELOAD] = { reload, 0 },
	[COMMAND_RESET_EVENT_FLAGS] = { reset_event_flags, ON_PORT },
	[COMMAND_CLAIM_EVENT] = { claim_event, REPORT },
	[COMMAND_REPORT_DAEMON] = { report_daemon, REPORT },
	[COMMAND_REPORT_SESSION] = { report_session, REPORT },
	[COMMAND_REPORT_REFUSAL] = { report_refusal, REPORT },
	[COMMAND_SEND_FRAME] = { send_frame, REPORT },
	[COMMAND_CAPTURE] = { capture, ON_PORT },
	[COMMAND_GET_SWITCH] = { get_switch, 0 },
	[COMMAND_GET_PORT] = { get_port, ON_PORT },
	[COMMAND_GET_LABEL_RANGE] = { get_label_range, ON_PORT },
	[COMMAND_GET_CONNECTION] = { get_connection, ON_INPUT },
	[COMMAND_GET_CLASS] = { get_class, ON_PORT },
	[COMMAND_TRACE] = { trace, ON_INPUT },
	[COMMAND_LIST_PORTS] = { list_ports, 0 },
	[COMMAND_LIST_RANGES] = { list_ranges, 0 },
	[COMMAND_LIST_BRANCHES] = { list_branches, ON_SCAN },
	[COMMAND_LIST_INPUTS] = { list_inputs, ON_SCAN },
	[COMMAND_LIST_ROOMS] = { list_rooms, 0 },
	[COMMAND_LIST_CLASSES] = { list_classes, 0 },
	[COMMAND_LIST_PARTITIONS] = { list_partitions, 0 },
	[COMMAND_LIST_SESSIONS] = { list_sessions, 0 },
};

static bool has(const struct command *command, unsigned int trait)
{
	return handlers[command->type].traits & trait;
}

static size_t named_ports(const struct command *command, uint32_t ports[3])
{
	size_t count = 0;

	if (has(command, ON_PORT)) {
		ports[count++] = command->port;
		if (command->type == COMMAND_SET_CLASS && command->class.room != ROOM_NONE)
			ports[count++] = command->class.out_port;
	} else if (has(command, ON_SCAN) && command->scan.scope != SCOPE_SWITCH) {
		ports[count++] = command->scan.from.port;
	} else if (has(command, ON_INPUT)) {
		ports[count++] = command->branch.in.port;
	}
	if (has(command, ON_OUTPUT))
		ports[count++] = command->branch.out.port;
	if (has(command, ON_OLD_OUTPUT))
		ports[count++] = command->branch.old_out.port;
	return count;
}

static enum reason check_ports(struct transaction *transaction, const struct command *command)
{
	uint32_t ports[3];
	size_t count = named_ports(command, ports);
	const struct port_state *state;

	for (size_t i = 0; i < count; i++)
		if (!transaction_share(transaction, ports[i]))
			return transaction_refuse(transaction, REASON_NO_PORT, "%u", ports[i]);
	if (!count || !command->check_session)
		return REASON_OK;
	state = &transaction_share(transaction, ports[0])->state;
	if (command->session_number == (transaction->requester->steady_sessions
						? state->steady_session_number
						: state->session_number))
		return REASON_OK;
	return REASON_WRONG_SESSION;
}

static enum reason check(struct transaction *transaction, const struct command *command)
{
	const struct fabric *fabric = transaction->fabric;
	uint8_t partition = transaction->requester->partition;
	enum reason reason;

	if (partition && !has(command, REPORT) && !config_partition(fabric->config, partition))
		return REASON_NO_PARTITION;
	if (transaction->reversible && command->type >= COMMAND_RELOAD &&
	    command->type < COMMAND_GET_SWITCH)
		return transaction_refuse(transaction, REASON_INVALID_REQUEST,
					  "it cannot be undone");
	if ((reason = check_ports(transaction, command)) != REASON_OK)
		return reason;
	if (fabric->stored.info.failing && command_is_change(command->type) &&
	    !has(command, UNREFUSABLE))
		return transaction_refuse(transaction, REASON_STORE_FAILING, "%s",
					  fabric->stored.info.cause);
	if (command->type >= COMMAND_LIST_PORTS && transaction->n_records >= BUS_MAX_RECORDS)
		return transaction_refuse(transaction, REASON_NO_RESOURCES, "the reply is full");
	return REASON_OK;
}

static void record_refusal(struct transaction *transaction, struct change *change)
{
	const struct store_status *stored = &transaction->fabric->stored;

	if (stored->info.failing && stored->backlog > REFUSAL_BACKLOG)
		return;
	change->partition = transaction->requester->partition;
	change->detail = transaction->detail;
	change->port = change->in.port ? change->in.port : transaction->command->port;
	transaction_record(transaction, change);
}

static enum reason report_refusal(struct transaction *transaction, const struct command *command)
{
	const struct refusal *refusal = &command->refusal;

	if (refusal->reason == REASON_OK || !refusal->action[0])
		return REASON_INVALID_REQUEST;
	record_refusal(transaction, &(struct change){ .action = refusal->action,
						      .reason = refusal->reason,
						      .in = refusal->in,
						      .out = refusal->out });
	return REASON_OK;
}

static void audit_refusal(struct transaction *transaction, const struct command *command)
{
	struct change change = { .action = names_word(&command_names, command->type),
				 .reason = transaction->result.reason };

	if (has(command, ON_INPUT))
		change.in = command->branch.in;
	if (has(command, ON_OUTPUT))
		change.out = command->branch.out;
	if (command->type == COMMAND_SET_LINK || command->type == COMMAND_DELETE_LINK)
		change.in = command->link.label;
	if (command->type == COMMAND_SET_CROSS_CONNECT ||
	    command->type == COMMAND_DELETE_CROSS_CONNECT) {
		change.in = command->cross_connect.low;
		change.out = command->cross_connect.high;
	}
	if (command_is_change(command->type))
		record_refusal(transaction, &change);
}

static uint32_t count_branches(const struct transaction *transaction, struct label in)
{
	const struct connection *connection = connection_named(transaction, in);

	return connection ? (uint32_t)branch_set_count(connection->branches) : 0;
}

/* Runs a command whole or not at all. If it is refused, all since the savepoint is undone. */
static void run(struct transaction *transaction, const struct command *command,
		struct savepoint savepoint)
{
	struct result *result = &transaction->result;

	transaction->command = command;
	transaction->detail[0] = '\0';
	*result = (struct result){ .detail = transaction->detail };
	result->reason = check(transaction, command);
	if (result->reason == REASON_OK)
		result->reason = handlers[command->type].run(transaction, command);
	if (result->reason != REASON_OK) {
		transaction_undo(transaction, savepoint);
		audit_refusal(transaction, command);
	}
	if (has(command, ON_INPUT))
		result->count = count_branches(transaction, command->branch.in);
}

/* Whether the command's answer must wait until all that is journaled is durable. */
static bool must_wait(const struct transaction *transaction)
{
	const struct store_status *stored = &transaction->fabric->stored;

	if (transaction->command->type == COMMAND_REPORT_REFUSAL)
		return !stored->info.failing && stored->backlog > REFUSAL_BACKLOG;
	return command_is_change(transaction->command->type) &&
	       (transaction->result.reason == REASON_OK || !stored->info.failing);
}

static bool run_each(struct transaction *transaction, const struct request *request)
{
	bool wait = false;

	for (size_t i = 0; i < request->n_commands; i++) {
		run(transaction, &request->commands[i], transaction_mark(transaction));
		reply_encode_result(transaction->reply, &transaction->result);
		wait |= must_wait(transaction);
		ports_settle(transaction->fabric);
		fabric_breathe(transaction->fabric);
	}
	return wait;
}

static bool run_together(struct transaction *transaction, const struct request *request)
{
	const struct result aborted = { .reason = REASON_ABORTED, .detail = "" };
	struct savepoint start = transaction_mark(transaction);
	size_t reply_start = transaction->reply->size, done;
	bool wait = false;

	transaction->reversible = true;
	for (done = 0; done < request->n_commands; done++) {
		run(transaction, &request->commands[done], start);
		if (transaction->result.reason != REASON_OK)
			break;
		reply_encode_result(transaction->reply, &transaction->result);
		wait |= must_wait(transaction);
	}
	if (done == request->n_commands) {
		if (request->requester.rehearse)
			transaction_undo(transaction, start);
		return wait;
	}
	transaction->reply->size = reply_start;
	for (size_t i = 0; i < request->n_commands; i++)
		reply_encode_result(transaction->reply,
				    i == done ? &transaction->result : &aborted);
	return must_wait(transaction);
}

uint64_t dispatch(struct fabric *fabric, const struct request *request, struct buf *reply)
{
	const struct requester *requester = &request->requester;
	struct transaction transaction;
	uint64_t ticket;
	bool wait;

	transaction_begin(&transaction, fabric, requester);
	transaction.reply = reply;
	reply_encode_start(reply, request, fabric->boot);
	if (requester->atomic || requester->rehearse)
		wait = run_together(&transaction, request);
	else
		wait = run_each(&transaction, request);
	ticket = transaction_end(&transaction);
	return wait ? ticket : 0;
}
