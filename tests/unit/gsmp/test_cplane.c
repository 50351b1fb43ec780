/* The CPlane dialect, against the diagrams of the draft and of docs/cplane.md. */
#include "hex.h"
#include "vectors.h"

#define PORT_RECORD(number)                                                                     \
	.port = (number), SESSION, .event_sequence = 9, .event_flags = 0xa8, .qos = true,       \
	.logical_multicast = true, .receive_rate = 353207, .transmit_rate = 96000, .status = 1, \
	.type = 37, .line = 2, .priorities = 8, .slot = 3, .physical_port = 4
#define PORT_HEAD_HEX " a1a2a3a4 00000009 a8000000 a000 "
#define PORT_TAIL_HEX " 000563b7 00017700 01250208 00030004 "

#define VC_RANGE .multipoint_to_point = true, .in = { 1, 2, 3, 4 }, .out = { 5, 6, 7, 8 }
#define VP_RANGE .path = true, .point_to_multipoint = true, .in = { 10, 19 }, .out = { 20, 29 }
#define VC_RANGE_HEX " 80000102 00030004 05060007 00080000 "
#define VP_RANGE_HEX " 4000 0a13141d "

#define MERGE_HEX                                                         \
	"02340300 05010203 80010030 00010001 00000002 0004 000000c8 0000" \
	"000000c8 00000001 00000064 00000003 80000065"

static const struct vector vectors[] = {
	{ "02100200 05010203 80010028 a1a2a3a4 60000004" IN_HEX OUT_HEX "00010007",
	  { REQUEST(GSMP_ADD_BRANCH), .partition = 5, SESSION,
	    .connection = { IN, OUT, .selector = GSMP_SELECT_PROFILE, .multicast = true,
			    .class_of_service = 0x10007 } } },
	{ "021a0300 00010203 80010028 a1a2a3a4 d0000004" IN_HEX OUT_HEX "00000100",
	  { SUCCESS(GSMP_ADD_PATH_BRANCH), SESSION,
	    .connection = { IN, OUT, .selector = GSMP_SELECT_SCHEDULER, .bidirectional = true,
			    .class_of_service = 0x100 } } },
	{ "02120200 00010203 80010028 a1a2a3a4 00000004" IN_HEX "00000000 00000000 00000000",
	  { REQUEST(GSMP_DELETE_TREE), SESSION, .connection = { IN } } },
	{ "02140200 00010203 80010028 a1a2a3a4 00020004 00000011 00000000 00000000 00000000"
	  "00000000",
	  { REQUEST(GSMP_DELETE_ALL), SESSION,
	    .connection = { .in.port = 0x11, .direction = DIRECTION_BOTH } } },
	{ "02160200 00010203 80010030 a1a2a3a4 40000004" IN_HEX OLD_HEX OUT_HEX "00000003",
	  { REQUEST(GSMP_MOVE_BRANCH), SESSION,
	    .connection = { IN, OLD, OUT, .selector = GSMP_SELECT_PROFILE,
			    .class_of_service = 3 } } },
	{ "021b0200 00010203 80010030 a1a2a3a4 00000004" IN_HEX OLD_HEX OUT_HEX "00000000",
	  { REQUEST(GSMP_MOVE_PATH_BRANCH), SESSION, .connection = { IN, OLD, OUT } } },
	{ "02300300 00010203 80010048 00020000 90000004" IN_HEX "0000000000000001 0000000000000002"
	  "48000004" IN_HEX "0000000000000000 0000000000000000",
	  { SUCCESS(GSMP_CONNECTION_ACTIVITY),
	    .activity = { 2,
			  { { IN, .valid = true, .has_input = true, .input_count = 1,
			      .output_count = 2 },
			    { IN, .uncounted = true, .has_output = true } } } } },
	{ "02310200 00010203 80010018 00000004 00000007 00000000",
	  { REQUEST(GSMP_PORT_STATISTICS), .port = 7 } },
	{ "02320300 00010203 80010068 00000004 00000007 01234567" COUNTERS_HEX,
	  { SUCCESS(GSMP_CONNECTION_STATISTICS), .port = 7,
	    .statistics = { 0x123, 0x4567, COUNTERS } } },
	{ "02330200 00010203 80010018 00000004 00000007 c1c2c3c4",
	  { REQUEST(GSMP_CLASS_STATISTICS), .port = 7, .statistics.class_id = 0xc1c2c3c4 } },
	{ "02340200 00010203 80010014 00000007 80000000",
	  { REQUEST(GSMP_REPORT_STATE), .port = 7, .report.all = true } },
	{ "02340500 00000000 80030034 00000002 00000001 0004 00000000 0000"
	  "90020064 00000002 800000c8 30050000 00000004 80070000",
	  { .type = GSMP_REPORT_STATE,
	    .result = GSMP_MORE,
	    .parts = 3,
	    .port = 1,
	    .report = { .all = true,
			.count = 2,
			.branches = { { { 1, 2, 100 }, { 2, 0, 200 } },
				      { { 1, 5, 0, true }, { 4, 7, 0, true } } } } } },
	{ MERGE_HEX,
	  { SUCCESS(GSMP_REPORT_STATE), .partition = 5, .port = 2,
	    .report = { .vci = 200,
			.merged = true,
			.count = 2,
			.branches = { { { 1, 0, 100 }, { 2, 0, 200 } },
				      { { 3, 0, 101 }, { 2, 0, 200 } } } } } },
	/* One VP range needs no pad, and none or two do. */
	{ "02410300 00010203 80010048 00000007" PORT_HEAD_HEX "0001" VC_RANGE_HEX
	  "0001" VP_RANGE_HEX PORT_TAIL_HEX,
	  { SUCCESS(GSMP_PORT_CONFIGURATION),
	    .ports = { .records = { { PORT_RECORD(7), .n_vc_ranges = 1, .n_vp_ranges = 1 } },
		       .ranges = { { VC_RANGE }, { VP_RANGE } } } } },
	{ "02420300 00010203 0002007c 00300000"
	  "00000007" PORT_HEAD_HEX "0001" VC_RANGE_HEX "0000 0000" PORT_TAIL_HEX
	  "00000008" PORT_HEAD_HEX "0000 0002" VP_RANGE_HEX VP_RANGE_HEX "0000" PORT_TAIL_HEX,
	  { SUCCESS(GSMP_ALL_PORTS), .part = 2,
	    .ports = { 48,
		       2,
		       { { PORT_RECORD(7), .n_vc_ranges = 1 },
			 { PORT_RECORD(8), .first_range = 1, .n_vp_ranges = 2 } },
		       { { VC_RANGE }, { VP_RANGE }, { VP_RANGE } } } } },

	/* What the draft does not redraw keeps RFC 2297's body. */
	{ "02110200 00010203 80010024 00000001 a1a2a3a4" IN_HEX OUT_HEX,
	  { REQUEST(GSMP_DELETE_BRANCHES), .deletions = { 1, { { SESSION, IN, OUT } } } } },
	{ "02510000 05000000 8001001c 00000007 a1a2a3a4 00000009 00000000",
	  { .type = GSMP_PORT_DOWN, .partition = 5, .port = 7, SESSION, .event.sequence = 9 } },
};

