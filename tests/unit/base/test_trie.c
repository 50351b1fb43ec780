#include "../unit.h"
#include "base/trie.h"

enum { KEYS = 200, LAST_KEY = (1 << TRIE_KEY_BITS) - 1 };

/* Ascending keys, in close pairs, that reach both ends of the range. */
static uint32_t key_at(size_t i)
{
	return i == KEYS - 1 ? LAST_KEY : (uint32_t)(i / 2 * (i / 2) * 100003 + i % 2);
}

static void agrees_with_an_array(void **state)
{
	static int values[KEYS];
	void *model[KEYS] = { 0 };
	struct trie trie = { 0 };
	uint64_t seed = 1;

	for (int round = 0; round < 20000; round++) {
		size_t changed = random_below(&seed, KEYS), next = random_below(&seed, KEYS);
		uint32_t key = key_at(next);

		model[changed] = random_below(&seed, 4) ? NULL : &values[changed];
		trie_set(&trie, key_at(changed), model[changed]);
		assert_ptr_equal(trie_get(&trie, key), model[next]);
		while (next < KEYS && !model[next])
			next++;
		assert_ptr_equal(trie_next(&trie, &key), next < KEYS ? model[next] : NULL);
		if (next < KEYS)
			assert_int_equal(key, key_at(next));
	}
	for (size_t i = 0; i < KEYS; i++)
		trie_set(&trie, key_at(i), NULL);
	assert_null(trie.root);
}

static void nothing_follows_the_last_key(void **state)
{
	struct trie trie = { 0 };
	uint32_t key = LAST_KEY + 1;

	trie_set(&trie, 0, &trie);
	assert_null(trie_next(&trie, &key));
	trie_clear(&trie);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(agrees_with_an_array),
		cmocka_unit_test(nothing_follows_the_last_key),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
