/* One command of the `cellgate` program. Dispatch and help read these. */
#pragma once

#include "config/config.h"
#include "options/options.h"

/* How much of the configuration a command needs. */
enum config_need {
	NEED_FOLDERS, /* to find the switch; `mistake` may be set */
	NEED_WHOLE,
	NEED_NONE, /* `run` is handed NULL */
};

struct subcommand {
	const char *name;
	const char *arguments; /* as a usage line shows them */
	const char *summary;   /* one line */
	const char *help;      /* options and examples */
	enum config_need need;

	/* Returns the exit status. argv[0] is the command's name; -c FILE and --help are gone. */
	int (*run)(const struct config *config, int argc, char **argv);
};

extern const struct subcommand run_subcommand;
extern const struct subcommand check_subcommand;
extern const struct subcommand import_subcommand;
extern const struct subcommand status_subcommand;
extern const struct subcommand show_subcommand;
extern const struct subcommand connect_subcommand, disconnect_subcommand;
extern const struct subcommand port_subcommand;
extern const struct subcommand reload_subcommand;
extern const struct subcommand trace_subcommand;
extern const struct subcommand audit_subcommand, backup_subcommand;
extern const struct subcommand capture_subcommand;
extern const struct subcommand top_subcommand;

/* Each says what went wrong, and returns the exit status for it. */
int fail(const struct error *error);
int bad_usage(const char *command, const char *format, ...) PRINTF_LIKE(2);

/*
 * options_parse() for a command with `least` to `most` operands. On a mistake it calls bad_usage()
 * and returns -1.
 */
int take_arguments(int argc, char **argv, const struct option_spec *specs, size_t n_specs,
		   int least, int most);

/* take_arguments() for a command that has none, where a stray one may be meant for -c. */
bool take_no_arguments(int argc, char **argv);

/* The value of a word, which may be missing, among the names; or -1 after bad_usage(). */
int take_word(const char *command, const char *word, const struct names *names);

/* Each returns false after bad_usage(). */
bool take_label(const char *command, const char *text, struct label *label);
bool take_port(const char *command, const char *text, uint32_t *port);
