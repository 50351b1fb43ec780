#include "base/slab.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/log.h"

enum { CHUNK_SIZE = 2 << 20, CHUNK_HEADER = CACHE_LINE };

struct slab_link {
	struct slab_link *next;
};

static void add_chunk(struct slab *slab)
{
	struct slab_link *chunk = aligned_alloc(CHUNK_SIZE, CHUNK_SIZE);

	if (!chunk)
		log_fatal("out of memory");

	/* A large table is read all over, which small pages make slow. A small one stays small. */
	if (slab->chunks)
		madvise(chunk, CHUNK_SIZE, MADV_HUGEPAGE);
	chunk->next = slab->chunks;
	slab->chunks = chunk;
	slab->fresh = CHUNK_SIZE - CHUNK_HEADER;
}

void *slab_take(struct slab *slab)
{
	void *object = slab->free;

	if (object) {
		ASAN_UNPOISON_MEMORY_REGION(object, slab->size);
		slab->free = slab->free->next;
	} else {
		if (!slab->chunks || slab->fresh < slab->size)
			add_chunk(slab);
		object = (char *)slab->chunks + CHUNK_SIZE - slab->fresh;
		slab->fresh -= slab->size;
	}
	slab->count++;
	return memset(object, 0, slab->size);
}

void slab_give(struct slab *slab, void *object)
{
	struct slab_link *link = object;

	link->next = slab->free;
	slab->free = link;
	slab->count--;
	ASAN_POISON_MEMORY_REGION(object, slab->size);
}
