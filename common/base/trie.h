/*
 * An ordered map from 30-bit keys to pointers. Every operation visits five nodes at most and none
 * rebuilds the map, so the time for one does not depend on how many keys it holds. Dense keys cost
 * eight bytes each. Zero is an empty map. Only one thread in a process may use tries.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { TRIE_STEP = 6, TRIE_FANOUT = 1 << TRIE_STEP, TRIE_KEY_BITS = 30 };

struct trie_node {
	void *slots[TRIE_FANOUT];
	uint64_t used; /* a bit for each slot that is not NULL */
};

struct trie {
	struct trie_node *root;
};

/* Where the key's value would be, or NULL. It has not been read, so the caller can prefetch it. */
static inline void *const *trie_slot(const struct trie *trie, uint32_t key)
{
	const struct trie_node *node = trie->root;

#pragma GCC unroll 4
	for (int shift = TRIE_KEY_BITS - TRIE_STEP; shift > 0; shift -= TRIE_STEP) {
		if (!node)
			return NULL;
		node = node->slots[(key >> shift) % TRIE_FANOUT];
	}
	return node ? &node->slots[key % TRIE_FANOUT] : NULL;
}

static inline void *trie_get(const struct trie *trie, uint32_t key)
{
	void *const *slot = trie_slot(trie, key);

	return slot ? *slot : NULL;
}

/* Adds or replaces the key's value. NULL removes the key. */
void trie_set(struct trie *trie, uint32_t key, void *value);

/* The value of the first key at or after *key, which is updated, or NULL. */
void *trie_next(const struct trie *trie, uint32_t *key);

/* Empties the map. The values are the caller's. */
void trie_clear(struct trie *trie);