static void test_vectors(void **state)
{
	check_vectors(&gsmp_cplane, vectors, ARRAY_SIZE(vectors));
	check_truncations(&gsmp_cplane, vectors, ARRAY_SIZE(vectors));
	for (enum gsmp_type type = 0; type <= GSMP_DELETE_BRANCH; type++)
		assert_int_equal(gsmp_supports(&gsmp_cplane, type), gsmp_supports(&gsmp_v2, type));
}

static void test_a_merge_reads_as_its_inputs(void **state)
{
	const struct gsmp_report *report = &decoded(&gsmp_cplane, MERGE_HEX)->report;

	assert_int_equal(report->count, 2);
	assert_string_equal(label_format(report->branches[1].in).text, "3/0/101");
	assert_string_equal(label_format(report->branches[1].out).text, "2/0/200");
}

static void test_wrong_lengths_are_invalid(void **state)
{
	static const char *const cases[] = {
		"02310200 00000001 80010017 00000004 00000007 00000000",
		"02310200 00000001 80010019 00000004 00000007 00000000",
		"02310200 00000001 80010018 00000008 00000007 00000000",
	};
	struct gsmp_message message;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_int_equal(
			gsmp_decode(&gsmp_cplane, GSMP_CONTROLLER, hex(cases[i]), &message),
			REASON_INVALID_REQUEST);
}

static void test_failure_codes(void **state)
{
	assert_int_equal(gsmp_failure_code(&gsmp_cplane, GSMP_ADD_BRANCH, REASON_NO_PARTITION), 7);
	assert_int_equal(gsmp_failure_code(&gsmp_cplane, GSMP_ADD_BRANCH, REASON_OUTPUT_VCI), 21);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_vectors),
		cmocka_unit_test(test_a_merge_reads_as_its_inputs),
		cmocka_unit_test(test_wrong_lengths_are_invalid),
		cmocka_unit_test(test_failure_codes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
