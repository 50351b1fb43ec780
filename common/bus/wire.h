/*
 * The encoding of values between processes. One function both writes and reads each type, so the
 * two cannot disagree. Numbers are variable-length, seven bits to a byte.
 *
 * Writing never changes the value. Reading checks every bound: a bad field reads as a harmless
 * value and fails the whole wire, which the caller checks once at the end.
 */
#pragma once

#include "base/buf.h"
#include "base/cursor.h"
#include "model/command.h"

struct wire {
	struct buf *out; /* NULL when reading */
	struct cursor in;
};

static inline struct wire wire_writer(struct buf *out)
{
	return (struct wire){ .out = out };
}

static inline struct wire wire_reader(const void *data, size_t size)
{
	return (struct wire){ .in = cursor_over(data, size) };
}

/* True if all was read, and all was well. */
static inline bool wire_finished(const struct wire *wire)
{
	return !wire->in.failed && !wire->in.left;
}

/* Writes `value` and returns it, or reads and returns a number no greater than `max`. */
uint64_t wire_number(struct wire *wire, uint64_t value, uint64_t max);

void wire_bool(struct wire *wire, bool *value);
void wire_u8(struct wire *wire, uint8_t *value);
void wire_u16(struct wire *wire, uint16_t *value);
void wire_u32(struct wire *wire, uint32_t *value);
void wire_u64(struct wire *wire, uint64_t *value);
void wire_time(struct wire *wire, int64_t *value);

/* An enumeration, whose values are those with a word, or those up to `last`. */
void wire_named(struct wire *wire, unsigned int *value, const struct names *names);
void wire_enum(struct wire *wire, unsigned int *value, unsigned int last);

/* A string in an array of `size` bytes. */
void wire_text(struct wire *wire, char *text, size_t size);

/* Both read in place: the result points into the message. */
void wire_string(struct wire *wire, const char **text);
void wire_bytes(struct wire *wire, struct bytes *bytes, size_t max);
