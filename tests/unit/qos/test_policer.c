#include "qos/contract.h"
#include "rig.h"

enum verdict { PASSED, TAGGED, DISCARDED };

/* The GCRA's other definition, the continuous-state leaky bucket. */
struct bucket {
	struct gcra_spec spec;
	int64_t content, last_conforming;
};

static int64_t level(const struct bucket *bucket, mono_time time)
{
	return MAX(bucket->content - (time - bucket->last_conforming), 0);
}

static bool holds(const struct bucket *bucket, mono_time time)
{
	return !bucket->spec.increment || level(bucket, time) <= (int64_t)bucket->spec.limit;
}

static void pour(struct bucket *bucket, mono_time time)
{
	bucket->content = level(bucket, time) + (int64_t)bucket->spec.increment;
	bucket->last_conforming = time;
}

/* RFC 2297 section 9.6, "A: Action", case by case. */
static enum verdict expect(const struct policer_spec *spec, struct bucket buckets[2], bool clp,
			   mono_time time)
{
	enum verdict excess = !spec->tag ? DISCARDED : clp ? PASSED : TAGGED;
	bool meets_second = spec->all_cells || !clp;

	if (!holds(&buckets[0], time))
		return spec->all_cells ? excess : DISCARDED;
	if (meets_second && !holds(&buckets[1], time)) {
		if (spec->tag)
			pour(&buckets[0], time);
		return excess;
	}
	pour(&buckets[0], time);
	if (meets_second)
		pour(&buckets[1], time);
	return PASSED;
}

static enum verdict judge_at(struct policer *policer, bool clp, struct moment at)
{
	uint32_t header = header_make(0, 100) | clp;

	if (!policer_pass(policer, &header, &at))
		return DISCARDED;
	return (header & HEADER_CLP) == clp ? PASSED : TAGGED;
}

static enum verdict judge(struct policer *policer, bool clp, mono_time time)
{
	return judge_at(policer, clp, (struct moment){ time, time, 0 });
}

static struct policer policer_for(struct policer_spec spec)
{
	struct policer policer = { 0 };

	policer_configure(&policer, &spec);
	return policer;
}

static unsigned int count_passed(struct policer *policer, unsigned int cells, mono_time from,
				 mono_time gap)
{
	unsigned int passed = 0;

	for (unsigned int i = 0; i < cells; i++)
		passed += judge(policer, false, from + i * gap) == PASSED;
	return passed;
}

static void agrees_with_the_leaky_bucket_cell_for_cell(void **state)
{
	uint64_t seed = 1;

	for (int round = 0; round < 400; round++) {
		struct policer_spec spec = {
			.first = { random_below(&seed, 12), random_below(&seed, 40) },
			.second = { random_below(&seed, 40), random_below(&seed, 400) },
			.all_cells = round & 1,
			.tag = round & 2,
		};
		struct bucket buckets[2] = { { .spec = spec.first }, { .spec = spec.second } };
		struct policer policer = policer_for(spec);
		uint64_t verdicts[3] = { 0 };
		mono_time time = SECOND;

		for (int i = 0; i < 1000; i++) {
			bool clp = !random_below(&seed, 4);
			enum verdict verdict = expect(&spec, buckets, clp, time);

			assert_int_equal(judge(&policer, clp, time), verdict);
			verdicts[verdict]++;
			time += random_below(&seed, random_below(&seed, 50) ? 16 : 600);
		}
		assert_int_equal(policer.tagged, verdicts[TAGGED]);
		assert_int_equal(policer.discards, verdicts[DISCARDED]);
	}
}

static void conforming_cells_never_exceed_the_bound(void **state)
{
	uint64_t seed = 2;

	for (int round = 0; round < 50; round++) {
		struct gcra_spec rate = { 5 + random_below(&seed, 50), random_below(&seed, 500) };
		struct policer policer = policer_for((struct policer_spec){ .first = rate });
		mono_time passed[300], time = SECOND;

		for (size_t count = 0; count < ARRAY_SIZE(passed);) {
			time += random_below(&seed, random_below(&seed, 40) ? 8 : 900);
			if (judge(&policer, false, time) == PASSED)
				passed[count++] = time;
		}
		/* rT + L/I + 1, multiplied by I, over every span. */
		for (size_t last = 0; last < ARRAY_SIZE(passed); last++)
			for (size_t first = 0; first <= last; first++)
				assert_true((last - first + 1) * rate.increment <=
					    passed[last] - passed[first] + rate.limit +
						    rate.increment);
	}
}

