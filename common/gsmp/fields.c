#include "gsmp/fields.h"

#include "base/util.h"

static bool advance(struct fields *fields, size_t bits)
{
	if (bits > fields->size * 8 - fields->bit)
		fields->failed = true;
	if (!fields->failed)
		fields->bit += bits;
	return !fields->failed;
}

uint64_t field_number(struct fields *fields, uint64_t value, unsigned int bits)
{
	size_t at = fields->bit;
	uint64_t found = 0;

	if (fields->out && bits < 64 && value >> bits)
		fields->failed = true;
	if (!advance(fields, bits))
		return 0;
	while (bits) {
		unsigned int room = 8 - at % 8, width = MIN(room, bits), shift = room - width;
		unsigned int mask = ((1U << width) - 1) << shift;

		bits -= width;
		if (fields->out)
			fields->out[at / 8] = (uint8_t)((fields->out[at / 8] & ~mask) |
							(value >> bits << shift & mask));
		else
			found = found << width | (fields->in[at / 8] & mask) >> shift;
		at += width;
	}
	return fields->out ? value : found;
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
