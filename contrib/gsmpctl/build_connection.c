/* Requests about connections (RFC 2297 sections 4 and 6). */
#include "build.h"

#include <string.h>

static const char *const directions[] = {
	[DIRECTION_ARRIVING] = "arriving",
	[DIRECTION_LEAVING] = "leaving",
	[DIRECTION_BOTH] = "both",
};

static const struct names direction_names = { directions, ARRAY_SIZE(directions) };

static struct label operand_input(struct arguments *arguments)
{
	return operand_label(arguments, "the input label");
}

static struct label operand_output(struct arguments *arguments, const char *what, struct label in)
{
	struct label out = operand_label(arguments, what);

	if (out.path != in.path)
		arguments_fail(arguments, "%s and %s must both be channels or both be paths",
			       label_format(in).text, label_format(out).text);
	return out;
}

static void read_class_of_service(struct arguments *arguments, struct gsmp_connection *connection)
{
	enum option_id option = OPTION_PRIORITY;

	options_exclude(arguments, OPTION(PRIORITY) | OPTION(PROFILE) | OPTION(SCHEDULER));
	if (option_given(arguments, OPTION_PROFILE)) {
		option = OPTION_PROFILE;
		connection->selector = GSMP_SELECT_PROFILE;
	} else if (option_given(arguments, OPTION_SCHEDULER)) {
		option = OPTION_SCHEDULER;
		connection->selector = GSMP_SELECT_SCHEDULER;
	}
	connection->class_of_service = option_number(arguments, option, 0);
}

void build_branch(struct arguments *arguments, struct gsmp_message *message,
		  enum gsmp_type path_type)
{
	struct gsmp_connection *connection = &message->connection;

	connection->in = operand_input(arguments);
	connection->out = operand_output(arguments, "the output label", connection->in);
	connection->bidirectional = option_given(arguments, OPTION_BIDIRECTIONAL);
	connection->multicast = option_given(arguments, OPTION_MULTICAST);
	connection->mark_congestion = option_given(arguments, OPTION_MARK_CONGESTION);
	if (connection->in.path)
		message->type = path_type;
}

void build_add_branch(struct arguments *arguments, struct gsmp_message *message)
{
	build_branch(arguments, message, GSMP_ADD_PATH_BRANCH);
	read_class_of_service(arguments, &message->connection);
}

void build_move_branch(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_connection *connection = &message->connection;

	build_branch(arguments, message, GSMP_MOVE_PATH_BRANCH);
	connection->old_out = connection->out;
	connection->out = operand_output(arguments, "the new output label", connection->in);
	read_class_of_service(arguments, connection);
}

void build_delete_branches(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_deletions *deletions = &message->deletions;

	do {
		struct gsmp_element *element = &deletions->elements[deletions->count++];

		element->session_number = message->session_number;
		element->in = operand_input(arguments);
		element->out = operand_output(arguments, "the output label", element->in);
	} while (arguments->left && deletions->count < GSMP_MAX_ELEMENTS);
	if (arguments->left)
		arguments_fail(arguments, "these labels do not fit in one message");
}

void build_delete_tree(struct arguments *arguments, struct gsmp_message *message)
{
	message->connection.in = operand_input(arguments);
}

void build_delete_all(struct arguments *arguments, struct gsmp_message *message)
{
	const char *direction = arguments->texts[OPTION_DIRECTION];

	message->connection.in.port = operand_port(arguments);
	if (direction)
		message->connection.direction = (uint8_t)arguments_keyword(
			arguments, direction, "the direction", &direction_names);
}

void build_verify_tree(struct arguments *arguments, struct gsmp_message *message)
{
	message->connection.in = operand_input(arguments);
	message->connection.branches =
		(uint16_t)operand_number(arguments, "the number of branches", 0, UINT16_MAX);
}

void build_report(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_report *report = &message->report;
	struct label label;

	report->all = !arguments->left || !strchr(*arguments->operands, '/');
	label = report->all ? (struct label){ .port = operand_port(arguments) }
			    : operand_input(arguments);
	message->port = label.port;
	report->whole_path = label.path;
	report->vpi = label.vpi;
	report->vci = label.vci;
}

void build_activity(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_activity *activity = &message->activity;

	do
		activity->records[activity->count++].in = operand_input(arguments);
	while (arguments->left && activity->count < GSMP_MAX_ACTIVITY);
	if (arguments->left)
		arguments_fail(arguments, "these labels do not fit in one message");
}

void build_connection_statistics(struct arguments *arguments, struct gsmp_message *message)
{
	struct label in = operand_input(arguments);

	message->port = in.port;
	message->statistics.vpi = in.vpi;
	message->statistics.vci = in.vci;
}
