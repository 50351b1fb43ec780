#include "../unit.h"

#include <stdlib.h>
#include <time.h>

#include "audit/when.h"

#define NOW INT64_C(1769851800123) /* 2026-01-31T09:30:00.123Z */

static int live_in_berlin(void **state)
{
	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	tzset();
	return 0;
}

static void reads_each_form(void **state)
{
	static const char *const cases[][2] = {
		{ "now", "2026-01-31T09:30:00.123Z" },
		{ "2h", "2026-01-31T07:30:00.123Z" },
		{ "1h30m ago", "2026-01-31T08:00:00.123Z" },
		{ "5min", "2026-01-31T09:25:00.123Z" },
		{ "123ms", "2026-01-31T09:30:00.000Z" },
		{ "1w2d90s", "2026-01-22T09:28:30.123Z" },
		{ "4000000000w", "1970-01-01T00:00:00.000Z" },
		{ "2026-01-31T09:30:00.123Z", "2026-01-31T09:30:00.123Z" },
		{ "2026-01-31t09:30:00,5z", "2026-01-31T09:30:00.500Z" },
		{ "2026-01-31 09:30:00.123999 UTC", "2026-01-31T09:30:00.123Z" },
		{ "2026-01-31T09:30+05:30", "2026-01-31T04:00:00.000Z" },
		{ "2026-01-31 09:30:00 -0800", "2026-01-31T17:30:00.000Z" },
		{ "2026-01-31T09:30-01", "2026-01-31T10:30:00.000Z" },
		{ "2026-01-31T09:30", "2026-01-31T08:30:00.000Z" },
		{ "2026-07-31 09:30", "2026-07-31T07:30:00.000Z" },
		{ "2024-02-29", "2024-02-28T23:00:00.000Z" },
		{ "2026-01-31Z", "2026-01-31T00:00:00.000Z" },
		{ "1492-10-12", "1970-01-01T00:00:00.000Z" },
		{ "9999-12-31T23:59-12", "9999-12-31T23:59:59.999Z" },
	};
	struct error error;
	wall_time time;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		if (!when_parse(cases[i][0], NOW, &time, &error))
			fail_msg("%s", error.text);
		assert_string_equal(wall_format(time).text, cases[i][1]);
	}
}

static void refuses_the_rest(void **state)
{
	static const char *const cases[] = {
		"",
		"2",
		"h",
		"2x",
		"2h3",
		"2months",
		"2026-1-31",
		"2026-02-29",
		"2026-00-10",
		"2026-01-00",
		"2026-01-31T",
		"2026-01-31T9:30",
		"2026-01-31T24:00",
		"2026-01-31T09:30:00.",
		"2026-01-31T09:30+1",
		"2026-01-31T09:30+01:",
		"2026-01-31T09:30Zx",
	};
	struct error error;
	wall_time time;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (when_parse(cases[i], NOW, &time, &error))
			fail_msg("\"%s\" was taken for a time", cases[i]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_each_form),
		cmocka_unit_test(refuses_the_rest),
	};

	return cmocka_run_group_tests(tests, live_in_berlin, NULL);
}
