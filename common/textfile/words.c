#include "textfile/words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\v\f"

enum { LONGEST_WORD = 48 };

static bool is_blank(char c)
{
	return c && strchr(BLANKS, c);
}

char *words_trim(char *text)
{
	size_t length;

	text += strspn(text, BLANKS);
	length = strlen(text);
	while (length && is_blank(text[length - 1]))
		text[--length] = '\0';
	return text;
}

char *words_uncomment(char *line)
{
	bool quoted = false;

	for (char *at = line; *at; at++) {
		bool starts_word = at == line || is_blank(at[-1]);

		if (quoted && *at == '"' && (at[1] == '#' || at[1] == ';') &&
		    !strchr(at + 1, '"')) {
			at[1] = '\0';
			break;
		}
		if (*at == '"' && (quoted || starts_word || at[-1] == '='))
			quoted = !quoted;
		if (!quoted && starts_word && (*at == '#' || *at == ';')) {
			*at = '\0';
			break;
		}
	}
	return words_trim(line);
}

char *words_next(char **text)
{
	char *word = *text + strspn(*text, BLANKS);
	char *end = word + strcspn(word, BLANKS);

	*text = *end ? end + 1 : end;
	*end = '\0';
	return *word ? word : NULL;
}

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest letters to add, drop, change or swap with a neighbour to turn a into b. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = { { 0 } };

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			size_t best = i + j;

			if (i && j) {
				best = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
				best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
			}
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[a_length][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
	size_t length = strlen(suggestion->word), other = strlen(candidate), distance;
	size_t shorter = MIN(length, other);
	bool same_start = shorter >= 3 && strncasecmp(suggestion->word, candidate, shorter) == 0;

	if (length > LONGEST_WORD || other > LONGEST_WORD)
		return;
	distance = edit_distance(suggestion->word, length, candidate, other);
	if (!same_start && (distance >= other || distance > (MAX(length, other) + 2) / 3))
		return;
	if (!suggestion->nearest || distance < suggestion->distance) {
		suggestion->nearest = candidate;
		suggestion->distance = distance;
	}
}

void suggestion_offer_names(struct suggestion *suggestion, const struct names *names)
{
	for (size_t i = 0; i < names->count; i++)
		if (names->words[i])
			suggestion_offer(suggestion, names->words[i]);
}

struct suggestion_text suggestion_format(const struct suggestion *suggestion)
{
	struct suggestion_text out = { "" };

	if (suggestion->nearest)
		snprintf(out.text, sizeof(out.text), "; did you mean \"%s\"?", suggestion->nearest);
	return out;
}
