#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

void text_copy(char *out, size_t size, const char *text)
{
	size_t length = strnlen(text, size - 1);

	memcpy(out, text, length);
	out[length] = '\0';
}

void text_append(char *out, size_t size, const char *format, ...)
{
	size_t used = strlen(out);
	va_list args;

	va_start(args, format);
	vsnprintf(out + used, size - used, format, args);
	va_end(args);
}

/* U+0080 to U+009F, which terminals obey too. */
static bool starts_c1(const char *text)
{
	return (unsigned char)text[0] == 0xc2 && ((unsigned char)text[1] & 0xe0) == 0x80;
}

void text_escape(char *out, size_t size, const char *text)
{
	size_t used = 0;

	for (const char *at = text; *at; at++) {
		unsigned char c = (unsigned char)*at;
		bool control =
			c < ' ' || c == 0x7f || starts_c1(at) || (at > text && starts_c1(at - 1));
		size_t width = control ? strlen("\\xNN") : 1;

		if (used + width >= size)
			break;
		snprintf(out + used, size - used, control ? "\\x%02x" : "%c", c);
		used += width;
	}
	out[used] = '\0';
}

bool text_scan_number(const char **text, uint64_t max, uint64_t *value)
{
	const char *at = *text;
	uint64_t sum = 0;

	for (; *at >= '0' && *at <= '9'; at++) {
		uint64_t digit = (uint64_t)(*at - '0');

		if (digit > max || sum > (max - digit) / 10)
			return false;
		sum = sum * 10 + digit;
	}
	if (at == *text)
		return false;
	*text = at;
	*value = sum;
	return true;
}

bool text_to_number(const char *text, uint64_t min, uint64_t max, uint64_t *value)
{
	return text_scan_number(&text, max, value) && !*text && *value >= min;
}

bool names_has(const struct names *names, unsigned int value)
{
	return value < names->count && names->words[value];
}

const char *names_word(const struct names *names, unsigned int value)
{
	return names_has(names, value) ? names->words[value] : "unknown";
}

int names_find(const struct names *names, const char *word)
{
	for (size_t i = 0; i < names->count; i++)
		if (names->words[i] && strcasecmp(names->words[i], word) == 0)
			return (int)i;
	return -1;
}
