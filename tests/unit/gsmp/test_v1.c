/* GSMP 1.1, against the diagrams of RFC 1987. */
#include "hex.h"
#include "vectors.h"

#define PORT_RECORD                                                                           \
	.port = 7, SESSION, .labels = { 0x001, 0xffe, 0x20, 0xfff0 }, .receive_rate = 353207, \
	.status = 1, .type = 37, .line = 2, .priorities = 8, .vp_switching = true, .qos = true
#define PORT_RECORD_HEX " 00000007 a1a2a3a4 00010ffe 0020fff0 000563b7 01250208 "

#define EVENT(kind) .type = (kind), .port = 7, SESSION, .event.sequence = 9

static const struct vector vectors[] = {
	{ "01100200 00010203 a1a2a3a4" IN_HEX OUT_HEX "00000005",
	  { REQUEST(GSMP_ADD_BRANCH), SESSION,
	    .connection = { IN, OUT, .branches = 3, .class_of_service = 5 } } },
	{ "01110200 00010203 a1a2a3a4" IN_HEX OUT_HEX "00000000",
	  { REQUEST(GSMP_DELETE_BRANCH), SESSION, .connection = { IN, OUT } } },
	{ "01120300 00010203 a1a2a3a4" IN_HEX "00000000 00000000 00000000",
	  { SUCCESS(GSMP_DELETE_TREE), SESSION, .connection = { IN } } },
	{ "01130200 00010203 a1a2a3a4" IN_HEX "00000000 00000000 00030000",
	  { REQUEST(GSMP_VERIFY_TREE), SESSION, .connection = { IN, .branches = 3 } } },
	{ "01140200 00010203 a1a2a3a4 00000011 00000000 00000000 00000000 00000000",
	  { REQUEST(GSMP_DELETE_ALL), SESSION, .connection.in.port = 0x11 } },
	{ "01160200 00010203 a1a2a3a4" IN_HEX OLD_HEX OUT_HEX "00000003",
	  { REQUEST(GSMP_MOVE_BRANCH), SESSION,
	    .connection = { IN, OLD, OUT, .class_of_service = 3 } } },
	{ "01200200 00010203 00000007 a1a2a3a4 00000009 a81e0005",
	  { REQUEST(GSMP_PORT_MANAGEMENT), .port = 7, SESSION,
	    .management = { 9, 0xa8, 30, GSMP_BOTHWAY_LOOPBACK } } },
	{ "01300300 00010203 00010000 00000011 81234567 0102030405060708",
	  { SUCCESS(GSMP_CONNECTION_ACTIVITY),
	    .activity = { 1, { { IN, .valid = true, .input_count = 0x0102030405060708 } } } } },
	{ "01310200 00010203 00000007 00000000", { REQUEST(GSMP_PORT_STATISTICS), .port = 7 } },
	{ "01310300 00010203 00000007 00000000" COUNTERS_HEX,
	  { SUCCESS(GSMP_PORT_STATISTICS), .port = 7, .statistics = { COUNTERS } } },
	{ "01320300 00010203 00000007 01234567" COUNTERS_HEX,
	  { SUCCESS(GSMP_CONNECTION_STATISTICS), .port = 7,
	    .statistics = { 0x123, 0x4567, COUNTERS } } },
	{ "01400200 00010203 00000000", { REQUEST(GSMP_SWITCH_CONFIGURATION) } },
	{ "01400300 00010203 01020000 00090200 00000001",
	  { SUCCESS(GSMP_SWITCH_CONFIGURATION), .whole = { 0x102, 1024, 9, 0x020000000001 } } },
	{ "01410200 00010203 00000007", { REQUEST(GSMP_PORT_CONFIGURATION), .port = 7 } },
	{ "01410300 00010203" PORT_RECORD_HEX,
	  { SUCCESS(GSMP_PORT_CONFIGURATION), .ports.records = { { PORT_RECORD } } } },
	{ "01420200 00010203 00000000", { REQUEST(GSMP_ALL_PORTS) } },
	/* Part of a longer response: it is a Success, and counts its own records. */
	{ "01420300 00000000 00020018" PORT_RECORD_HEX PORT_RECORD_HEX,
	  { .type = GSMP_ALL_PORTS,
	    .result = GSMP_MORE,
	    .ports = { 100, 2, { { PORT_RECORD }, { PORT_RECORD } } } } },
	{ "01500000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_PORT_UP) } },
	{ "01510000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_PORT_DOWN) } },
	{ "01520000 00000000 00000007 a1a2a3a4 00000009 01234567",
	  { EVENT(GSMP_INVALID_LABEL), .event.vpi = 0x123, .event.vci = 0x4567 } },
	{ "01530000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_NEW_PORT) } },
	{ "01540000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_DEAD_PORT) } },
};

static void test_vectors(void **state)
{
	check_vectors(&gsmp_v1, vectors, ARRAY_SIZE(vectors));
	check_truncations(&gsmp_v1, vectors, ARRAY_SIZE(vectors));
	check_coverage(&gsmp_v1, vectors, ARRAY_SIZE(vectors));
}

static void test_one_cell_rate_stands_for_both(void **state)
{
	const struct gsmp_message *message = decoded(&gsmp_v1, "01410300 00010203" PORT_RECORD_HEX);

	assert_int_equal(message->ports.records[0].transmit_rate, 353207);
}

static void test_failure_codes_end_at_16(void **state)
{
	for (enum reason reason = REASON_INPUT_VPI; reason <= REASON_OUTPUT_VCI; reason++)
		assert_int_equal(gsmp_failure_code(&gsmp_v1, GSMP_ADD_BRANCH, reason), 7);
	for (enum reason reason = 1; reason < reason_names.count; reason++)
		assert_in_range(gsmp_failure_code(&gsmp_v1, GSMP_ADD_BRANCH, reason), 1, 16);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_vectors),
		cmocka_unit_test(test_one_cell_rate_stands_for_both),
		cmocka_unit_test(test_failure_codes_end_at_16),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
