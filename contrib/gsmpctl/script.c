#include "script.h"

#include <ctype.h>

#include "textfile/words.h"

enum { MOST_WORDS = 256 }; /* more than any message has room for */

/* Fills argv from argv[1] on. Returns argc, which passes MOST_WORDS if there are too many. */
static int split(char *line, char **argv)
{
	int argc = 1;

	for (char *c = line; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	line = words_uncomment(line);
	while (argc <= MOST_WORDS && (argv[argc] = words_next(&line)))
		argc++;
	return argc;
}

static bool parse(int argc, char **argv, struct request *request, struct error *error)
{
	struct arguments arguments;
	const struct verb *verb;

	if (argc > MOST_WORDS)
		return error_set(error, "a command has fewer than %d words", MOST_WORDS);
	if (!arguments_parse(&arguments, argc, argv, error))
		return false;
	verb = operand_verb(&arguments);
	if (verb && verb->kind != VERB_REQUEST)
		return error_set(error, "%s belongs on the command line", verb->name);
	return verb && request_build(request, verb, &arguments, 0);
}

enum script_step script_next(struct textfile *file, const struct gsmp_dialect *dialect,
			     struct request *request, struct error *error)
{
	char *argv[MOST_WORDS + 1];
	int argc;

	do {
		char *line = textfile_line(file);

		if (!line)
			return SCRIPT_END;
		argc = split(line, argv);
	} while (argc == 1);
	if (!parse(argc, argv, request, error) || !request_fit(request, dialect, error)) {
		textfile_blame(file, error);
		return SCRIPT_MISTAKE;
	}
	request->note.line = file->line;
	return SCRIPT_REQUEST;
}

bool script_check(struct textfile *file, const struct gsmp_dialect *dialect, struct error *error)
{
	struct request request;
	enum script_step step;

	do
		step = script_next(file, dialect, &request, error);
	while (step == SCRIPT_REQUEST);
	textfile_rewind(file);
	return step == SCRIPT_END;
}
