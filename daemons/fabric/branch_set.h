/*
 * A row of branches that takes one word. Nearly every set has one member, which is held in place.
 * Zero is an empty set. The caller keeps the order.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct branch;

/* The free slots lie together at `gap`, so a run of changes in one place moves nothing. */
struct branch_array {
	size_t count, capacity, gap;
	struct branch *members[];
};

/* A branch, or one byte past the start of a struct branch_array. */
struct branch_set {
	void *word;
};

static inline struct branch_array *branch_set_array(struct branch_set set)
{
	return (uintptr_t)set.word & 1 ? (void *)((char *)set.word - 1) : NULL;
}

static inline size_t branch_set_count(struct branch_set set)
{
	const struct branch_array *array = branch_set_array(set);

	return array ? array->count : set.word != NULL;
}

static inline struct branch *branch_set_at(struct branch_set set, size_t index)
{
	const struct branch_array *array = branch_set_array(set);

	if (!array)
		return set.word;
	return array->members[index < array->gap ? index : index + array->capacity - array->count];
}

void branch_set_insert(struct branch_set *set, size_t index, struct branch *branch);
void branch_set_remove(struct branch_set *set, size_t index);
