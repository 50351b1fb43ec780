/* The command line that the three daemons share. */
#include <getopt.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/version.h"
#include "config/config.h"
#include "options/options.h"

static void print_help(const char *program, const char *summary)
{
	printf("Usage: %s [-c FILE]\n"
	       "%s\n\n"
	       "  -c, --config FILE  the configuration; without it, the built-in switch\n"
	       "  -h, --help         show this help\n"
	       "      --version      show the version\n\n"
	       "It stays in the foreground and logs to standard error.\n"
	       "\"cellgate run\" starts and supervises all of the daemons.\n\n"
	       "Example:\n"
	       "  %s -c /etc/cellgate/cellgate.conf\n",
	       program, summary, program);
}

static _Noreturn void exit_for_usage(const char *program)
{
	fprintf(stderr, "Usage: %s [-c FILE]; --help says more\n", program);
	exit(EXIT_USAGE);
}

struct config *config_from_arguments(const char *program, const char *summary, int argc,
				     char **argv)
{
	static const struct option options[] = { { "config", required_argument, NULL, 'c' },
						 { "help", no_argument, NULL, 'h' },
						 { "version", no_argument, NULL, 'V' },
						 { 0 } };
	const char *path = NULL;
	struct config *config;
	struct error error;

	log_init(program);
	for (int option; (option = getopt_long(argc, argv, "c:h", options, NULL)) != -1;) {
		if (option == 'c') {
			path = optarg;
			continue;
		}
		if (option == 'h')
			print_help(program, summary);
		else if (option == 'V')
			printf("%s %s\n", program, CELLGATE_VERSION);
		else
			exit_for_usage(program);
		exit(EXIT_SUCCESS);
	}
	if (optind < argc)
		exit_for_usage(program);
	config = config_load(path, &error);
	if (!config)
		log_fatal("%s", error.text);
	return config;
}
