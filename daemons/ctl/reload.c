/* cellgate reload. */
#include "remote.h"
#include "subcommand.h"

static int run_reload(const struct config *config, int argc, char **argv)
{
	if (!take_no_arguments(argc, argv))
		return EXIT_USAGE;
	return remote_change(config, &(struct command){ .type = COMMAND_RELOAD }, "reload");
}

const struct subcommand reload_subcommand = {
	.name = "reload",
	.arguments = "",
	.summary = "make the running switch read its configuration again",
	.help = "Ports that did not change keep forwarding. A file with a mistake, or a change\n"
		"that cannot be made, changes nothing. SIGHUP to \"cellgate run\" does the same.\n"
		"\n"
		"Examples:\n"
		"  cellgate reload -c lab.conf\n",
	.need = NEED_WHOLE,
	.run = run_reload,
};
