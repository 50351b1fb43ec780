/* A controller's requests and responses, with the test in the fabric's place. */
#include <stdlib.h>

#include "hex.h"
#include "links.h"
#include "pipeline.h"
#include "requests/ranges.h"

#define ADD(result, id) \
	"0210" result "00 000000" id "00000001 00000001 00000064 00000002 000000c8 0000"
#define REPORT_ALL "02340200 00000009 00000001 80000000"
#define CPLANE_REPORT_ALL "02340200 00000009 80010014 00000001 80000000"

static struct gsmp_link our_link;
static struct session_counters counters;
static struct terms terms;
static struct pipeline pipeline;
static struct command commands[PIPELINE_COMMAND_ROOM];
static size_t read_so_far;

static int finish(void **state)
{
	pipeline_clear(&pipeline);
	buf_free(&our_link.out);
	read_so_far = 0;
	return 0;
}

static void start(const struct gsmp_dialect *dialect)
{
	finish(NULL);
	our_link = synchronised_link(ENCAPSULATION_TCP, dialect);
	counters = (struct session_counters){ 0 };
	terms = (struct terms){ .link = &our_link, .counters = &counters };
}

static size_t next_batch(void)
{
	return pipeline_ask(&pipeline, &terms, commands);
}

/* Its size is 0 if there is none. */
static struct bytes next_response(void)
{
	struct cursor stream = cursor_over(our_link.out.data, our_link.out.size);
	struct bytes frame;

	cursor_take(&stream, read_so_far);
	if (gsmp_stream_next(&stream, &frame) != GSMP_PIECE_WHOLE)
		return (struct bytes){ 0 };
	read_so_far = our_link.out.size - stream.left;
	return frame;
}

static void test_one_batch_and_responses_in_order(void **state)
{
	const struct result results[] = {
		{ .count = 1 }, { 0 }, { .count = 2 }, { REASON_OUTPUT_VCI, .count = 2 }
	};

	start(&gsmp_v2);
	pipeline_add(&pipeline, hex(ADD("02", "01") "0000"));
	pipeline_add(&pipeline, hex("027f0200 00000002"));
	pipeline_add(&pipeline, hex(ADD("04", "ff") "0000"));
	pipeline_add(&pipeline, hex(ADD("01", "03") "0000"));
	pipeline_add(&pipeline, hex(ADD("01", "04") "0000"));
	assert_int_equal(next_batch(), 4);
	assert_int_equal(commands[1].type, COMMAND_REPORT_REFUSAL);
	assert_int_equal(next_response().size, 0);
	assert_true(pipeline_answer(&pipeline, &terms, results, 4));
	assert_hex(next_response(),
		   "02100300 00000001 00000001 00000001 00000064 00000002 000000c8 00010000");
	assert_hex(next_response(), "027f0403 00000002");
	assert_hex(next_response(),
		   "02100415 00000004 00000001 00000001 00000064 00000002 000000c8 00020000");
	assert_true(pipeline_is_empty(&pipeline));
	assert_int_equal(counters.failures_sent, 2);
	assert_int_equal(counters.failures_received, 1);
	assert_false(pipeline_answer(&pipeline, &terms, results, 1));
}

static void test_turning_read_only_fails_no_change_already_made(void **state)
{
	struct record range = { RECORD_LABEL_RANGE, .label_range = { .remaining_vpis = 4086 } };
	const struct result result = { .records = &range, .n_records = 1 };

	start(&gsmp_v2);
	pipeline_add(&pipeline,
		     hex("02210200 00000001 00000001 00000007 40000009 00000000 00000000"));
	assert_int_equal(next_batch(), 2);
	terms.read_only = true;
	assert_true(pipeline_answer(&pipeline, &terms, (struct result[]){ result, result }, 2));
	assert_hex(next_response(),
		   "02210300 00000001 00000001 00000007 40000009 00000000 0ff60000");
}

static void test_a_flood_waits_for_the_window(void **state)
{
	static const struct result results[GSMP_WINDOW];
	size_t accepted = 0;

	start(&gsmp_v2);
	for (; !pipeline_is_full(&pipeline); accepted++)
		pipeline_add(&pipeline, hex(ADD("01", "01") "0000"));
	assert_in_range(accepted, GSMP_WINDOW, 8 * GSMP_WINDOW);
	assert_int_equal(next_batch(), GSMP_WINDOW / 2);
	assert_int_equal(next_batch(), GSMP_WINDOW / 2);
	assert_int_equal(next_batch(), 0);
	assert_true(pipeline_answer(&pipeline, &terms, results, GSMP_WINDOW / 2));
	assert_int_equal(next_batch(), GSMP_WINDOW / 2);
	assert_int_equal(next_batch(), 0);
}

/* The fabric's table: connections on port 1, with seeded numbers of branches. */
static struct record *table;
static size_t table_size;

static void make_table(uint64_t seed, size_t size, uint32_t widest)
{
	table = realloc(table, size * sizeof(*table));
	table_size = size;
	for (size_t i = 0, vci = 1; i < size; vci++) {
		size_t branches = 1 + random_below(&seed, widest);

		branches = MIN(branches, size - i);
		for (size_t j = 0; j < branches; j++)
			table[i++] = (struct record){
				RECORD_BRANCH,
				.branch = { .state = { .in = { 1, 0, vci }, .out = { 2, 0, j } },
					    .branches = branches },
			};
	}
}

