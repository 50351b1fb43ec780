/* cellgate show. */
#include <stdlib.h>
#include <string.h>

#include "show/topic.h"
#include "subcommand.h"

static const char *const words[] = { "ports", "connections", "sessions",
				     "qos",   "events",	     "partitions" };
static const struct names topic_names = { words, ARRAY_SIZE(words) };
static const struct topic *const topics[ARRAY_SIZE(words)] = {
	&ports_topic, &connections_topic, &sessions_topic,
	&qos_topic,   &events_topic,	  &partitions_topic,
};

static bool take_scope(const char *text, struct show *show)
{
	if (!strchr(text, '/')) {
		show->scope = SCOPE_PORT;
		return take_port("show", text, &show->label.port);
	}
	if (!take_label("show", text, &show->label))
		return false;
	show->scope = show->label.path ? SCOPE_VPI : SCOPE_LABEL;
	return true;
}

static bool print_topic(const struct topic *topic, struct show *show, struct error *error)
{
	show->printer = printer_open(stdout, show->table ? PRINT_TABLE : PRINT_JSON, topic->columns,
				     topic->n_columns);
	if (topic->list(show, error))
		return printer_close(show->printer, error);
	printer_abandon(show->printer);
	return false;
}

static int show_topic(const struct topic *topic, struct show *show)
{
	struct error error;
	bool shown;

	if (!topic->stored && !remote_open(&show->remote, show->config, &error))
		return fail(&error);
	shown = print_topic(topic, show, &error);
	if (!topic->stored)
		remote_close(&show->remote);
	return shown ? EXIT_SUCCESS : fail(&error);
}

static int run_show(const struct config *config, int argc, char **argv)
{
	struct show show = { .config = config, .scope = SCOPE_SWITCH, .label.path = true };
	bool json = false, all = false;
	const struct option_spec options[] = {
		{ "--json", .flag = &json },
		{ "--all", .flag = &all },
	};
	int operands = take_arguments(argc, argv, options, ARRAY_SIZE(options), 0, 2);
	int which = operands < 0 ? -1 : take_word(argv[0], operands ? argv[1] : NULL, &topic_names);

	if (which < 0)
		return EXIT_USAGE;
	if (operands == 2 && topics[which] != &connections_topic)
		return bad_usage(argv[0], "unexpected argument \"%s\"", argv[2]);
	if (operands == 2 && !take_scope(argv[2], &show))
		return EXIT_USAGE;
	show.table = !json;
	show.all = all;
	return show_topic(topics[which], &show);
}

const struct subcommand show_subcommand = {
	.name = "show",
	.arguments = "TOPIC [--json] [--all]",
	.summary = "list ports, connections, sessions, QoS, events or partitions",
	.help = "Topics:\n"
		"  ports              state, rate and counters\n"
		"  connections [IN]   each branch; IN is PORT, PORT/VPI or PORT/VPI/VCI\n"
		"  sessions           the controllers that are connected now\n"
		"  qos                waiting rooms, classes and connections with their own QoS\n"
		"  events             the newest 100 port events, even if the switch is stopped\n"
		"  partitions         each partition's labels, use and limits\n"
		"\n"
		"Options:\n"
		"  --json   print an array of objects, with more fields than the table has\n"
		"  --all    every event, and in the QoS table the waiting rooms never used\n"
		"\n"
		"Examples:\n"
		"  cellgate show ports\n"
		"  cellgate show connections 1/0 --json\n",
	.run = run_show,
};
