#include "bus/wire.h"

#include <string.h>

enum { MORE_BYTES = 0x80, LONGEST_NUMBER = 10 };

static void put_number(struct buf *out, uint64_t value)
{
	uint8_t *at = buf_extend(out, LONGEST_NUMBER);

	for (; value >= MORE_BYTES; value >>= 7)
		*at++ = (uint8_t)(value | MORE_BYTES);
	*at++ = (uint8_t)value;
	out->size = (size_t)(at - out->data);
}

static uint64_t get_long_number(struct cursor *in, uint64_t max)
{
	uint64_t value = 0;

	for (int shift = 0; shift < 64; shift += 7) {
		uint8_t byte = cursor_u8(in);

		value |= (uint64_t)(byte % MORE_BYTES) << shift;
		if (value > max)
			break;
		if (byte < MORE_BYTES)
			return value;
	}
	in->failed = true;
	return 0;
}

/* Most are one byte. */
static inline uint64_t get_number(struct cursor *in, uint64_t max)
{
	if (in->left && *in->at < MORE_BYTES && *in->at <= max)
		return cursor_u8(in);
	return get_long_number(in, max);
}

uint64_t wire_number(struct wire *wire, uint64_t value, uint64_t max)
{
	if (!wire->out)
		return get_number(&wire->in, max);
	put_number(wire->out, value);
	return value;
}

void wire_bool(struct wire *wire, bool *value)
{
	if (wire->out)
		put_number(wire->out, *value);
	else
		*value = get_number(&wire->in, 1);
}

void wire_u8(struct wire *wire, uint8_t *value)
{
	if (wire->out)
		put_number(wire->out, *value);
	else
		*value = (uint8_t)get_number(&wire->in, UINT8_MAX);
}

void wire_u16(struct wire *wire, uint16_t *value)
{
	if (wire->out)
		put_number(wire->out, *value);
	else
		*value = (uint16_t)get_number(&wire->in, UINT16_MAX);
}

void wire_u32(struct wire *wire, uint32_t *value)
{
	wire_enum(wire, value, UINT32_MAX);
}

void wire_u64(struct wire *wire, uint64_t *value)
{
	if (wire->out)
		put_number(wire->out, *value);
	else
		*value = get_number(&wire->in, UINT64_MAX);
}

void wire_time(struct wire *wire, int64_t *value)
{
	if (wire->out)
		put_number(wire->out, (uint64_t)MAX(*value, 0));
	else
		*value = (int64_t)get_number(&wire->in, INT64_MAX);
}

void wire_enum(struct wire *wire, unsigned int *value, unsigned int last)
{
	if (wire->out)
		put_number(wire->out, *value);
	else
		*value = (unsigned int)get_number(&wire->in, last);
}

void wire_named(struct wire *wire, unsigned int *value, const struct names *names)
{
	wire_enum(wire, value, (unsigned int)names->count - 1);
	if (!wire->out && !names_has(names, *value))
		wire->in.failed = true;
}

void wire_bytes(struct wire *wire, struct bytes *bytes, size_t max)
{
	if (wire->out) {
		put_number(wire->out, bytes->size);
		buf_put(wire->out, bytes->data, bytes->size);
		return;
	}
	bytes->size = get_number(&wire->in, max);
	bytes->data = cursor_take(&wire->in, bytes->size);
	if (!bytes->data)
		bytes->size = 0;
}

void wire_string(struct wire *wire, const char **text)
{
	const uint8_t *end;

	if (wire->out) {
		buf_put(wire->out, *text, strlen(*text) + 1);
		return;
	}
	end = wire->in.left ? memchr(wire->in.at, '\0', wire->in.left) : NULL;
	if (end) {
		*text = (const char *)cursor_take(&wire->in, (size_t)(end - wire->in.at) + 1);
	} else {
		*text = "";
		wire->in.failed = true;
	}
}

void wire_text(struct wire *wire, char *text, size_t size)
{
	const char *string = text;

	wire_string(wire, &string);
	if (wire->out)
		return;
	if (strlen(string) >= size)
		wire->in.failed = true;
	text_copy(text, size, string);
}
