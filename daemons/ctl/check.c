/* cellgate check. The file has been read and judged by the time this runs. */
#include <stdlib.h>

#include "subcommand.h"

static int run_check(const struct config *config, int argc, char **argv)
{
	if (!take_no_arguments(argc, argv))
		return EXIT_USAGE;
	config_print(config, stdout);
	return EXIT_SUCCESS;
}

const struct subcommand check_subcommand = {
	.name = "check",
	.arguments = "",
	.summary = "check the configuration and print what it means",
	.help = "Prints every setting, with its default filled in and without secrets. A mistake\n"
		"is named by file, line and cause. Nothing on disk changes.\n"
		"\n"
		"Examples:\n"
		"  cellgate check -c lab.conf\n"
		"  cellgate check > lab.conf      start a file from the built-in switch\n",
	.need = NEED_WHOLE,
	.run = run_check,
};
