/*
 * Reads big-endian fields from a message. A read past the end yields zeros and sets `failed`, which
 * stays set, so a decoder reads all its fields and checks once.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct cursor {
	const uint8_t *at;
	size_t left;
	bool failed;
};

static inline struct cursor cursor_over(const void *data, size_t size)
{
	return (struct cursor){ .at = data, .left = size };
}

/* The next `size` bytes in place, or NULL. */
static inline const uint8_t *cursor_take(struct cursor *cursor, size_t size)
{
	const uint8_t *start = cursor->at;

	if (size > cursor->left) {
		cursor->left = 0;
		cursor->failed = true;
		return NULL;
	}
	if (size) {
		cursor->at += size;
		cursor->left -= size;
	}
	return start;
}

/* An unsigned number of one to eight bytes. */
static inline uint64_t cursor_number(struct cursor *cursor, size_t size)
{
	const uint8_t *bytes = cursor_take(cursor, size);
	uint64_t value = 0;

	for (size_t i = 0; bytes && i < size; i++)
		value = value << 8 | bytes[i];
	return value;
}

static inline uint8_t cursor_u8(struct cursor *cursor)
{
	return (uint8_t)cursor_number(cursor, 1);
}

static inline uint16_t cursor_u16(struct cursor *cursor)
{
	return (uint16_t)cursor_number(cursor, 2);
}

static inline uint32_t cursor_u32(struct cursor *cursor)
{
	return (uint32_t)cursor_number(cursor, 4);
}

/* A cursor over the next `size` bytes, for a nested field. */
static inline struct cursor cursor_sub(struct cursor *cursor, size_t size)
{
	const uint8_t *start = cursor_take(cursor, size);

	return cursor->failed ? (struct cursor){ .failed = true } : cursor_over(start, size);
}
