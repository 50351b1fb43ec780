#include <string.h>

#include "../unit.h"
#include "table.h"

enum { MOST = 40 };

static void agrees_with_an_array(void **state)
{
	static struct branch branches[64];
	struct branch *model[MOST];
	struct branch_set set = { 0 };
	uint64_t seed = 1;
	size_t count = 0;

	for (int step = 0; step < 20000 || count; step++) {
		if (step < 20000 && count < MOST && (!count || random_below(&seed, 2))) {
			size_t index = random_below(&seed, count + 1);

			memmove(model + index + 1, model + index,
				(count++ - index) * sizeof(*model));
			model[index] = &branches[step % ARRAY_SIZE(branches)];
			branch_set_insert(&set, index, model[index]);
		} else {
			size_t index = random_below(&seed, count);

			memmove(model + index, model + index + 1,
				(--count - index) * sizeof(*model));
			branch_set_remove(&set, index);
		}
		assert_int_equal(branch_set_count(set), count);
		for (size_t i = 0; i < count; i++)
			assert_ptr_equal(branch_set_at(set, i), model[i]);
	}
	assert_null(set.word);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(agrees_with_an_array) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
