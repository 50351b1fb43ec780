/*
 * The bit fields of a message. One function both reads and writes each layout, so the two cannot
 * disagree. Writing never changes a value. Any fault sets `failed`, which the caller checks once.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct fields {
	const uint8_t *in; /* NULL when writing */
	uint8_t *out;	   /* NULL when reading */
	size_t size;	   /* in bytes */
	size_t bit;	   /* the next one */
	bool failed;
};

/* Writes `value` and returns it, or reads and returns a number. Past the end, that is 0. */
uint64_t field_number(struct fields *fields, uint64_t value, unsigned int bits);

void field_flag(struct fields *fields, bool *value);
void field_u8(struct fields *fields, uint8_t *value, unsigned int bits);
void field_u16(struct fields *fields, uint16_t *value, unsigned int bits);
void field_u32(struct fields *fields, uint32_t *value, unsigned int bits);
void field_u64(struct fields *fields, uint64_t *value, unsigned int bits);

/* Passes over bits, leaving them as they are. */
void field_unused(struct fields *fields, size_t bits);

/* Writes a constant, or fails unless that is what it reads. */
void field_fixed(struct fields *fields, uint64_t value, unsigned int bits);

/* Returns the count if an array of `capacity` has room for it. Otherwise fails, and returns 0. */
size_t fields_bound(struct fields *fields, size_t count, size_t capacity);

static inline bool fields_reading(const struct fields *fields)
{
	return !fields->out;
}

/* In bytes. */
static inline size_t fields_used(const struct fields *fields)
{
	return fields->bit / 8;
}

static inline size_t fields_left(const struct fields *fields)
{
	return fields->failed ? 0 : fields->size - fields_used(fields);
}
