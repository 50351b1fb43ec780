#include "subcommand.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/log.h"
#include "textfile/words.h"

int fail(const struct error *error)
{
	log_error("%s", error->text);
	return EXIT_FAILURE;
}

int bad_usage(const char *command, const char *format, ...)
{
	struct error mistake;
	va_list args;

	va_start(args, format);
	vsnprintf(mistake.text, sizeof(mistake.text), format, args);
	va_end(args);
	log_error("%s", mistake.text);
	fprintf(stderr, "Try \"cellgate %s%s--help\".\n", command, *command ? " " : "");
	return EXIT_USAGE;
}

int take_arguments(int argc, char **argv, const struct option_spec *specs, size_t n_specs,
		   int least, int most)
{
	struct error error;
	int operands = options_parse(argc, argv, specs, n_specs, &error);

	if (operands < 0)
		bad_usage(argv[0], "%s", error.text);
	else if (operands < least)
		bad_usage(argv[0], "%s needs %s%d argument%s", argv[0],
			  least < most ? "at least " : "", least, least == 1 ? "" : "s");
	else if (operands > most)
		bad_usage(argv[0], "unexpected argument \"%s\"", argv[most + 1]);
	else
		return operands;
	return -1;
}

bool take_no_arguments(int argc, char **argv)
{
	int operands = take_arguments(argc, argv, NULL, 0, 0, argc);

	if (operands > 0)
		bad_usage(argv[0], "unexpected argument \"%s\"; name a configuration with -c FILE",
			  argv[1]);
	return operands == 0;
}

int take_word(const char *command, const char *word, const struct names *names)
{
	struct suggestion suggestion = { .word = word };
	int value = word ? names_find(names, word) : -1;
	char choices[128] = "";

	if (value >= 0)
		return value;
	for (size_t i = 0; i < names->count; i++)
		if (names->words[i])
			text_append(choices, sizeof(choices), "%s%s", *choices ? ", " : "",
				    names->words[i]);
	if (!word) {
		bad_usage(command, "%s needs one of %s", command, choices);
		return -1;
	}
	suggestion_offer_names(&suggestion, names);
	bad_usage(command, "\"%s\" is not one of %s%s", word, choices,
		  suggestion_format(&suggestion).text);
	return -1;
}

bool take_label(const char *command, const char *text, struct label *label)
{
	struct error error;

	if (label_parse(text, label, &error))
		return true;
	bad_usage(command, "%s", error.text);
	return false;
}

bool take_port(const char *command, const char *text, uint32_t *port)
{
	uint64_t number;

	if (!text_to_number(text, 1, MAX_PORT_NUMBER, &number)) {
		bad_usage(command, "\"%s\" is not a port number from 1 to %d", text,
			  MAX_PORT_NUMBER);
		return false;
	}
	*port = (uint32_t)number;
	return true;
}
