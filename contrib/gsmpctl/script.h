/* A file of commands, one on a line. */
#pragma once

#include "request.h"
#include "textfile/textfile.h"

enum { SCRIPT_LIMIT = 256 << 20 /* bytes */ };

enum script_step { SCRIPT_REQUEST, SCRIPT_END, SCRIPT_MISTAKE };

/* Reads on to the next command. A mistake names its line. */
enum script_step script_next(struct textfile *file, const struct gsmp_dialect *dialect,
			     struct request *request, struct error *error);

/* Looks for a mistake in the whole of a loaded file, and goes back to its start. */
bool script_check(struct textfile *file, const struct gsmp_dialect *dialect, struct error *error);
