#include "base/buf.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

enum { FIRST_CAPACITY = 256 };

void buf_free(struct buf *buf)
{
	free(buf->data);
	*buf = (struct buf){ 0 };
}

void buf_reserve(struct buf *buf, size_t extra)
{
	size_t needed = MAX(buf->size + extra, FIRST_CAPACITY);

	if (needed <= buf->capacity)
		return;
	buf->capacity = MAX(needed, 2 * buf->capacity);
	buf->data = xreallocarray(buf->data, buf->capacity, 1);
}

void buf_consume(struct buf *buf, size_t size)
{
	size = MIN(size, buf->size);
	buf->size -= size;
	if (size && buf->size)
		memmove(buf->data, buf->data + size, buf->size);
}

void buf_put(struct buf *buf, const void *data, size_t size)
{
	if (size)
		memcpy(buf_extend(buf, size), data, size);
}

void buf_put_zeros(struct buf *buf, size_t size)
{
	memset(buf_extend(buf, size), 0, size);
}