/* Answers pages until the report is done. Each must go on from the last. */
static void serve_report(void)
{
	size_t at = 0;

	do {
		struct result page = { .records = table + at,
				       .n_records = MIN(MAX_PAGE, table_size - at) };

		assert_int_equal(next_batch(), 1);
		assert_int_equal(commands[0].type, COMMAND_LIST_BRANCHES);
		assert_int_equal(commands[0].scan.after, at > 0);
		assert_true(!at ||
			    label_equal(commands[0].scan.from, table[at - 1].branch.state.in));
		assert_int_equal(next_batch(), 0);
		at += page.n_records;
		page.more = page.n_records == MAX_PAGE;
		assert_true(pipeline_answer(&pipeline, &terms, &page, 1));
	} while (pipeline.blocked);
}

static void check_report(const struct gsmp_dialect *dialect)
{
	size_t at = 0, parts = 0, promised = 0;
	struct gsmp_message message;

	do {
		assert_int_equal(gsmp_decode(dialect, GSMP_SWITCH, next_response(), &message), 0);
		assert_int_equal(dialect->counts_parts ? message.part : message.report.sequence,
				 parts++);
		promised += message.parts;
		assert_true(message.report.all);
		for (size_t i = 0; i < message.report.count; i++, at++) {
			const struct gsmp_branch *branch = &message.report.branches[i];

			assert_true(label_equal(branch->in, table[at].branch.state.in));
			assert_true(label_equal(branch->out, table[at].branch.state.out));
		}
		assert_int_equal(message.report.unfinished,
				 at < table_size && table[at].branch.state.out.vci > 0);
		assert_true(!message.report.unfinished || table[at].branch.branches > 182);
	} while (message.result == GSMP_MORE);
	assert_int_equal(message.result, GSMP_SUCCESS);
	assert_int_equal(at, table_size);
	assert_int_equal(promised, dialect->counts_parts ? parts : 0);
}

static void test_reports_cross_pages_and_messages(void **state)
{
	const size_t sizes[] = { 1, 122, 123, 124, 1023, 1024, 1025, 5000 };
	const uint32_t widths[] = { 1, 5, 200, MAX_BRANCHES };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(sizes) * ARRAY_SIZE(widths); i++) {
		const struct gsmp_dialect *dialect = i % 2 ? &gsmp_cplane : &gsmp_v2;

		start(dialect);
		make_table(i + 1, sizes[i / 2 % ARRAY_SIZE(sizes)],
			   widths[i / 2 / ARRAY_SIZE(sizes)]);
		pipeline_add(&pipeline, hex(i % 2 ? CPLANE_REPORT_ALL : REPORT_ALL));
		pipeline_add(&pipeline, hex(ADD("02", "01") "0000")); /* which must wait */
		serve_report();
		check_report(dialect);
		assert_int_equal(next_batch(), 1);
	}
}

static void test_a_long_held_report_fails_when_memory_is_short(void **state)
{
	start(&gsmp_cplane);
	terms.short_of_memory = true;
	make_table(1, 30000, 1);
	pipeline_add(&pipeline, hex(CPLANE_REPORT_ALL));
	serve_report();
	assert_hex(next_response(), "0234040f 00000009 80010014 00000001 80000000");
	assert_true(pipeline_is_empty(&pipeline));
}

static struct label_range random_block(uint64_t *seed)
{
	uint16_t vpi = random_below(seed, 6), vci = random_below(seed, 12);

	return (struct label_range){ vpi, vpi + random_below(seed, 2), vci,
				     vci + random_below(seed, 4) };
}

static bool holds(const struct partition_range *range, struct label label, bool outwards)
{
	return label_range_contains(outwards ? &range->out : &range->in, label);
}

static void check_label(const struct port_ranges *ranges, const struct owned_range *owned,
			size_t n_owned, struct label label, bool outwards)
{
	bool listed = false, ours = outwards || label.path || label.vci >= 2;

	for (size_t i = 0; i < ranges->n_vc + ranges->n_vp; i++)
		listed |= ranges->all[i].path == label.path &&
			  holds(&ranges->all[i], label, outwards);
	for (size_t i = 0; i < n_owned; i++) {
		struct label seen = { .vpi = label.vpi,
				      .vci = label.vci,
				      .path = label.path || owned[i].range.path };

		ours &= !holds(&owned[i].range, seen, outwards);
	}
	assert_int_equal(listed, ours);
}

static void test_partition_0_lists_what_the_others_leave(void **state)
{
	const struct port_info port = { .state.port = 1, .labels = { 0, 4095, 2, 65535 } };
	uint64_t seed = 7;

	for (int round = 0; round < 100; round++) {
		struct owned_range owned[4];
		struct port_ranges ranges;

		for (size_t i = 0; i < ARRAY_SIZE(owned); i++) {
			owned[i] = (struct owned_range){
				1, { .port = 1, .path = !random_below(&seed, 5) }
			};
			owned[i].range.in = random_block(&seed);
			owned[i].range.out = random_block(&seed);
		}
		ranges_of_port(&port, owned, ARRAY_SIZE(owned), &ranges);
		assert_int_equal(ranges.all[ranges.n_vc - 1].in.max_vpi > 255, false);
		for (int n = 0; n < 8 * 16 * 4; n++)
			check_label(&ranges, owned, ARRAY_SIZE(owned),
				    (struct label){ 1, n / 64, n / 4 % 16, n & 1 }, n & 2);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_one_batch_and_responses_in_order),
		cmocka_unit_test(test_turning_read_only_fails_no_change_already_made),
		cmocka_unit_test(test_a_flood_waits_for_the_window),
		cmocka_unit_test(test_reports_cross_pages_and_messages),
		cmocka_unit_test(test_a_long_held_report_fails_when_memory_is_short),
		cmocka_unit_test(test_partition_0_lists_what_the_others_leave),
	};

	return cmocka_run_group_tests(tests, NULL, finish);
}
