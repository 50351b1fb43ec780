#include "base/pool.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

enum { SLAB_SIZE = 2 << 20, SLAB_HEADER = 64 };

struct pool_link {
	struct pool_link *next;
};

static void add_slab(struct pool *pool)
{
	struct pool_link *slab = xmalloc(SLAB_SIZE);

	slab->next = pool->slabs;
	pool->slabs = slab;
	pool->fresh = SLAB_SIZE - SLAB_HEADER;
}

void *pool_take(struct pool *pool)
{
	void *object = pool->free;

	if (object) {
		ASAN_UNPOISON_MEMORY_REGION(object, pool->size);
		pool->free = pool->free->next;
	} else {
		if (!pool->slabs || pool->fresh < pool->size)
			add_slab(pool);
		object = (char *)pool->slabs + SLAB_SIZE - pool->fresh;
		pool->fresh -= pool->size;
	}
	pool->count++;
	return memset(object, 0, pool->size);
}

void pool_give(struct pool *pool, void *object)
{
	struct pool_link *link = object;

	link->next = pool->free;
	pool->free = link;
	pool->count--;
	ASAN_POISON_MEMORY_REGION(object, pool->size);
}

void pool_clear(struct pool *pool)
{
	while (pool->slabs) {
		struct pool_link *slab = pool->slabs;

		pool->slabs = slab->next;
		free(slab);
	}
	*pool = (struct pool){ .size = pool->size };
}
