/* The cause of a failure, in words for the user, carried up to whoever prints it. */
#pragma once

#include <stdbool.h>

#include "base/util.h"

struct error {
	char text[768];
};

/* Sets the text, which may quote the old one. Returns false, so that a caller can return it. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* The same, followed by ": " and the words for errno. */
bool error_errno(struct error *error, const char *format, ...) PRINTF_LIKE(2);
