/* A pairing heap whose nodes live inside its members. Zero is an empty heap. */
#pragma once

#include <stdint.h>

struct heap_node {
	uint64_t key; /* may wrap, while all keys in the heap are within 2^63 of each other */
	struct heap_node *child, *next;
	struct heap_node *prev; /* its parent, if it is a first child */
};

struct heap {
	struct heap_node *least;
};

void heap_insert(struct heap *heap, struct heap_node *node, uint64_t key);
void heap_remove(struct heap *heap, struct heap_node *node);
