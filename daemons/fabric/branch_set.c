#include "branch_set.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

static void move_gap(struct branch_array *array, size_t index)
{
	struct branch **low = array->members + MIN(index, array->gap);
	struct branch **high = low + array->capacity - array->count;
	size_t size = (MAX(index, array->gap) - MIN(index, array->gap)) * sizeof(*low);

	if (index < array->gap)
		memmove(high, low, size);
	else
		memmove(low, high, size);
	array->gap = index;
}

/* Gives the set an array with a free slot. */
static struct branch_array *make_room(struct branch_set *set)
{
	struct branch_array *array = branch_set_array(*set);
	size_t count = branch_set_count(*set);
	struct branch *only = array ? NULL : set->word;

	if (array && count < array->capacity)
		return array;
	array = xreallocarray(array, 1, sizeof(*array) + 2 * count * sizeof(only));
	*array = (struct branch_array){ .count = count, .capacity = 2 * count, .gap = count };
	if (only)
		array->members[0] = only;
	set->word = (char *)array + 1;
	return array;
}

void branch_set_insert(struct branch_set *set, size_t index, struct branch *branch)
{
	struct branch_array *array;

	if (!set->word) {
		set->word = branch;
		return;
	}
	array = make_room(set);
	move_gap(array, index);
	array->members[array->gap++] = branch;
	array->count++;
}

void branch_set_remove(struct branch_set *set, size_t index)
{
	struct branch_array *array = branch_set_array(*set);

	if (!array) {
		set->word = NULL;
		return;
	}
	move_gap(array, index);
	if (--array->count > 1)
		return;
	set->word = branch_set_at(*set, 0);
	free(array);
}
