#include "qos/heap.h"

#include <stddef.h>

/* Of two equal keys, the first stays on top. */
static struct heap_node *meld(struct heap_node *first, struct heap_node *second)
{
	struct heap_node *top = first, *under = second;

	if (!first || !second)
		return first ? first : second;
	if ((int64_t)(second->key - first->key) < 0) {
		top = second;
		under = first;
	}
	under->prev = top;
	under->next = top->child;
	if (top->child)
		top->child->prev = under;
	top->child = under;
	return top;
}

/* Melds them in pairs from the left, and then the pairs from the right. */
static struct heap_node *meld_siblings(struct heap_node *node)
{
	struct heap_node *pairs = NULL, *top = NULL;

	while (node) {
		struct heap_node *rest = node->next ? node->next->next : NULL;
		struct heap_node *pair = meld(node, node->next);

		pair->next = pairs;
		pairs = pair;
		node = rest;
	}
	while (pairs) {
		struct heap_node *rest = pairs->next;

		top = meld(top, pairs);
		pairs = rest;
	}
	return top;
}

void heap_insert(struct heap *heap, struct heap_node *node, uint64_t key)
{
	*node = (struct heap_node){ .key = key };
	heap->least = meld(heap->least, node);
}

void heap_remove(struct heap *heap, struct heap_node *node)
{
	struct heap_node *children = meld_siblings(node->child);

	if (node == heap->least) {
		heap->least = children;
		return;
	}
	if (node->prev->child == node)
		node->prev->child = node->next;
	else
		node->prev->next = node->next;
	if (node->next)
		node->next->prev = node->prev;
	heap->least = meld(heap->least, children);
}
