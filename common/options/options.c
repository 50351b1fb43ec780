#include "options/options.h"

#include <inttypes.h>
#include <string.h>

#include "textfile/words.h"

enum { LONGEST_NAME = 64 };

static const struct option_spec *find(const char *argument, const struct option_spec *specs,
				      size_t n_specs, struct error *error)
{
	char name[LONGEST_NAME];
	struct suggestion suggestion = { .word = name };

	text_copy(name, MIN(sizeof(name), strcspn(argument, "=") + 1), argument);
	for (size_t i = 0; i < n_specs; i++)
		if (strcmp(specs[i].name, name) == 0)
			return &specs[i];
	for (size_t i = 0; i < n_specs; i++)
		suggestion_offer(&suggestion, specs[i].name);
	error_set(error, "there is no option %s%s", name, suggestion_format(&suggestion).text);
	return NULL;
}

static bool store(const struct option_spec *spec, const char *value, struct error *error)
{
	if (spec->flag && value)
		return error_set(error, "%s takes no value", spec->name);
	if (!spec->flag && !value)
		return error_set(error, "%s needs a value", spec->name);
	if (spec->flag)
		*spec->flag = true;
	else if (spec->text)
		*spec->text = value;
	else if (!text_to_number(value, spec->min, spec->max, spec->number))
		return error_set(error,
				 "%s takes a number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
				 spec->name, spec->min, spec->max, value);
	return true;
}

int options_parse(int argc, char **argv, const struct option_spec *specs, size_t n_specs,
		  struct error *error)
{
	bool ended = false;
	int operands = 0;

	for (int i = 1; i < argc; i++) {
		const struct option_spec *spec;
		const char *value;

		if (ended || argv[i][0] != '-' || !argv[i][1]) {
			argv[++operands] = argv[i];
			continue;
		}
		ended = strcmp(argv[i], "--") == 0;
		if (ended)
			continue;
		spec = find(argv[i], specs, n_specs, error);
		if (!spec)
			return -1;
		value = strchr(argv[i], '=');
		if (value)
			value++;
		else if (!spec->flag && i + 1 < argc)
			value = argv[++i];
		if (!store(spec, value, error))
			return -1;
	}
	return operands;
}
