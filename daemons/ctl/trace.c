/* cellgate trace. The fabric explains itself; this prints its steps. */
#include <stdlib.h>

#include "print/print.h"
#include "remote.h"
#include "subcommand.h"

static const struct column columns[] = {
	{ "stage", COLUMN_EVERYWHERE },
	{ "fate", COLUMN_TABLE_ONLY },
	{ "drops", COLUMN_DATA_ONLY },
	{ "detail", COLUMN_EVERYWHERE },
};

static bool print_steps(const struct result *result, enum print_format format, struct error *error)
{
	struct printer *printer = printer_open(stdout, format, columns, ARRAY_SIZE(columns));

	for (size_t i = 0; i < result->n_records; i++) {
		const struct trace_step *step = &result->records[i].step;

		print_text(printer, step->stage);
		print_text(printer, step->drops ? "DROP" : "pass");
		print_flag(printer, step->drops);
		print_text(printer, step->text);
		print_end_row(printer);
	}
	return printer_close(printer, error);
}

static int run_trace(const struct config *config, int argc, char **argv)
{
	struct command command = { .type = COMMAND_TRACE };
	bool json = false, done;
	const struct option_spec options[] = { { "--json", .flag = &json } };
	struct remote remote;
	struct reply reply;
	struct error error;

	if (take_arguments(argc, argv, options, ARRAY_SIZE(options), 1, 1) < 0 ||
	    !take_label(argv[0], argv[1], &command.branch.in))
		return EXIT_USAGE;
	if (!remote_open(&remote, config, &error))
		return fail(&error);
	done = remote_call(&remote, &command, &reply, &error);
	if (done) {
		done = print_steps(&reply.results[0], json ? PRINT_JSON : PRINT_TABLE, &error);
		reply_free(&reply);
	} else {
		error_set(&error, "cannot trace %s: %s", argv[1], error.text);
	}
	remote_close(&remote);
	return done ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand trace_subcommand = {
	.name = "trace",
	.arguments = "LABEL [--json]",
	.summary = "explain what would happen to a cell",
	.help = "Follows a cell that arrives with this label through its port, connection,\n"
		"partition, policer, waiting rooms and outputs, or to where it would be dropped.\n"
		"No cell is sent and no counter moves.\n"
		"\n"
		"Options:\n"
		"  --json   print an array of objects\n"
		"\n"
		"Examples:\n"
		"  cellgate trace 1/0/100\n",
	.run = run_trace,
};
