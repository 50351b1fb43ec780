/* Connection Management (RFC 2297 section 4), and QoS Connection Management (9.6). */
#include "requests/exchange.h"

enum { LAST_ELEMENT_ERROR = 15 };

/* A path's VCI fields are ignored. */
static struct label tidy(struct label label)
{
	if (label.path)
		label.vci = 0;
	return label;
}

static struct branch_command *ask_about_branch(struct exchange *exchange, enum command_type type)
{
	const struct gsmp_connection *connection = &exchange->message.connection;
	struct branch_command *branch = &ask_in_session(exchange, type)->branch;

	branch->in = tidy(connection->in);
	branch->out = tidy(connection->out);
	return branch;
}

/* An invalid one goes as a waiting room that cannot exist, so that its failure keeps its rank. */
static void set_class_of_service(const struct exchange *exchange, struct branch_command *branch)
{
	const struct gsmp_connection *connection = &exchange->message.connection;
	struct service service = { .kind = SERVICE_ROOM,
				   .id = connection->class_of_service,
				   .mark_congestion = connection->mark_congestion };

	if (connection->selector == GSMP_SELECT_PROFILE)
		service.kind = SERVICE_PROFILE;
	else if (connection->selector == GSMP_SELECT_UNDEFINED ||
		 (connection->selector == GSMP_SELECT_PRIORITY &&
		  service.id >= ROOM_FIRST_ESTABLISHED))
		service.id = UINT32_MAX;
	branch->service = service;
	branch->nearest_priority = exchange->dialect->nearest_priority;
}

static enum reason ask_add(struct exchange *exchange)
{
	struct branch_command *branch = ask_about_branch(exchange, COMMAND_ADD_BRANCH);

	set_class_of_service(exchange, branch);
	branch->both_ways = exchange->message.connection.bidirectional;
	return REASON_OK;
}

static enum reason ask_qos_add(struct exchange *exchange)
{
	const struct gsmp_connection *connection = &exchange->message.connection;
	struct branch_command *branch = ask_about_branch(exchange, COMMAND_ADD_BRANCH);

	branch->service = (struct service){ .kind = SERVICE_FLOW,
					    .mark_congestion = connection->mark_congestion,
					    .flow = connection->flow };
	branch->both_ways = connection->bidirectional;
	branch->all_branches = connection->all_branches;
	exchange->blocks = connection->all_branches;
	return REASON_OK;
}

static enum reason ask_move(struct exchange *exchange)
{
	struct branch_command *branch = ask_about_branch(exchange, COMMAND_MOVE_BRANCH);

	set_class_of_service(exchange, branch);
	branch->old_out = tidy(exchange->message.connection.old_out);
	return REASON_OK;
}

static void answer_with_count(struct exchange *exchange)
{
	exchange->message.connection.branches = (uint16_t)exchange->results[0].count;
	respond_with_copy(exchange);
}

static enum reason ask_delete_branch(struct exchange *exchange)
{
	ask_about_branch(exchange, COMMAND_DELETE_BRANCH);
	return REASON_OK;
}

static enum reason ask_delete_branches(struct exchange *exchange)
{
	const struct gsmp_deletions *deletions = &exchange->message.deletions;

	for (size_t i = 0; i < deletions->count; i++) {
		const struct gsmp_element *element = &deletions->elements[i];
		struct command *command = ask_in_session(exchange, COMMAND_DELETE_BRANCH);

		command->session_number = element->session_number;
		command->branch.in = element->in;
		command->branch.out = element->out;
	}
	return REASON_OK;
}

static uint8_t element_error(const struct exchange *exchange, enum reason reason)
{
	uint8_t code = gsmp_failure_code(exchange->dialect, GSMP_DELETE_BRANCHES, reason);

	if (!reason)
		return 0;
	return code <= LAST_ELEMENT_ERROR ? code : element_error(exchange, REASON_INVALID_REQUEST);
}

static void answer_delete_branches(struct exchange *exchange)
{
	struct gsmp_deletions *deletions = &exchange->message.deletions;
	bool failed = false;

	for (size_t i = 0; i < deletions->count; i++) {
		deletions->elements[i].error = element_error(exchange, exchange->results[i].reason);
		failed |= deletions->elements[i].error != 0;
	}
	if (failed) {
		respond_with_failure(exchange, GSMP_CODE_SPECIFIC);
	} else {
		deletions->count = 0;
		respond_with_message(exchange);
	}
}

static enum reason ask_delete_tree(struct exchange *exchange)
{
	ask_in_session(exchange, COMMAND_DELETE_TREE)->branch.in = exchange->message.connection.in;
	return REASON_OK;
}

static enum reason ask_verify_tree(struct exchange *exchange)
{
	ask_in_session(exchange, COMMAND_GET_CONNECTION)->branch.in =
		exchange->message.connection.in;
	return REASON_OK;
}

/* RFC 1987 section 3.4. */
static void answer_verify_tree(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_CONNECTION);
	struct gsmp_connection *connection = &exchange->message.connection;

	if (!record)
		return;
	if (connection->branches == record->connection.branches) {
		respond_with_copy(exchange);
	} else {
		connection->branches = record->connection.branches;
		respond_with_failure(exchange, GSMP_CODE_SPECIFIC);
	}
}

static enum reason ask_delete_all(struct exchange *exchange)
{
	const struct gsmp_connection *connection = &exchange->message.connection;

	exchange->message.port = connection->in.port;
	if (connection->direction > DIRECTION_BOTH) {
		ask_in_session(exchange, COMMAND_GET_PORT);
		return REASON_INVALID_REQUEST;
	}
	ask_in_session(exchange, COMMAND_DELETE_ALL)->direction =
		(enum direction)connection->direction;
	return REASON_OK;
}

const struct handler add_branch_handler = { ask_add, answer_with_count };
const struct handler qos_branch_handler = { ask_qos_add, answer_with_count };
const struct handler move_branch_handler = { ask_move, answer_with_count };
const struct handler delete_branch_handler = { ask_delete_branch, respond_with_copy };
const struct handler delete_branches_handler = { ask_delete_branches, answer_delete_branches };
const struct handler delete_tree_handler = { ask_delete_tree, respond_with_copy };
const struct handler verify_tree_handler = { ask_verify_tree, answer_verify_tree };
const struct handler delete_all_handler = { ask_delete_all, respond_with_copy };
