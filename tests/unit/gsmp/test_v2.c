/* GSMP 2.0, against the diagrams of RFC 2297. */
#include "hex.h"
#include "vectors.h"

#define PORT_RECORD(number)                                                                 \
	.port = (number), SESSION, .labels = { 0x001, 0xffe, 0x20, 0xfff0 }, .qos = true,   \
	.receive_rate = 353207, .transmit_rate = 96000, .status = 1, .type = 37, .line = 2, \
	.priorities = 8, .slot = 3, .physical_port = 4
#define PORT_TAIL_HEX " 8ffe 0020fff0 000563b7 00017700 01250208 00030004 "

#define POLICER .first = { 0x101, 0x102 }, .second = { 0x103, 0x104 }
#define POLICER_HEX " 00000101 00000102 00000103 00000104 "

#define EVENT(kind) .type = (kind), .port = 7, SESSION, .event.sequence = 9

static const struct vector vectors[] = {
	{ "02100200 00010203 a1a2a3a4 00000011 a1234567" OUT_HEX "00000005",
	  { REQUEST(GSMP_ADD_BRANCH), SESSION,
	    .connection = { IN, OUT, .multicast = true, .bidirectional = true,
			    .class_of_service = 5 } } },
	{ "02100300 00010203 a1a2a3a4 00000011 51234567" OUT_HEX "00020107",
	  { SUCCESS(GSMP_ADD_BRANCH), SESSION,
	    .connection = { IN, OUT, .selector = GSMP_SELECT_PROFILE, .mark_congestion = true,
			    .branches = 2, .class_of_service = 0x107 } } },
	{ "021a0200 00010203 a1a2a3a4 00000001 00050000 00000002 00070000 00000100",
	  { REQUEST(GSMP_ADD_PATH_BRANCH), SESSION,
	    .connection = { .in = { 1, 5 }, .out = { 2, 7 }, .class_of_service = 0x100 } } },
	{ "02120200 00010203 a1a2a3a4" IN_HEX "00000000 00000000 00000000",
	  { REQUEST(GSMP_DELETE_TREE), SESSION, .connection = { IN } } },
	{ "02140200 00010203 a1a2a3a4 00000011 00000000 00000000 00000000 00000000",
	  { REQUEST(GSMP_DELETE_ALL), SESSION, .connection.in.port = 0x11 } },
	{ "02110410 00010203 00000002 00000001" IN_HEX OUT_HEX "00000002 00000011 91234567" OUT_HEX,
	  { .type = GSMP_DELETE_BRANCHES,
	    .result = GSMP_FAILURE,
	    .code = 16,
	    .transaction = 0x010203,
	    .deletions = { 2, { { 1, IN, OUT }, { 2, IN, OUT, .error = 9 } } } } },
	{ "02110300 00010203 00000000", { SUCCESS(GSMP_DELETE_BRANCHES) } },
	{ "02160200 00010203 a1a2a3a4" IN_HEX OLD_HEX OUT_HEX "00000003",
	  { REQUEST(GSMP_MOVE_BRANCH), SESSION,
	    .connection = { IN, OLD, OUT, .class_of_service = 3 } } },
	{ "021b0300 00010203 a1a2a3a4" IN_HEX OLD_HEX OUT_HEX "00010000",
	  { SUCCESS(GSMP_MOVE_PATH_BRANCH), SESSION,
	    .connection = { IN, OLD, OUT, .branches = 1 } } },
	{ "02200200 00010203 00000007 a1a2a3a4 00000009 a81e0008 00017700",
	  { REQUEST(GSMP_PORT_MANAGEMENT), .port = 7, SESSION,
	    .management = { 9, 0xa8, 30, GSMP_SET_TRANSMIT_RATE, 96000 } } },
	{ "02210200 00010203 00000007 a1a2a3a4 80010ffe 0020fff0 00050006",
	  { REQUEST(GSMP_LABEL_RANGE), .port = 7, SESSION,
	    .label_range = { true, false, { 1, 0xffe, 0x20, 0xfff0 }, 5, 6 } } },
	{ "02210300 00010203 00000007 a1a2a3a4 40010002 00000000 00000000",
	  { SUCCESS(GSMP_LABEL_RANGE), .port = 7, SESSION,
	    .label_range = { false, true, { 1, 2 } } } },
	{ "02300200 00010203 00010000" IN_HEX "0000000000000000",
	  { REQUEST(GSMP_CONNECTION_ACTIVITY), .activity = { 1, { { IN } } } } },
	{ "02300300 00010203 00020000 00000011 81234567 0102030405060708"
	  "00000011 61234567 0000000000000000",
	  { SUCCESS(GSMP_CONNECTION_ACTIVITY),
	    .activity = { 2,
			  { { IN, .valid = true, .input_count = 0x0102030405060708 },
			    { IN, .uncounted = true, .active = true } } } } },
	{ "02310200 00010203 00000007 00000000 00000000",
	  { REQUEST(GSMP_PORT_STATISTICS), .port = 7 } },
	{ "02310300 00010203 00000007 00000000 00000000" COUNTERS_HEX,
	  { SUCCESS(GSMP_PORT_STATISTICS), .port = 7, .statistics = { COUNTERS } } },
	{ "02320300 00010203 00000007 01234567 00000000" COUNTERS_HEX,
	  { SUCCESS(GSMP_CONNECTION_STATISTICS), .port = 7,
	    .statistics = { 0x123, 0x4567, COUNTERS } } },
	{ "02330300 00010203 00000007 00000000 c1c2c3c4" COUNTERS_HEX,
	  { SUCCESS(GSMP_CLASS_STATISTICS), .port = 7,
	    .statistics = { .class_id = 0xc1c2c3c4, COUNTERS } } },
	{ "02340200 00010203 00000007 41234567",
	  { REQUEST(GSMP_REPORT_STATE), .port = 7, .report = { false, true, 0x123, 0x4567 } } },
	{ "02340300 00010203 00000001 00000002"
	  "90000064 00000002 000000c8 00000003 8000012c 20050000 00000004 80070000",
	  { SUCCESS(GSMP_REPORT_STATE), .port = 1,
	    .report = { .all = true,
			.sequence = 2,
			.count = 3,
			.branches = { { { 1, 0, 100 }, { 2, 0, 200 } },
				      { { 1, 0, 100 }, { 3, 0, 300 } },
				      { { 1, 5, 0, true }, { 4, 7, 0, true } } } } } },
	{ "02340500 00000000 00000011 00000000 11234567" OUT_HEX,
	  { .type = GSMP_REPORT_STATE,
	    .result = GSMP_MORE,
	    .port = 0x11,
	    .report = { .unfinished = true, .count = 1, .branches = { { IN, OUT } } } } },
	{ "02400200 00010203 00000000", { REQUEST(GSMP_SWITCH_CONFIGURATION) } },
	{ "02400300 00010203 01020400 00090200 00000001",
	  { SUCCESS(GSMP_SWITCH_CONFIGURATION), .whole = { 0x102, 1024, 9, 0x020000000001 } } },
	{ "02410200 00010203 00000007", { REQUEST(GSMP_PORT_CONFIGURATION), .port = 7 } },
	{ "02410300 00010203 00000007 a1a2a3a4 a001" PORT_TAIL_HEX,
	  { SUCCESS(GSMP_PORT_CONFIGURATION),
	    .ports.records = { { PORT_RECORD(7), .vp_switching = true,
				 .logical_multicast = true } } } },
	{ "02420200 00010203 00000000", { REQUEST(GSMP_ALL_PORTS) } },
	{ "02420300 00010203 00300020 00000007 a1a2a3a4 4001" PORT_TAIL_HEX
	  "00000008 a1a2a3a4 1001" PORT_TAIL_HEX,
	  { SUCCESS(GSMP_ALL_PORTS), .ports = { 48,
						2,
						{ { PORT_RECORD(7), .multicast_labels = true },
						  { PORT_RECORD(8), .label_range = true } } } } },
	{ "02500000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_PORT_UP) } },
	{ "02510000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_PORT_DOWN) } },
	{ "02520000 00000000 00000007 a1a2a3a4 00000009 01234567",
	  { EVENT(GSMP_INVALID_LABEL), .event.vpi = 0x123, .event.vci = 0x4567 } },
	{ "02530000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_NEW_PORT) } },
	{ "02540000 00000000 00000007 a1a2a3a4 00000009 00000000", { EVENT(GSMP_DEAD_PORT) } },
	{ "02600200 00010203 00000007", { REQUEST(GSMP_QOS_CONFIGURATION), .port = 7 } },
	{ "02600300 00010203 00000007 a1a2a3a4 82801400 48000000 07011000"
	  "00000002 00000003 00000004 00000005 3b9aca00",
	  { SUCCESS(GSMP_QOS_CONFIGURATION), .port = 7, SESSION,
	    .qos = { GSMP_WEIGHTED_CONNECTIONS | GSMP_VC_MERGING | GSMP_IDENTICAL_PORTS,
		     GSMP_CLASSES_AT_OUTPUT | GSMP_REGULATOR_SHAPES,
		     GSMP_POLICER_TAGS | GSMP_SHAPER_DIFFERENTIATES, 7, 1, 4096, 2, 3, 4, 5,
		     1000000000 } } },
	{ "02610200 00010203 00000007 a1a2a3a4 01018000 0000a003 00000200 00000100",
	  { REQUEST(GSMP_SCHEDULER), .port = 7, SESSION,
	    .room = { .id = 0x101,
		      .weight = 0x8000,
		      .packet_discard = true,
		      .vc_merging = true,
		      .priority = 3,
		      .size = 512,
		      .threshold = 256 } } },
	{ "02610300 00010203 00000007 a1a2a3a4 00000000 0000c000 00000000 00000000",
	  { SUCCESS(GSMP_SCHEDULER), .port = 7, SESSION,
	    .room = { .packet_discard = true, .frame_scheduling = true } } },
	{ "02620200 00010203 00000007 a1a2a3a4 c1c2c3c4 02a04000 01010102 00000008" POLICER_HEX
	  "00000080 00000105 00000106",
	  { REQUEST(GSMP_QOS_CLASS), .port = 7, SESSION,
	    .class = { .id = 0xc1c2c3c4,
		       .policer = { POLICER, .all_cells = true },
		       .regulator = { REGULATOR_POLICING, { 0x105, 0x106 }, true, false, true },
		       .weight = 0x4000,
		       .room = 0x101,
		       .excess_room = 0x102,
		       .out_port = 8 } } },
	{ "02630200 00010203 00000007 a1a2a3a4 0000ffff c1c2c3c4",
	  { REQUEST(GSMP_QOS_RELEASE), .port = 7, SESSION, .release = { ROOM_NONE, 0xc1c2c3c4 } } },
	{ "02640200 00010203 a1a2a3a4 00000011 31234567" OUT_HEX
	  "00020101 ffffffff 03c04000 80000102" POLICER_HEX "00000040 00000105 00000106",
	  { REQUEST(GSMP_QOS_BRANCH), SESSION,
	    .connection = { IN, OUT, .bidirectional = true, .mark_congestion = true, .branches = 2,
			    .flow = { CLASS_NONE,
				      0x101,
				      0x102,
				      0x4000,
				      true,
				      { POLICER, .tag = true },
				      { REGULATOR_SHAPING, { 0x105, 0x106 }, true, true } } } } },
	{ "02650200 00010203 a1a2a3a4" IN_HEX OUT_HEX "0000ffff 00000009 00000000 40000000"
	  "00000000 00000000 00000000 00000000 00000000 00000000 00000000",
	  { REQUEST(GSMP_QOS_PATH_BRANCH), SESSION,
	    .connection = { IN, OUT, .flow = { 9, ROOM_NONE }, .all_branches = true } } },
};

static void test_vectors(void **state)
{
	check_vectors(&gsmp_v2, vectors, ARRAY_SIZE(vectors));
	check_truncations(&gsmp_v2, vectors, ARRAY_SIZE(vectors));
	check_coverage(&gsmp_v2, vectors, ARRAY_SIZE(vectors));
}

static void test_class_of_service_and_paths_are_told_apart(void **state)
{
	const struct gsmp_connection *connection = &decoded(&gsmp_v2, vectors[0].hex)->connection;

	assert_int_equal(connection->selector, GSMP_SELECT_PRIORITY);
	assert_false(connection->in.path || connection->out.path);
	connection = &decoded(&gsmp_v2, vectors[2].hex)->connection;
	assert_int_equal(connection->selector, GSMP_SELECT_SCHEDULER);
	assert_true(connection->in.path && connection->out.path);
}

static void test_longer_port_records_are_passed_over(void **state)
{
	const struct gsmp_ports *ports =
		&decoded(&gsmp_v2, "02420300 00000001 00020024"
				   "00000007 a1a2a3a4 0001" PORT_TAIL_HEX "ffffffff"
				   "00000008 a1a2a3a4 0001" PORT_TAIL_HEX "ffffffff")
			 ->ports;

	assert_int_equal(ports->count, 2);
	assert_int_equal(ports->records[1].port, 8);
}

static void test_bad_messages_are_told_apart(void **state)
{
	static const struct {
		const char *hex;
		enum reason reason;
	} cases[] = {
		{ "02410200 00000009 00000007 ffff", REASON_OK },
		{ "01410200 00000009 00000007", REASON_INVALID_REQUEST },
		{ "02110200 00000009 0000ffff", REASON_INVALID_REQUEST },
		{ "02300200 00000009 ffff0000", REASON_INVALID_REQUEST },
		{ "02130200 00000009", REASON_NOT_IMPLEMENTED },
	};
	struct gsmp_message message;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(
			gsmp_decode(&gsmp_v2, GSMP_CONTROLLER, hex(cases[i].hex), &message),
			cases[i].reason);
		assert_int_equal(message.transaction, 9);
	}
}

static void test_what_does_not_fit_is_not_encoded(void **state)
{
	struct gsmp_message wide = { REQUEST(GSMP_ADD_BRANCH), .connection.in.vpi = 0x1000 };
	struct gsmp_message list = { REQUEST(GSMP_DELETE_BRANCHES), .deletions.count = 75 };
	struct buf out = { 0 };

	assert_false(gsmp_encode(&gsmp_v2, &wide, &out));
	assert_false(gsmp_encode(&gsmp_v2, &list, &out));
	assert_int_equal(out.size, 0);
	list.deletions.count = 74;
	assert_true(gsmp_encode(&gsmp_v2, &list, &out));
	assert_int_equal(out.size, 1492);
	buf_free(&out);
}

static void test_a_copy_keeps_unused_bits_and_extra_bytes(void **state)
{
	struct bytes request = hex("02100200 00000009 a1a2a3a4" IN_HEX "00000022 f89abcde"
				   "00000005 abcd");
	struct gsmp_message message;
	struct buf out = { 0 };

	assert_int_equal(gsmp_decode(&gsmp_v2, GSMP_CONTROLLER, request, &message), REASON_OK);
	message.result = GSMP_FAILURE;
	message.code = 12;
	message.connection.branches = 1024;
	gsmp_encode_copy(&gsmp_v2, &message, request, true, &out);
	assert_hex(bytes_of(&out),
		   "0210040c 00000009 a1a2a3a4" IN_HEX "00000022 f89abcde 04000005 abcd");
	buf_free(&out);
}

static void test_failure_codes(void **state)
{
	assert_int_equal(gsmp_failure_code(&gsmp_v2, GSMP_ADD_BRANCH, REASON_NO_BANDWIDTH), 23);
	assert_int_equal(gsmp_failure_code(&gsmp_v2, GSMP_QOS_BRANCH, REASON_NO_BANDWIDTH), 134);
	assert_int_equal(gsmp_failure_code(&gsmp_v2, GSMP_ADD_BRANCH, REASON_BAD_CONFIG), 1);
	for (enum reason reason = REASON_ROOM_WEIGHTS; reason <= REASON_QOS_BRANCHES_DIFFER;
	     reason++)
		assert_int_equal(gsmp_failure_code(&gsmp_v2, GSMP_QOS_BRANCH, reason),
				 128 + reason - REASON_ROOM_WEIGHTS);
	assert_string_equal(gsmp_failure_text(GSMP_REPORT_STATE, 16), "no connection matches");
	assert_string_equal(gsmp_failure_text(GSMP_REPORT_STATE, 5), "no such port");
	assert_string_equal(gsmp_failure_text(GSMP_ADD_BRANCH, 99), "unknown failure");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_vectors),
		cmocka_unit_test(test_class_of_service_and_paths_are_told_apart),
		cmocka_unit_test(test_longer_port_records_are_passed_over),
		cmocka_unit_test(test_bad_messages_are_told_apart),
		cmocka_unit_test(test_what_does_not_fit_is_not_encoded),
		cmocka_unit_test(test_a_copy_keeps_unused_bits_and_extra_bytes),
		cmocka_unit_test(test_failure_codes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
