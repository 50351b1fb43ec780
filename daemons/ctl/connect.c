/* cellgate connect and cellgate disconnect. */
#include "remote.h"
#include "subcommand.h"
#include "textfile/words.h"

#define NO_PRIORITY UINT64_MAX

static bool find_profile(const struct config *config, const char *name, struct service *service,
			 struct error *error)
{
	const struct profile *profile = config_profile_named(config, name);
	struct suggestion suggestion = { .word = name };

	if (config->mistake)
		return error_set(error, "--profile needs a configuration without mistakes");
	if (profile) {
		*service = (struct service){ .kind = SERVICE_PROFILE, .id = profile->id };
		return true;
	}
	for (size_t i = 0; i < config->n_profiles; i++)
		suggestion_offer(&suggestion, config->profiles[i].name);
	return error_set(error, "the configuration has no profile \"%s\"%s", name,
			 suggestion_format(&suggestion).text);
}

static int run_connect(const struct config *config, int argc, char **argv)
{
	struct command command = { .type = COMMAND_ADD_BRANCH };
	struct branch_command *branch = &command.branch;
	uint64_t priority = NO_PRIORITY;
	const char *profile = NULL;
	bool one_way = false;
	const struct option_spec options[] = {
		{ "--one-way", .flag = &one_way },
		{ "--profile", .text = &profile },
		{ "--priority", .number = &priority, .max = MAX_PRIORITIES - 1 },
	};
	struct error error;

	if (take_arguments(argc, argv, options, ARRAY_SIZE(options), 2, 2) < 0 ||
	    !take_label(argv[0], argv[1], &branch->in) ||
	    !take_label(argv[0], argv[2], &branch->out))
		return EXIT_USAGE;
	if (branch->in.path != branch->out.path)
		return bad_usage(argv[0], "cannot connect a path to a channel");
	if (profile && priority != NO_PRIORITY)
		return bad_usage(argv[0], "give --profile or --priority, not both");

	branch->both_ways = !one_way;
	branch->service.kind = SERVICE_DEFAULT;
	if (priority != NO_PRIORITY)
		branch->service =
			(struct service){ .kind = SERVICE_ROOM, .id = (uint32_t)priority };
	if (profile && !find_profile(config, profile, &branch->service, &error))
		return fail(&error);
	return remote_change(config, &command, "connect %s to %s", argv[1], argv[2]);
}

static int run_disconnect(const struct config *config, int argc, char **argv)
{
	struct command command = { .type = COMMAND_DELETE_TREE };
	bool one_way = false;
	const struct option_spec options[] = { { "--one-way", .flag = &one_way } };
	int labels = take_arguments(argc, argv, options, ARRAY_SIZE(options), 1, 2);

	if (labels < 0 || !take_label(argv[0], argv[1], &command.branch.in))
		return EXIT_USAGE;
	if (labels == 2) {
		command.type = COMMAND_DELETE_BRANCH;
		if (!take_label(argv[0], argv[2], &command.branch.out))
			return EXIT_USAGE;
	}
	command.branch.both_ways = !one_way;
	if (labels == 2)
		return remote_change(config, &command, "disconnect %s from %s", argv[1], argv[2]);
	return remote_change(config, &command, "disconnect %s", argv[1]);
}

const struct subcommand connect_subcommand = {
	.name = "connect",
	.arguments = "IN OUT [OPTION]...",
	.summary = "make a permanent connection",
	.help = "A label is PORT/VPI/VCI for a channel, or PORT/VPI for a path. The connection is\n"
		"stored before this returns, and no GSMP controller can change it.\n"
		"\n"
		"Options:\n"
		"  --one-way        only from IN to OUT; repeat it with one IN to make a tree\n"
		"  --profile NAME   apply a [profile NAME] of the configuration\n"
		"  --priority N     0 is the highest; the default is the output port's lowest\n"
		"\n"
		"Examples:\n"
		"  cellgate connect 1/0/100 2/0/200\n"
		"  cellgate connect 1/5 3/7 --one-way --priority 0\n"
		"  cellgate connect 1/0/101 2/0/201 --profile voice\n",
	.run = run_connect,
};

const struct subcommand disconnect_subcommand = {
	.name = "disconnect",
	.arguments = "IN [OUT] [--one-way]",
	.summary = "remove a connection, or one of its branches",
	.help = "Removes every branch from IN, or only the one to OUT, with its exact reverse.\n"
		"A connection from the configuration file can be removed only there.\n"
		"\n"
		"Options:\n"
		"  --one-way   leave the reverse in place\n"
		"\n"
		"Examples:\n"
		"  cellgate disconnect 1/0/100\n"
		"  cellgate disconnect 1/5 3/7 --one-way\n",
	.run = run_disconnect,
};
