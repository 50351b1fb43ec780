/* Bytes written in hexadecimal, with spaces wherever they help. */
#pragma once

#include "../unit.h"
#include "base/buf.h"
#include "model/command.h"

/* The bytes last until the next call but seven. */
struct bytes hex(const char *text);

void assert_hex(struct bytes actual, const char *expected);

static inline struct bytes bytes_of(const struct buf *buf)
{
	return (struct bytes){ buf->data, buf->size };
}
