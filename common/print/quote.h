/* Makes any text safe for where it is going. Each function adds to the buffer, with no final NUL.
 */
#pragma once

#include "base/buf.h"

/*
 * Writes as \xNN each byte of a control character, of a mark that reorders text, or of anything
 * that is not UTF-8. Returns the width of the result on a screen.
 */
size_t quote_terminal(struct buf *out, const char *text);

/* A JSON string in printable ASCII. A byte that is not UTF-8 becomes U+FFFD. */
void quote_json(struct buf *out, const char *text);

/* As for a terminal, in quotes if need be, and after an apostrophe if it looks like a formula. */
void quote_csv(struct buf *out, const char *text);
