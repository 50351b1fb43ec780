/*
 * Many objects of one size, without malloc's header on each. Memory that is given back is used
 * again, and returns to the system only when the pool is cleared.
 */
#pragma once

#include <stddef.h>

struct pool {
	size_t size;  /* of an object: set it, and zero the rest */
	size_t count; /* of objects in use */
	struct pool_link *free, *slabs;
	size_t fresh; /* bytes at the end of the newest slab that were never given out */
};

/* A zeroed object. */
void *pool_take(struct pool *pool);
void pool_give(struct pool *pool, void *object);

/* Frees every object at once. */
void pool_clear(struct pool *pool);
