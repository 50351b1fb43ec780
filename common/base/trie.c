#include "base/trie.h"

#include "base/slab.h"
#include "base/util.h"

enum { ROOT_SHIFT = TRIE_KEY_BITS - TRIE_STEP };

/* Inner nodes are few and often read. Apart from the leaves, they take few pages. */
static struct slab *slab_at(int shift)
{
	static struct slab inner = { .size = sizeof(struct trie_node) };
	static struct slab leaves = { .size = sizeof(struct trie_node) };

	return shift > 0 ? &inner : &leaves;
}

static void set_slot(struct trie_node *node, uint32_t slot, void *value)
{
	node->slots[slot] = value;
	if (value)
		node->used |= UINT64_C(1) << slot;
	else
		node->used &= ~(UINT64_C(1) << slot);
}

/* Returns the node, made if it was missing, or NULL if it became empty. */
static struct trie_node *set_below(struct trie_node *node, int shift, uint32_t key, void *value)
{
	uint32_t slot = (key >> shift) % TRIE_FANOUT;

	if (!node && !value)
		return NULL;
	if (!node)
		node = slab_take(slab_at(shift));
	if (shift > 0)
		value = set_below(node->slots[slot], shift - TRIE_STEP, key, value);
	set_slot(node, slot, value);
	if (node->used)
		return node;
	slab_give(slab_at(shift), node);
	return NULL;
}

void trie_set(struct trie *trie, uint32_t key, void *value)
{
	void **slot = (void **)trie_slot(trie, key);

	if (slot && value)
		set_slot(CONTAINER_OF(slot - key % TRIE_FANOUT, struct trie_node, slots),
			 key % TRIE_FANOUT, value);
	else if (slot || value)
		trie->root = set_below(trie->root, ROOT_SHIFT, key, value);
}

static void *next_below(const struct trie_node *node, int shift, uint32_t *key)
{
	uint32_t first = (*key >> shift) % TRIE_FANOUT;
	uint32_t prefix = *key >> shift >> TRIE_STEP << TRIE_STEP;

	for (uint64_t used = node->used >> first << first; used; used &= used - 1) {
		uint32_t slot = (uint32_t)__builtin_ctzll(used);
		void *value = node->slots[slot];

		if (slot != first)
			*key = (prefix | slot) << shift;
		if (shift > 0)
			value = next_below(value, shift - TRIE_STEP, key);
		if (value)
			return value;
	}
	return NULL;
}

void *trie_next(const struct trie *trie, uint32_t *key)
{
	void *value;

	if (!trie->root || *key >> TRIE_KEY_BITS)
		return NULL;
	value = trie_get(trie, *key); /* in a dense map, this is the usual case */
	return value ? value : next_below(trie->root, ROOT_SHIFT, key);
}

static void free_below(struct trie_node *node, int shift)
{
	if (!node)
		return;
	for (size_t slot = 0; shift > 0 && slot < TRIE_FANOUT; slot++)
		free_below(node->slots[slot], shift - TRIE_STEP);
	slab_give(slab_at(shift), node);
}

void trie_clear(struct trie *trie)
{
	free_below(trie->root, ROOT_SHIFT);
	trie->root = NULL;
}
