/* gsmpctl: a GSMP controller for people and for scripts. */
#include <stdlib.h>

#include "base/log.h"
#include "base/version.h"
#include "complain.h"
#include "help.h"
#include "options/options.h"
#include "runner.h"
#include "script.h"
#include "watch.h"

static int fail(const struct error *error)
{
	complain("%s", error->text);
	return EXIT_FAILURE;
}

static int bad_usage(const struct verb *verb, const struct error *error)
{
	complain("%s", error->text);
	fprintf(stderr, "Try \"gsmpctl help%s%s\".\n", verb ? " " : "", verb ? verb->name : "");
	return EXIT_USAGE;
}

static int end_printing(void)
{
	struct error error;

	return fflush(stdout) == 0 || error_errno(&error, "cannot write the output") ? EXIT_SUCCESS
										     : fail(&error);
}

/* Closes the link before printing, since printing may take long. */
static int conclude(struct runner *runner, bool good, const struct error *error)
{
	struct error unwritten;

	if (!good)
		runner_salvage(runner);
	controller_close(runner->controller);
	if (!runner_end(runner, &unwritten))
		return fail(&unwritten);
	if (!good)
		return fail(error);
	return runner->failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int do_request(const struct verb *verb, struct arguments *arguments,
		      const struct settings *settings)
{
	struct error *error = arguments->error;
	struct controller controller;
	struct request request;
	struct runner runner;
	bool good;

	if (!request_build(&request, verb, arguments, GLOBAL_OPTIONS) ||
	    !request_fit(&request, settings->dialect, error))
		return bad_usage(verb, error);
	good = controller_open(&controller, settings, error);
	runner_init(&runner, &controller, NULL);
	/* The switch may have settled on an older version. */
	good = good && request_fit(&request, controller_dialect(&controller), error) &&
	       runner_submit(&runner, &request) && runner_drain(&runner);
	return conclude(&runner, good, error);
}

static bool send_script(struct runner *runner, struct textfile *file, struct error *error)
{
	const struct gsmp_dialect *dialect = controller_dialect(runner->controller);
	struct request request;

	if (dialect != runner->controller->settings->dialect && !script_check(file, dialect, error))
		return false;
	while (script_next(file, dialect, &request, error) == SCRIPT_REQUEST)
		if (!runner_submit(runner, &request))
			return false;
	return runner_drain(runner);
}

static void sum_up(const struct runner *runner, bool reached_end)
{
	size_t succeeded = runner->done - runner->failed;
	char rest[128] = "";

	if (runner->failed)
		text_append(rest, sizeof(rest), ", %zu failed", runner->failed);
	if (!reached_end)
		text_append(rest, sizeof(rest), ", %zu unanswered, and any others not sent",
			    runner->unanswered);
	complain("%zu command%s done%s", succeeded, succeeded == 1 ? "" : "s", rest);
}

static int run_script(struct textfile *file, const struct settings *settings, struct error *error)
{
	struct controller controller;
	struct runner runner;
	bool good = controller_open(&controller, settings, error);
	int status;

	runner_init(&runner, &controller, file->name);
	good = good && send_script(&runner, file, error);
	status = conclude(&runner, good, error);
	if (good || runner.done || runner.unanswered)
		sum_up(&runner, good);
	return status;
}

static int do_run(const struct verb *verb, struct arguments *arguments,
		  const struct settings *settings)
{
	const char *path = arguments->left ? operand_text(arguments, "the file") : "-";
	struct error *error = arguments->error;
	struct textfile file;
	int status;

	verb_finish(verb, arguments, GLOBAL_OPTIONS);
	if (arguments->failed)
		return bad_usage(verb, error);
	if (textfile_load(&file, path, SCRIPT_LIMIT, error) &&
	    script_check(&file, settings->dialect, error))
		status = run_script(&file, settings, error);
	else
		status = fail(error);
	textfile_close(&file);
	return status;
}

static int do_watch(const struct verb *verb, struct arguments *arguments,
		    const struct settings *settings)
{
	struct controller controller;
	bool good;

	verb_finish(verb, arguments, GLOBAL_OPTIONS);
	if (arguments->failed)
		return bad_usage(verb, arguments->error);
	good = controller_open(&controller, settings, arguments->error) &&
	       watch(&controller, option_number(arguments, OPTION_COUNT, 0));
	controller_close(&controller);
	return good ? EXIT_SUCCESS : fail(arguments->error);
}

static int do_help(UNUSED const struct verb *verb, struct arguments *arguments,
		   UNUSED const struct settings *settings)
{
	const struct verb *subject = arguments->left ? operand_verb(arguments) : NULL;

	if (arguments->failed)
		return bad_usage(NULL, arguments->error);
	if (subject)
		help_verb(subject);
	else
		help_overview();
	return end_printing();
}

static int (*const actions[])(const struct verb *, struct arguments *, const struct settings *) = {
	[VERB_REQUEST] = do_request,
	[VERB_WATCH] = do_watch,
	[VERB_RUN] = do_run,
	[VERB_HELP] = do_help,
};

int main(int argc, char **argv)
{
	struct arguments arguments;
	struct settings settings;
	const struct verb *verb;
	struct error error;

	log_init("gsmpctl");
	if (!arguments_parse(&arguments, argc, argv, &error))
		return bad_usage(NULL, &error);
	if (option_given(&arguments, OPTION_VERSION)) {
		printf("gsmpctl %s\n", CELLGATE_VERSION);
		return end_printing();
	}
	if (option_given(&arguments, OPTION_HELP))
		return do_help(NULL, &arguments, NULL);
	verb = operand_verb(&arguments);
	if (!verb || !settings_read(&settings, &arguments))
		return bad_usage(NULL, &error);
	return actions[verb->kind](verb, &arguments, &settings);
}
