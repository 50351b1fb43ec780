#include "print/quote.h"

#include <jansson.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/log.h"

/* The length of the UTF-8 sequence that starts the text, or 0 if it is not one (RFC 3629). */
static size_t utf8_decode(const char *text, uint32_t *code)
{
	static const uint32_t lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const uint8_t *bytes = (const uint8_t *)text;
	size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;

	*code = bytes[0];
	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
		return 0;
	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < lowest[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

static bool is_control(uint32_t code)
{
	return code < ' ' || (code >= 0x7f && code <= 0x9f) || (code >= 0x2028 && code <= 0x202e) ||
	       (code >= 0x2066 && code <= 0x2069);
}

/* The same whatever the program's locale is. */
static size_t screen_width(uint32_t code)
{
	static locale_t utf8;
	locale_t previous;
	int width;

	if (code < 0x80)
		return 1;
	if (!utf8)
		utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	previous = uselocale(utf8);
	width = wcwidth((wchar_t)code);
	uselocale(previous);
	return width < 0 ? 1 : (size_t)width;
}

size_t quote_terminal(struct buf *out, const char *text)
{
	size_t width = 0;

	while (*text) {
		uint32_t code;
		size_t length = utf8_decode(text, &code);
		char escape[sizeof("\\xNN")];

		if (length && !is_control(code)) {
			buf_put(out, text, length);
			width += screen_width(code);
			text += length;
		} else {
			snprintf(escape, sizeof(escape), "\\x%02x", (unsigned char)*text++);
			buf_put(out, escape, strlen(escape));
			width += strlen(escape);
		}
	}
	return width;
}

static void put_valid_utf8(struct buf *out, const char *text)
{
	static const char replacement[] = "\xef\xbf\xbd";

	while (*text) {
		uint32_t code;
		size_t length = utf8_decode(text, &code);

		buf_put(out, length ? text : replacement, length ? length : strlen(replacement));
		text += MAX(length, 1);
	}
}

/* DEL is the one control character that Jansson leaves as it is. */
static int put_json(const char *piece, size_t size, void *out)
{
	for (size_t i = 0; i < size; i++) {
		if (piece[i] == 0x7f)
			buf_put(out, "\\u007F", strlen("\\u007F"));
		else
			buf_put_number(out, (uint8_t)piece[i], 1);
	}
	return 0;
}

static void put_escaped_json(struct buf *out, const char *text)
{
	struct buf valid = { 0 };
	json_t *string;

	put_valid_utf8(&valid, text);
	buf_put_zeros(&valid, 1);
	string = json_string((const char *)valid.data);
	if (json_dump_callback(string, put_json, out, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) != 0)
		log_fatal("out of memory");
	json_decref(string);
	buf_free(&valid);
}

/* Nearly all text is plain, and Jansson's allocations would be most of a long listing's cost. */
void quote_json(struct buf *out, const char *text)
{
	size_t plain = 0;

	while (text[plain] >= ' ' && text[plain] <= '~' && text[plain] != '"' &&
	       text[plain] != '\\')
		plain++;
	if (text[plain]) {
		put_escaped_json(out, text);
		return;
	}
	buf_put_number(out, '"', 1);
	buf_put(out, text, plain);
	buf_put_number(out, '"', 1);
}

void quote_csv(struct buf *out, const char *text)
{
	char first = text[strspn(text, " ")];
	bool quoted = strpbrk(text, ",;\"") != NULL;
	struct buf safe = { 0 };

	quote_terminal(&safe, text);
	if (quoted)
		buf_put(out, "\"", 1);
	if (first && strchr("=+-@", first))
		buf_put(out, "'", 1);
	for (size_t i = 0; i < safe.size; i++) {
		if (safe.data[i] == '"')
			buf_put(out, "\"", 1);
		buf_put(out, &safe.data[i], 1);
	}
	if (quoted)
		buf_put(out, "\"", 1);
	buf_free(&safe);
}
