/* cellgate port. */
#include "remote.h"
#include "subcommand.h"

enum port_action { ACTION_UP, ACTION_DOWN, ACTION_LINE };

static const char *const actions[] = {
	[ACTION_UP] = "up", [ACTION_DOWN] = "down", [ACTION_LINE] = "line"
};
static const struct names action_names = { actions, ARRAY_SIZE(actions) };

static int set_line(const struct config *config, uint32_t port, const char *word)
{
	struct command command = { .type = COMMAND_SET_LINE, .port = port };
	int line = take_word("port", word, &line_status_names);

	if (line < 0)
		return EXIT_USAGE;
	command.line = (enum line_status)line;
	return remote_change(config, &command, "set the line of port %u", port);
}

static int run_port(const struct config *config, int argc, char **argv)
{
	int operands = take_arguments(argc, argv, NULL, 0, 2, 3), action;
	struct command command = { 0 };

	if (operands < 0 || !take_port(argv[0], argv[1], &command.port))
		return EXIT_USAGE;
	action = take_word(argv[0], argv[2], &action_names);
	if (action < 0)
		return EXIT_USAGE;
	if (action == ACTION_LINE && operands == 3)
		return set_line(config, command.port, argv[3]);
	if (action == ACTION_LINE)
		return bad_usage(argv[0], "\"line\" needs up, down or test after it");
	if (operands == 3)
		return bad_usage(argv[0], "unexpected argument \"%s\"", argv[3]);
	command.type = action == ACTION_UP ? COMMAND_BRING_UP : COMMAND_TAKE_DOWN;
	return remote_change(config, &command, "set port %u %s", command.port, actions[action]);
}

const struct subcommand port_subcommand = {
	.name = "port",
	.arguments = "PORT up|down | PORT line up|down|test",
	.summary = "put a port in or out of service, or pull its cable",
	.help = "\"down\" takes the port out of service. \"up\" brings it back with a new session\n"
		"number and without its dynamic connections, unless it is already up.\n"
		"\"line\" acts as the cable would, so controllers and managers see an event.\n"
		"\n"
		"Examples:\n"
		"  cellgate port 1 down\n"
		"  cellgate port 2 line down\n",
	.run = run_port,
};
