/* Strings: bounded copies, strict numbers, and words for enumerations. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/util.h"

/* Both always terminate the result, and cut it short where it does not fit. */
void text_copy(char *out, size_t size, const char *text);
void text_append(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3);

/* Copies text with each control character written as \xNN, so that it cannot drive a terminal. */
void text_escape(char *out, size_t size, const char *text);

/* Reads decimal digits at *text, up to a value of `max`, and moves *text past them. */
bool text_scan_number(const char **text, uint64_t max, uint64_t *value);

/* Accepts decimal digits and nothing else, with a value from min to max. */
bool text_to_number(const char *text, uint64_t min, uint64_t max, uint64_t *value);

/* A word for each value of an enumeration. Gaps are NULL. */
struct names {
	const char *const *words;
	size_t count;
};

bool names_has(const struct names *names, unsigned int value);

/* "unknown" for a value without a word. */
const char *names_word(const struct names *names, unsigned int value);

/* The value of a word in any letter case, or -1. */
int names_find(const struct names *names, const char *word);
