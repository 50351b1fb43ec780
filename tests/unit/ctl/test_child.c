#include "../unit.h"

#include "run/child.h"

static mono_time pause_after(struct child *child, mono_time life)
{
	child->started_at = child->not_before;
	child_back_off(child, child->started_at + life);
	return child->not_before - child->started_at - life;
}

static void the_pause_doubles_until_a_process_lasts(void **state)
{
	static const int expected_ms[] = { 100, 200, 400, 800, 1600, 3200, 6400, 10000, 10000 };
	struct child child = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(expected_ms); i++)
		assert_int_equal(pause_after(&child, SECOND), expected_ms[i] * MILLISECOND);
	assert_int_equal(pause_after(&child, 10 * SECOND), 100 * MILLISECOND);
}

static void a_missing_program_is_named(void **state)
{
	const char *const argv[] = { "/no/such/program", NULL };
	struct child child = { 0 };
	struct error error;

	assert_false(child_start(&child, &(struct launch){ .argv = argv }, 0, &error));
	assert_string_equal(error.text, "cannot start /no/such/program: No such file or directory");
	assert_int_equal(child.pid, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_pause_doubles_until_a_process_lasts),
		cmocka_unit_test(a_missing_program_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
