/* The commands. One table drives parsing, printing and the help. */
#pragma once

#include "arguments.h"
#include "gsmp/dialect.h"

struct output;

/* All but the first are the program's own: see main.c. */
enum verb_kind { VERB_REQUEST, VERB_WATCH, VERB_RUN, VERB_HELP };

struct verb {
	const char *heading; /* in the help, above the first verb of a group */
	const char *name, *operands, *summary;
	const char *example; /* what follows the name */
	option_set options;
	enum verb_kind kind;

	enum gsmp_type type;
	enum gsmp_function function;

	/* Fills in the body of the request, if it has one. */
	void (*build)(struct arguments *arguments, struct gsmp_message *message);

	/* Adds rows for one message of a success response. */
	void (*show)(struct output *output, const struct gsmp_dialect *dialect,
		     const struct gsmp_message *message);
	bool quiet; /* it prints only JSON */
};

extern const struct verb verbs[];
extern const size_t n_verbs;

/* Takes the next operand, in any letter case. Returns NULL, noting the nearest, if it is none. */
const struct verb *operand_verb(struct arguments *arguments);

/* Notes any operand that is left over, and any option that is neither the verb's nor `also`. */
void verb_finish(const struct verb *verb, struct arguments *arguments, option_set also);
