/* One command of the `cellgate` program. Dispatch and help read these. */
#pragma once

#include "config/config.h"

enum { EXIT_USAGE = 2 };

struct subcommand {
	const char *name;
	const char *arguments; /* as a usage line shows them */
	const char *summary;   /* one line */
	const char *help;      /* options and examples */
	bool without_config;   /* `run` is handed NULL */

	/* argv[0] is the command's name, and -c FILE and --help are gone. Returns the exit status.
	 */
	int (*run)(const struct config *config, int argc, char **argv);
};
