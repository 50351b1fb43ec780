/* cellgate: the operator's command. It finds the subcommand and hands it the configuration. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"
#include "base/version.h"
#include "subcommand.h"
#include "textfile/words.h"

/* In the order that the help lists them. */
static const struct subcommand *const subcommands[] = {
	&run_subcommand,     &check_subcommand, &import_subcommand,  &status_subcommand,
	&reload_subcommand,  &show_subcommand,	&connect_subcommand, &disconnect_subcommand,
	&port_subcommand,    &trace_subcommand, &audit_subcommand,   &backup_subcommand,
	&capture_subcommand, &top_subcommand,
};

/* What people try first, where the nearest spelling would mislead. */
static const struct {
	const char *word, *advice;
} guesses[] = {
	{ "start", "use \"cellgate run\"" },
	{ "stop", "press Ctrl-C where \"cellgate run\" runs, or stop its service" },
	{ "ports", "use \"cellgate show ports\"" },
	{ "connections", "use \"cellgate show connections\"" },
	{ "version", "use \"cellgate --version\"" },
};

/* The options that every subcommand shares, and the arguments that are left without them. */
struct invocation {
	const char *config_path;
	bool help, version;
	int argc;
	char **argv;
};

static bool read_invocation(int argc, char **argv, struct invocation *call)
{
	bool ended = false;

	*call = (struct invocation){ .argv = argv + 1 };
	for (int i = 1; i < argc; i++) {
		const char *option = ended ? "" : argv[i];

		if (strcmp(option, "-c") == 0 || strcmp(option, "--config") == 0) {
			if (++i == argc)
				return false;
			call->config_path = argv[i];
		} else if (strncmp(option, "--config=", strlen("--config=")) == 0) {
			call->config_path = option + strlen("--config=");
		} else if (strcmp(option, "--help") == 0 || strcmp(option, "-h") == 0) {
			call->help = true;
		} else if (strcmp(option, "--version") == 0) {
			call->version = true;
		} else {
			ended |= strcmp(option, "--") == 0;
			call->argv[call->argc++] = argv[i];
		}
	}
	call->argv[call->argc] = NULL;
	if (call->argc && strcasecmp(call->argv[0], "help") == 0) {
		call->help = true;
		call->argc--;
		call->argv++;
	}
	return true;
}

static void print_overview(FILE *out)
{
	fputs("Usage: cellgate [-c FILE] COMMAND [ARGUMENT]...\n"
	      "Runs and operates Cellgate, a software ATM switch with GSMP and SNMP.\n"
	      "\n"
	      "Commands:\n",
	      out);
	for (size_t i = 0; i < ARRAY_SIZE(subcommands); i++)
		fprintf(out, "  %-12s%s\n", subcommands[i]->name, subcommands[i]->summary);
	fputs("\n"
	      "Options, which may stand anywhere:\n"
	      "  -c FILE     the switch's configuration; without it, the built-in switch\n"
	      "  --help      explain a command, with examples\n"
	      "  --version   print the version\n"
	      "\n"
	      "Examples:\n"
	      "  cellgate run                        start a four-port switch on loopback\n"
	      "  cellgate connect 1/0/100 2/0/200    then, in another terminal\n"
	      "  cellgate show connections\n"
	      "\n"
	      "Exit status: 0 done, 1 failed, 2 bad usage.\n",
	      out);
}

static void print_help(const struct subcommand *command)
{
	printf("Usage: cellgate %s%s%s%s\n  %s\n\n%s",
	       command->need == NEED_NONE ? "" : "[-c FILE] ", command->name,
	       *command->arguments ? " " : "", command->arguments, command->summary, command->help);
}

static const struct subcommand *find_subcommand(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(subcommands); i++)
		if (strcasecmp(subcommands[i]->name, name) == 0)
			return subcommands[i];
	return NULL;
}

static int unknown_subcommand(const char *name)
{
	struct suggestion suggestion = { .word = name };

	if (*name == '-')
		return bad_usage("", "name a command before the option %s", name);
	for (size_t i = 0; i < ARRAY_SIZE(guesses); i++)
		if (strcasecmp(guesses[i].word, name) == 0)
			return bad_usage("", "there is no command \"%s\"; %s", name,
					 guesses[i].advice);
	for (size_t i = 0; i < ARRAY_SIZE(subcommands); i++)
		suggestion_offer(&suggestion, subcommands[i]->name);
	return bad_usage("", "there is no command \"%s\"%s", name,
			 suggestion_format(&suggestion).text);
}

static int load_and_run(const struct subcommand *command, const struct invocation *call)
{
	struct config *config;
	struct error error;
	int status;

	if (command->need == NEED_NONE)
		return command->run(NULL, call->argc, call->argv);
	config = (command->need == NEED_WHOLE ? config_load : config_salvage)(call->config_path,
									      &error);
	if (!config)
		return fail(&error);
	if (config->mistake)
		log_warn("%s", config->mistake);
	status = command->run(config, call->argc, call->argv);
	config_free(config);
	return status;
}

static int dispatch(const struct invocation *call)
{
	const struct subcommand *command;

	if (call->version) {
		puts("cellgate " CELLGATE_VERSION);
		return EXIT_SUCCESS;
	}
	if (!call->argc) {
		print_overview(call->help ? stdout : stderr);
		return call->help ? EXIT_SUCCESS : EXIT_USAGE;
	}
	command = find_subcommand(call->argv[0]);
	if (!command)
		return unknown_subcommand(call->argv[0]);
	if (!call->help)
		return load_and_run(command, call);
	print_help(command);
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct invocation call;
	int status;

	log_init("cellgate");
	if (!read_invocation(argc, argv, &call))
		return bad_usage("", "-c needs the name of a configuration file");
	status = dispatch(&call);
	if (status == EXIT_SUCCESS && (fflush(stdout) != 0 || ferror(stdout)))
		log_fatal("cannot write the output: %s", strerror(errno));
	return status;
}
