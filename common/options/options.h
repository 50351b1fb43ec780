/* Command-line options, which may stand anywhere among a command's operands. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { EXIT_USAGE = 2 };

/* Set one of `flag`, `text` and `number`. An option that is not given leaves it as it was. */
struct option_spec {
	const char *name; /* with its dashes */
	bool *flag;
	const char **text;
	uint64_t *number;
	uint64_t min, max; /* of the number */
};

/*
 * Takes the options out of argv, leaving the operands from argv[1] on, and returns how many those
 * are. A value follows its option or an "=", and "--" ends the options. On a mistake it returns
 * -1, and no option's value is to be trusted.
 */
int options_parse(int argc, char **argv, const struct option_spec *specs, size_t n_specs,
		  struct error *error);
