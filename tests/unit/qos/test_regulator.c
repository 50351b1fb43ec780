#include "rig.h"

static struct regulator_spec policing(uint32_t rate, uint32_t burst)
{
	return (struct regulator_spec){ .function = REGULATOR_POLICING,
					.rate = per_second(rate, burst) };
}

static struct regulator_spec shaping(uint32_t rate)
{
	return (struct regulator_spec){ .function = REGULATOR_SHAPING,
					.rate = per_second(rate, 1) };
}

static struct source *regulated(struct regulator_spec spec, struct room *room,
				struct room *excess_room)
{
	spec.differentiated = excess_room;
	return add_source(
		(struct flow_setup){ .room = room, .excess_room = excess_room, .regulator = spec });
}

static void policing_tags_or_discards_the_excess(void **state)
{
	struct regulator_spec tagging = policing(10, 5), discarding = tagging;

	rig_start(RATE_UNLIMITED);
	tagging.tag = discarding.tag = discarding.discard = true;
	offer_many(regulated(tagging, priority(0), NULL), 20, 0);
	offer_many(regulated(discarding, priority(0), NULL), 20, 0);
	run_for(0);
	assert_int_equal(rig.sources[0].received, 20);
	assert_int_equal(rig.sources[0].tagged, 15);
	assert_int_equal(rig.sources[1].received, 5);
	assert_int_equal(rig.sources[1].tagged, 0);
	assert_int_equal(rig.sources[1].flow.counts.discards, 15);
}

static void differentiated_scheduling_keeps_the_rate_when_the_excess_starves(void **state)
{
	struct source *source;

	rig_start(10000);
	source = regulated(policing(2000, 2), priority(0), priority(7));
	add_source((struct flow_setup){ .room = priority(3) });
	flood(100 * MICROSECOND, 2 * SECOND);
	assert_share(source->received, 0.2);
	run_for(2 * SECOND);
	assert_int_equal(source->received + source->flow.counts.discards, source->offered);
	assert_true(priority(7)->cells >= ROOM_DEFAULT_SIZE);
}

static void policing_judges_whole_frames_where_they_matter(void **state)
{
	struct regulator_spec spec = policing(1000, 1);
	struct source *source;

	rig_start(RATE_UNLIMITED);
	spec.discard = true;
	source = regulated(spec, add_room((struct room_state){ .packet_discard = true }), NULL);
	for (int i = 0; i < 100; i++) {
		offer_frame(source, 10, 0);
		run_for(5 * MILLISECOND);
	}
	assert_int_equal(source->received, 500);
	assert_int_equal(source->flow.counts.frames, 50);
	assert_int_equal(source->flow.counts.frame_discards, 50);
}

static void a_shaper_spaces_cells_evenly_and_holds_only_so_many(void **state)
{
	struct source *source;

	rig_start(RATE_UNLIMITED);
	source = regulated(shaping(1000), priority(0), NULL);
	offer_many(source, 5000, 0);
	run_for(10 * SECOND);
	assert_int_equal(source->received, SHAPER_BUFFER + 1);
	for (size_t i = 1; i < rig.sent; i++)
		assert_int_equal(rig.line[i].time - rig.line[i - 1].time, MILLISECOND);
}

static void a_fast_shaper_keeps_its_rate_with_few_wakes(void **state)
{
	rig_start(RATE_UNLIMITED);
	offer_many(regulated(shaping(200000), priority(0), NULL), 4000, 0);
	run_for(10 * MILLISECOND);
	assert_in_range(rig.sent, 1960, 2002);
	assert_in_range(rig.wakes, 49, 51);
}

static void a_stall_adds_no_lasting_delay_in_a_shaper(void **state)
{
	struct source *source;

	rig_start(RATE_UNLIMITED);
	source = regulated(shaping(1000), priority(0), NULL);
	offer_many(source, 3, 0);
	rig.now += 500 * MILLISECOND;
	for (int ago = 499; ago >= 0; ago--)
		offer_at(source, 0, rig.now - ago * MILLISECOND);
	run_for(0);
	assert_int_equal(source->received, 501);
}

static void an_excess_pointer_adds_a_share_of_what_is_left(void **state)
{
	struct regulator_spec spec = shaping(2000);
	struct source *shaped;
	struct room *excess;

	rig_start(10000);
	spec.tag = spec.differentiated = true;
	excess = add_room((struct room_state){ .priority = 7, .weighted = true });
	shaped = add_source((struct flow_setup){
		.room = priority(0), .excess_room = excess, .regulator = spec, .weight = 0x4000 });
	add_source((struct flow_setup){ .room = excess, .weight = 0xc000 });
	flood(100 * MICROSECOND, 2 * SECOND);
	assert_share(shaped->received - shaped->tagged, 0.2);
	assert_share(shaped->tagged, 0.8 / 4);
}

static void an_excess_pointer_fills_an_idle_line_even_with_frames(void **state)
{
	struct source *source;

	rig_start(1000);
	source = regulated(shaping(10), add_room((struct room_state){ .vc_merging = true }),
			   priority(7));
	for (int i = 0; i < 10; i++)
		offer_frame(source, 10, 0);
	run_for(100 * MILLISECOND);
	assert_int_equal(source->received, 100);
}

static void a_class_shapes_its_connections_together_and_in_turn(void **state)
{
	struct qos_class *class;

	rig_start(RATE_UNLIMITED);
	class = add_class((struct class_state){ .regulator = shaping(1000) }, NULL, NULL);
	offer_many(add_source((struct flow_setup){ .room = priority(0), .class = class }), 5000, 0);
	offer_many(add_source((struct flow_setup){ .room = priority(4), .class = class }), 300, 0);
	forget_line();
	run_for(600 * MILLISECOND);
	assert_int_equal(rig.sources[0].received, 300);
	assert_int_equal(rig.sources[1].received, 300);
	assert_int_equal(rig.class_traffic.out_cells, 601);
}

static void held_cells_follow_a_change_of_regulator(void **state)
{
	struct flow_setup setup = { .regulator = shaping(1000) };
	struct source *source;

	rig_start(RATE_UNLIMITED);
	setup.room = priority(0);
	source = regulated(shaping(1), priority(5), NULL);
	offer_many(source, 500, 0);
	flow_configure(&source->flow, &setup, &rig.shapers);
	run_for(100 * MILLISECOND);
	assert_int_equal(source->received, 101);
	setup.regulator.function = REGULATOR_NONE;
	flow_configure(&source->flow, &setup, &rig.shapers);
	offer(source, 0);
	run_for(MILLISECOND);
	assert_int_equal(source->received, 501);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(policing_tags_or_discards_the_excess),
		RIG_TEST(differentiated_scheduling_keeps_the_rate_when_the_excess_starves),
		RIG_TEST(policing_judges_whole_frames_where_they_matter),
		RIG_TEST(a_shaper_spaces_cells_evenly_and_holds_only_so_many),
		RIG_TEST(a_fast_shaper_keeps_its_rate_with_few_wakes),
		RIG_TEST(a_stall_adds_no_lasting_delay_in_a_shaper),
		RIG_TEST(an_excess_pointer_adds_a_share_of_what_is_left),
		RIG_TEST(an_excess_pointer_fills_an_idle_line_even_with_frames),
		RIG_TEST(a_class_shapes_its_connections_together_and_in_turn),
		RIG_TEST(held_cells_follow_a_change_of_regulator),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