static void a_class_polices_the_sum_of_its_connections(void **state)
{
	struct policer class = policer_for((struct policer_spec){ .first = per_second(1, 15) });
	struct policer a = policer_for((struct policer_spec){ .first = per_second(1, 10) }), b = a;
	struct traffic traffic = { 0 };

	a.next = b.next = &class;
	a.class_traffic = b.class_traffic = &traffic;
	assert_int_equal(count_passed(&a, 20, SECOND, 0), 10);
	assert_int_equal(count_passed(&b, 20, SECOND, 0), 5);
	assert_int_equal(traffic.in_cells, 20);
	assert_int_equal(traffic.in_discards, 5);
	assert_int_equal(b.discards, 15);
}

static void cells_that_are_read_late_are_judged_by_their_arrival(void **state)
{
	struct policer policer = policer_for((struct policer_spec){ .first = per_second(1000, 1) });

	for (int i = 0; i < 500; i++) {
		struct moment at = { .now = 2 * SECOND, .arrival = SECOND + i * MILLISECOND };

		assert_int_equal(judge_at(&policer, false, at), PASSED);
	}
}

static void a_stall_does_not_punish_a_class_that_spans_ports(void **state)
{
	struct policer class = policer_for((struct policer_spec){ .first = per_second(1000, 2) });

	/* Each port's cells of the same 400 ms are read in one go. */
	for (int port = 0; port < 3; port++)
		assert_int_equal(
			count_passed(&class, 100, SECOND + port * MILLISECOND, 4 * MILLISECOND),
			100);
	/* Late cells never gain more than the time by which they are late. */
	assert_in_range(count_passed(&class, 400, SECOND, MILLISECOND), 100, 200);
}

static void reading_late_gives_no_credit_for_earlier_silence(void **state)
{
	struct policer class = policer_for((struct policer_spec){ .first = per_second(1000, 5) });

	assert_int_equal(count_passed(&class, 100, 100 * SECOND, 0), 5);
	assert_int_equal(count_passed(&class, 100, 100 * SECOND - MICROSECOND, 0), 0);
	assert_int_equal(count_passed(&class, 100, 100 * SECOND - 3 * MILLISECOND, 0), 3);
}

static void a_datagram_of_cells_gets_the_time_that_a_line_would_take(void **state)
{
	struct policer at_line_rate = policer_for((struct policer_spec){ .first = { 2831, 0 } });
	struct policer slow = policer_for((struct policer_spec){ .first = per_second(1000, 1) });

	for (int i = 0; i < 640; i++) {
		mono_time time = SECOND + i / 64 * 64 * 2831;
		struct moment at = { time, time, 63 * 2831 };

		judge_at(&at_line_rate, false, at);
		judge_at(&slow, false, at);
	}
	assert_int_equal(at_line_rate.discards, 0);
	assert_int_equal(slow.discards, 638);
}

static void a_faster_contract_takes_effect_at_once(void **state)
{
	struct policer policer = policer_for((struct policer_spec){ .first = per_second(1, 3) });

	assert_int_equal(count_passed(&policer, 10, SECOND, 0), 3);
	policer_configure(&policer, &(struct policer_spec){ .first = per_second(1000, 1) });
	assert_int_equal(count_passed(&policer, 10, SECOND + MILLISECOND, MILLISECOND), 10);
}

