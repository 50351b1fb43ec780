/* A fixed number of objects of one size. An object costs no memory until it is first taken. */
#pragma once

#include <assert.h>
#include <string.h>

struct pool {
	char *start, *fresh, *end;
	void *returned; /* each points to the next */
	size_t size;
};

void pool_init(struct pool *pool, size_t count, size_t size);
void pool_destroy(struct pool *pool);

/* The caller's own accounting must leave one to take. Its contents are undefined. */
static inline void *pool_take(struct pool *pool)
{
	void *object = pool->returned;

	if (object) {
		memcpy(&pool->returned, object, sizeof(void *));
		return object;
	}
	assert(pool->fresh < pool->end);
	object = pool->fresh;
	pool->fresh += pool->size;
	return object;
}

static inline void pool_give(struct pool *pool, void *object)
{
	memcpy(object, &pool->returned, sizeof(void *));
	pool->returned = object;
}
