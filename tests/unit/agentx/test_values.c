/* Values at the edges of their types. */
#include "varbind.h"

#include "../unit.h"
#include "mib/mib.h"

static netsnmp_variable_list encode(const struct syntax *syntax, uint64_t number)
{
	static netsnmp_variable_list variable;

	varbind_set_value(&variable, &(struct value){ syntax, .number = number });
	return variable;
}

static void counters_keep_their_halves_in_order(void **state)
{
	static const struct {
		uint64_t count;
		uint32_t high, low;
	} cases[] = { { 0xffffffff, 0, 0xffffffff },
		      { 0x100000000, 1, 0 },
		      { UINT64_MAX, 0xffffffff, 0xffffffff } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct counter64 *halves =
			encode(&smi_counter64, cases[i].count).val.counter64;

		assert_int_equal(halves->high, cases[i].high);
		assert_int_equal(halves->low, cases[i].low);
		assert_int_equal(*encode(&smi_counter32, cases[i].count).val.integer, cases[i].low);
	}
}

static void a_count_past_its_range_reads_as_the_maximum(void **state)
{
	const struct column *vccs =
		table_column_named(&atm_interface_table, "atmInterfaceConfVccs");

	assert_int_equal(*encode(vccs->syntax, 65535).val.integer, 65535);
	assert_int_equal(*encode(vccs->syntax, 1000000).val.integer, 65536);
	assert_int_equal(*encode(&smi_gauge, 0x100000000).val.integer, 0xffffffff);
}

static void no_time_stamp_exceeds_the_uptime(void **state)
{
	assert_int_equal(time_stamp(5000, 1000, 900), 400);
	assert_int_equal(time_stamp(999, 1000, 900), 0);
	assert_int_equal(time_stamp(0, 1000, 900), 0);
	assert_int_equal(time_stamp(99000, 1000, 900), 900);
	assert_int_equal(time_stamp(5000, 1000, 0x100000005), 0);
	assert_int_equal(time_stamp(1000 + 10 * 0x100000002, 1000, 0x100000005), 2);
}

static void text_is_ascii_and_fits(void **state)
{
	struct value value;

	value_text(&value, "caf\xc3\xa9\x1b");
	assert_string_equal(value.bytes, "caf???");
	value_text(&value, "%300s", "");
	assert_int_equal(value.size, 255);
}

/* Managers keep their history under it. */
static void an_entity_id_ends_in_its_partition(void **state)
{
	assert_int_equal(gsmp_entity_id("main", 7), gsmp_entity_id("main", 0) + 7);
	assert_int_not_equal(gsmp_entity_id("main", 0), gsmp_entity_id("mair", 0));
	assert_int_equal(gsmp_entity_id("main", 0), 0xa2ce875aaa00);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(counters_keep_their_halves_in_order),
		cmocka_unit_test(a_count_past_its_range_reads_as_the_maximum),
		cmocka_unit_test(no_time_stamp_exceeds_the_uptime),
		cmocka_unit_test(text_is_ascii_and_fits),
		cmocka_unit_test(an_entity_id_ends_in_its_partition),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