static void each_conformance_definition_treats_a_long_burst_its_own_way(void **state)
{
	/* A burst at the peak rate, of 30 cells with CLP clear and then 10 with it set. */
	static const struct {
		enum conformance conformance;
		uint32_t scr, guarantee;
		uint64_t tagged, discards;
	} cases[] = {
		{ CONFORMANCE_CBR1, 0, 1000, 0, 0 }, { CONFORMANCE_VBR1, 10, 10, 0, 20 },
		{ CONFORMANCE_VBR2, 10, 10, 0, 10 }, { CONFORMANCE_VBR3, 10, 10, 10, 0 },
		{ CONFORMANCE_UBR1, 0, 0, 0, 0 },    { CONFORMANCE_UBR2, 0, 0, 0, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct contract contract =
			contract_of_profile(&(struct profile){ .conformance = cases[i].conformance,
							       .pcr = 1000,
							       .scr = cases[i].scr,
							       .mbs = 20 });
		struct policer policer = policer_for(contract.policer);

		for (int cell = 0; cell < 40; cell++)
			judge(&policer, cell >= 30, SECOND + cell * MILLISECOND);
		assert_int_equal(policer.tagged, cases[i].tagged);
		assert_int_equal(policer.discards, cases[i].discards);
		assert_int_equal(contract.guarantee, cases[i].guarantee);
		judge(&policer, false, 9 * SECOND);
		assert_int_equal(judge(&policer, false, 9 * SECOND),
				 cases[i].conformance == CONFORMANCE_UBR2 ? TAGGED : DISCARDED);
	}
}

enum { OTHER = 1, CBR, RT_VBR, NRT_VBR, ABR, UBR };

#define DESCRIPTOR(kind, category, ...)                                                       \
	{                                                                                     \
		.type = (kind), .service_category = (category), .parameters = { __VA_ARGS__ } \
	}

static void descriptors_become_contracts(void **state)
{
	static const struct {
		struct descriptor_state descriptor;
		struct policer_spec policer;
		enum urgency urgency;
		uint32_t guarantee;
	} cases[] = {
		{ DESCRIPTOR(2, UBR, 0), { .tag = false }, URGENCY_BEST_EFFORT, 0 },
		{ DESCRIPTOR(2, CBR, 1000),
		  { { 1000000, 10000000 }, .all_cells = true },
		  URGENCY_CONSTANT,
		  1000 },
		{ DESCRIPTOR(4, CBR, 1000, 500),
		  { { 1000000, 10000000 }, { 2000000, 10000000 }, .tag = true },
		  URGENCY_CONSTANT,
		  1000 },
		{ DESCRIPTOR(8, ABR, 1000, 70, 250),
		  { .first = { 1000000, 7000 } },
		  URGENCY_ASSURED,
		  250 },
		{ DESCRIPTOR(10, RT_VBR, 1000, 100, 3, 70),
		  { { 1000000, 7000 }, { 10000000, 18007000 }, .all_cells = true },
		  URGENCY_REAL_TIME,
		  100 },
		{ DESCRIPTOR(11, UBR, 1000, 70),
		  { { 1000000, 7000 }, .all_cells = true, .tag = true },
		  URGENCY_BEST_EFFORT,
		  0 },
		{ DESCRIPTOR(15, NRT_VBR, 1000, 100, 3, 70),
		  { { 1000000, 7000 }, { 10000000, 18007000 }, .tag = true },
		  URGENCY_ASSURED,
		  100 },
	};
	struct contract contract;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(contract_of_descriptor(&cases[i].descriptor, &contract));
		assert_true(policer_spec_equal(&contract.policer, &cases[i].policer));
		assert_int_equal(contract.urgency, cases[i].urgency);
		assert_int_equal(contract.guarantee, cases[i].guarantee);
	}
}

static void inconsistent_descriptors_are_refused(void **state)
{
	static const struct descriptor_state cases[] = {
		DESCRIPTOR(0, UBR, 0),
		DESCRIPTOR(16, UBR, 0),
		DESCRIPTOR(2, 7, 100),
		DESCRIPTOR(2, CBR, 0),
		DESCRIPTOR(2, RT_VBR, 100),
		DESCRIPTOR(2, ABR, 100),
		DESCRIPTOR(2, UBR, 2000000000),
		DESCRIPTOR(3, OTHER, 100, 101),
		DESCRIPTOR(5, CBR, 100, 50, 1),
		DESCRIPTOR(5, RT_VBR, 100, 101, 1),
		DESCRIPTOR(5, RT_VBR, 100, 50, 0),
		DESCRIPTOR(8, ABR, 100, 0, 101),
		DESCRIPTOR(11, CBR, 100, 0),
	};
	struct contract contract;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_false(contract_of_descriptor(&cases[i], &contract));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(agrees_with_the_leaky_bucket_cell_for_cell),
		cmocka_unit_test(conforming_cells_never_exceed_the_bound),
		cmocka_unit_test(a_class_polices_the_sum_of_its_connections),
		cmocka_unit_test(cells_that_are_read_late_are_judged_by_their_arrival),
		cmocka_unit_test(a_stall_does_not_punish_a_class_that_spans_ports),
		cmocka_unit_test(reading_late_gives_no_credit_for_earlier_silence),
		cmocka_unit_test(a_datagram_of_cells_gets_the_time_that_a_line_would_take),
		cmocka_unit_test(a_faster_contract_takes_effect_at_once),
		cmocka_unit_test(each_conformance_definition_treats_a_long_burst_its_own_way),
		cmocka_unit_test(descriptors_become_contracts),
		cmocka_unit_test(inconsistent_descriptors_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
