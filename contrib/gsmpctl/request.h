/* A command turned into a GSMP request. Nothing here does I/O. */
#pragma once

#include "verbs.h"

/* What is kept of a request until its response has been printed. */
struct request_note {
	const struct verb *verb;
	unsigned int line;  /* in a script, or 0 */
	option_set options; /* that were given */
	char text[80];	    /* the verb and its operands, cut short if need be */
};

struct request {
	struct request_note note;
	bool names_path;
	struct gsmp_message message;
};

/* Builds the request of a verb whose name has been taken. `also` is as for verb_finish(). */
bool request_build(struct request *request, const struct verb *verb, struct arguments *arguments,
		   option_set also);

/* Puts the request in the dialect's terms. Returns false if those cannot carry all of it. */
bool request_fit(struct request *request, const struct gsmp_dialect *dialect, struct error *error);
