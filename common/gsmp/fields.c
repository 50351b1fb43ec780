#include "gsmp/fields.h"

#include <endian.h>
#include <string.h>

#include "base/buf.h"

static bool advance(struct fields *fields, size_t bits)
{
	if (bits > fields->size * 8 - fields->bit)
		fields->failed = true;
	if (!fields->failed)
		fields->bit += bits;
	return !fields->failed;
}

/* The eight bytes from `first`, as one number. Those past the message's end are zero. */
static uint64_t load_word(const struct fields *fields, size_t first)
{
	const uint8_t *bytes = (fields->out ? fields->out : fields->in) + first;
	uint64_t word = 0;

	if (fields->size - first >= sizeof(word)) {
		memcpy(&word, bytes, sizeof(word));
		return be64toh(word);
	}
	for (size_t i = 0; i < fields->size - first; i++)
		word |= (uint64_t)bytes[i] << (56 - 8 * i);
	return word;
}

/* A field lies within eight bytes. */
uint64_t field_number(struct fields *fields, uint64_t value, unsigned int bits)
{
	size_t first = fields->bit / 8, size = (fields->bit % 8 + bits + 7) / 8;
	size_t shift = 64 - fields->bit % 8 - bits;
	uint64_t mask = UINT64_MAX >> (64 - bits), word;

	if (fields->out && value > mask)
		fields->failed = true;
	if (!advance(fields, bits))
		return 0;
	word = load_word(fields, first);
	if (fields_reading(fields))
		return word >> shift & mask;
	word = (word & ~(mask << shift)) | value << shift;
	store_number(fields->out + first, word >> (64 - 8 * size), size);
	return value;
}

void field_flag(struct fields *fields, bool *value)
{
	uint64_t found = field_number(fields, *value, 1);

	if (fields_reading(fields))
		*value = found;
}

void field_u8(struct fields *fields, uint8_t *value, unsigned int bits)
{
	uint64_t found = field_number(fields, *value, bits);

	if (fields_reading(fields))
		*value = (uint8_t)found;
}

void field_u16(struct fields *fields, uint16_t *value, unsigned int bits)
{
	uint64_t found = field_number(fields, *value, bits);

	if (fields_reading(fields))
		*value = (uint16_t)found;
}

void field_u32(struct fields *fields, uint32_t *value, unsigned int bits)
{
	uint64_t found = field_number(fields, *value, bits);

	if (fields_reading(fields))
		*value = (uint32_t)found;
}

void field_u64(struct fields *fields, uint64_t *value, unsigned int bits)
{
	uint64_t found = field_number(fields, *value, bits);

	if (fields_reading(fields))
		*value = found;
}

void field_unused(struct fields *fields, size_t bits)
{
	advance(fields, bits);
}

void field_fixed(struct fields *fields, uint64_t value, unsigned int bits)
{
	if (field_number(fields, value, bits) != value)
		fields->failed = true;
}

size_t fields_bound(struct fields *fields, size_t count, size_t capacity)
{
	if (count > capacity)
		fields->failed = true;
	return fields->failed ? 0 : count;
}
