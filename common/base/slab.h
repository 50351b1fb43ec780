/*
 * Many objects of one size, without malloc's header on each. Memory that is given back is used
 * again, and never returns to the system.
 */
#pragma once

#include <stddef.h>

struct slab {
	size_t size;  /* of an object: set it, and zero the rest */
	size_t count; /* of objects in use */
	struct slab_link *free, *chunks;
	size_t fresh; /* bytes at the end of the newest chunk that were never given out */
};

/* A zeroed object. */
void *slab_take(struct slab *slab);
void slab_give(struct slab *slab, void *object);
