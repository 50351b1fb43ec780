/* Taking a line apart, and guessing what a misspelt word meant. */
#pragma once

#include "base/text.h"

/* Each of these three changes the text in place, and returns a part of it. */
char *words_trim(char *text);

/*
 * Drops a comment: from a # or ; that starts a word outside "double quotes", or that follows the
 * line's last closing quote. Trims the rest.
 */
char *words_uncomment(char *line);

/* The next blank-separated word at *text, which moves past it, or NULL. */
char *words_next(char **text);

/* Set `word`, zero the rest, and offer each word that it might have been. */
struct suggestion {
	const char *word;
	const char *nearest; /* NULL while none is near enough */
	size_t distance;
};

struct suggestion_text {
	char text[96];
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);
void suggestion_offer_names(struct suggestion *suggestion, const struct names *names);

/* The end of a message: `; did you mean "rate"?`, or nothing. */
struct suggestion_text suggestion_format(const struct suggestion *suggestion);
