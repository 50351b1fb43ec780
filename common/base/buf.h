/* A growing run of bytes, written in big-endian fields. Zero is an empty buffer. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct buf {
	uint8_t *data;
	size_t size;
	size_t capacity;
};

void buf_free(struct buf *buf);

/* Makes room for `extra` more bytes, without adding them. */
void buf_reserve(struct buf *buf, size_t extra);

/* Removes bytes from the front. */
void buf_consume(struct buf *buf, size_t size);

void buf_put(struct buf *buf, const void *data, size_t size);
void buf_put_zeros(struct buf *buf, size_t size);

/* Adds `size` bytes for the caller to fill. */
static inline uint8_t *buf_extend(struct buf *buf, size_t size)
{
	if (!buf->data || buf->capacity - buf->size < size)
		buf_reserve(buf, size);
	buf->size += size;
	return buf->data + buf->size - size;
}

/* Writes an unsigned number of one to eight bytes. */
static inline void store_number(uint8_t *out, uint64_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		out[i] = (uint8_t)(value >> 8 * (size - 1 - i));
}

static inline void buf_put_number(struct buf *buf, uint64_t value, size_t size)
{
	store_number(buf_extend(buf, size), value, size);
}
