#include "../unit.h"
#include "base/text.h"

static void control_characters_cannot_reach_a_terminal(void **state)
{
	char out[64];

	text_escape(out, sizeof(out), "a\x1b[2J\n\xc2\x9b caf\xc3\xa9 \xc2\xa3");
	assert_string_equal(out, "a\\x1b[2J\\x0a\\xc2\\x9b caf\xc3\xa9 \xc2\xa3");
}

static void a_number_is_digits_within_its_bounds(void **state)
{
	static const char *const refused[] = { "",   "0",  "11",  "+5",
					       " 5", "5 ", "0x5", "18446744073709551621" };
	uint64_t value;

	assert_true(text_to_number("010", 1, 10, &value));
	assert_int_equal(value, 10);
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++)
		assert_false(text_to_number(refused[i], 1, 10, &value));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(control_characters_cannot_reach_a_terminal),
		cmocka_unit_test(a_number_is_digits_within_its_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
