#include "qos/backlog.h"
#include "rig.h"

/* Two sources that leave by one label. */
static void merge_into(struct room *first, struct room *second)
{
	add_source((struct flow_setup){ .room = first })->vci = 50;
	add_source((struct flow_setup){ .room = second })->vci = 50;
}

/* Every frame on the label has `size` cells, all of one source and in a row. Returns how many. */
static size_t count_whole_frames(uint16_t vci, uint32_t size)
{
	const struct departure *previous = NULL;
	size_t cells = 0;

	for (const struct departure *cell = rig.line; cell < rig.line + rig.sent; cell++) {
		if (header_vci(cell->header) != vci)
			continue;
		if (cells++ % size) {
			assert_ptr_equal(cell->source, previous->source);
			assert_int_equal(cell->number, previous->number + 1);
		}
		assert_int_equal(header_ends_frame(cell->header), cells % size == 0);
		previous = cell;
	}
	assert_int_equal(cells % size, 0);
	return cells / size;
}

static void interleave_frames(uint32_t frames, uint32_t size, mono_time gap)
{
	for (uint32_t i = 1; i <= frames * size; i++) {
		offer(&rig.sources[0], i % size ? 0 : HEADER_FRAME_END);
		offer(&rig.sources[1], i % size ? 0 : HEADER_FRAME_END);
		run_for(gap);
	}
	run_for(SECOND);
}

static void merged_frames_do_not_mix_even_from_different_rooms(void **state)
{
	rig_start(1000);
	merge_into(add_room((struct room_state){ .priority = 5, .vc_merging = true }),
		   add_room((struct room_state){ .priority = 1, .vc_merging = true }));
	offer_frame(&rig.sources[0], 7, 0);
	run_for(2 * MILLISECOND);
	interleave_frames(20, 7, 0);
	assert_int_equal(count_whole_frames(50, 7), 41);
}

/* Where an urgent cell stands on the line, if it comes as the third cell of ten leaves. */
static size_t place_of_urgent_cell(struct room_state state, uint16_t vci)
{
	struct source *urgent;
	size_t place = 0;

	rig_start(1000);
	state.priority = 5;
	offer_frame(add_source((struct flow_setup){ .room = add_room(state) }), 10, 0);
	urgent = add_source((struct flow_setup){ .room = priority(0) });
	urgent->vci = vci ? vci : rig.sources[0].vci;
	run_for(2 * MILLISECOND);
	offer(urgent, HEADER_FRAME_END);
	run_for(SECOND);
	while (rig.line[place].source != urgent)
		place++;
	return place;
}

static void an_excess_frame_keeps_its_frame_scheduling(void **state)
{
	struct flow_setup setup = { .regulator = { .function = REGULATOR_POLICING,
						   .rate = per_second(1, 1),
						   .differentiated = true } };
	struct source *source, *urgent;

	rig_start(1000);
	setup.room = add_room((struct room_state){ .priority = 5, .frame_scheduling = true });
	setup.excess_room = priority(7);
	source = add_source(setup);
	urgent = add_source((struct flow_setup){ .room = priority(0) });
	offer_frame(source, 1, 0);
	offer_frame(source, 10, 0);
	run_for(3 * MILLISECOND);
	offer(urgent, 0);
	run_for(SECOND);
	assert_int_equal(priority(7)->cells, 10);
	assert_ptr_equal(rig.line[11].source, urgent);
}

static void only_frame_scheduling_holds_back_a_higher_priority(void **state)
{
	assert_int_equal(place_of_urgent_cell((struct room_state){ .vc_merging = true }, 60), 3);
	assert_int_equal(place_of_urgent_cell((struct room_state){ .vc_merging = true }, 0), 10);
	assert_int_equal(place_of_urgent_cell((struct room_state){ .frame_scheduling = true }, 60),
			 10);
}

static void shares_count_cells_whatever_the_size_of_frames(void **state)
{
	struct room *room;

	rig_start(10000);
	room = add_room(
		(struct room_state){ .frame_scheduling = true, .weighted = true, .size = 1000 });
	add_source((struct flow_setup){ .room = room, .weight = 0x4000 });
	add_source((struct flow_setup){ .room = room, .weight = 0xc000 });
	for (int i = 0; i < 1000; i++) {
		offer_frame(&rig.sources[0], 30, 0);
		for (int frame = 0; frame < 10; frame++)
			offer_frame(&rig.sources[1], 3, 0);
		run_for(3 * MILLISECOND);
	}
	assert_share(rig.sources[0].received, 0.25);
}

static void packet_discard_loses_whole_frames(void **state)
{
	static const uint32_t thresholds[] = { 40, 100 };

	for (size_t i = 0; i < ARRAY_SIZE(thresholds); i++) {
		struct room *room;
		size_t whole;

		rig_start(1000);
		room = add_room((struct room_state){
			.packet_discard = true, .size = 100, .threshold = thresholds[i] });
		add_source((struct flow_setup){ .room = room });
		add_source((struct flow_setup){ .room = room });
		interleave_frames(100, 9, MILLISECOND);
		whole = count_whole_frames(101, 9) + count_whole_frames(102, 9);
		assert_in_range(whole, 100, 112);
		assert_int_equal(room->frame_discards, 200 - whole);
	}
}

static void a_frame_cut_short_keeps_its_last_cell(void **state)
{
	struct source *source;

	rig_start(1000);
	source = add_source((struct flow_setup){
		.room = add_room((struct room_state){ .packet_discard = true, .size = 10 }) });
	offer_many(source, 20, 0);
	run_for(SECOND);
	offer_frame(source, 5, 0);
	run_for(SECOND);
	assert_int_equal(source->received, 12);
	assert_int_equal(rig.line[11].number, 25);
	assert_int_equal(source->flow.counts.frame_discards, 1);
}

static void one_tagged_cell_exposes_its_frame_to_selective_discard(void **state)
{
	struct source *source;

	rig_start(1000);
	source = add_source((struct flow_setup){
		.room = add_room((struct room_state){
			.packet_discard = true, .size = 100, .threshold = 10 }),
		.selective_discard = true });
	occupy_line();
	for (int frame = 0; frame < 6; frame++) {
		offer_many(source, 2, 0);
		offer(source, frame % 2 ? HEADER_CLP : 0);
		offer_frame(source, 2, 0);
	}
	run_for(SECOND);
	assert_int_equal(count_whole_frames(source->vci, 5), 4);
	assert_int_equal(source->tagged, 1);
}

static void a_frame_that_falls_silent_blocks_nobody_and_is_given_up(void **state)
{
	struct room *room;

	rig_start(1000);
	room = add_room((struct room_state){ .vc_merging = true });
	merge_into(room, room);
	offer_many(&rig.sources[0], 100, 0);
	offer_frame(&rig.sources[1], 4, 0);
	run_for(10 * MILLISECOND);
	assert_int_equal(rig.sent, 4);
	run_for(FRAME_TIMEOUT);
	assert_false(outlet_is_busy(&rig.outlet));
	offer_frame(&rig.sources[0], 3, 0);
	offer_frame(&rig.sources[0], 4, 0);
	run_for(SECOND);
	assert_int_equal(count_whole_frames(50, 4), 2);
	assert_int_equal(rig.sources[0].flow.counts.discards, 103);
}

static void the_longest_frame_passes_and_a_longer_one_does_not(void **state)
{
	struct source *source;

	rig_start(RATE_UNLIMITED);
	source = add_source(
		(struct flow_setup){ .room = add_room((struct room_state){ .vc_merging = true }) });
	offer_frame(source, 1367, 0);
	offer_frame(source, 20000, 0);
	offer_frame(source, 1366, 0);
	run_for(0);
	assert_int_equal(count_whole_frames(source->vci, 1366), 1);
	assert_int_equal(rig.rooms[0].peak_depth, 1366);
	assert_int_equal(source->flow.counts.frame_discards, 2);
}

static void a_trickling_frame_cannot_keep_a_room_full(void **state)
{
	struct room *room;

	rig_start(1000);
	room = add_room((struct room_state){ .vc_merging = true, .size = 100 });
	merge_into(room, room);
	offer_many(&rig.sources[0], 95, 0);
	for (int i = 0; i < 4; i++) {
		run_for(FRAME_TIMEOUT / 2);
		offer(&rig.sources[0], 0);
	}
	offer_frame(&rig.sources[1], 10, 0);
	run_for(SECOND);
	assert_int_equal(count_whole_frames(50, 10), 1);
}

static void oam_cells_keep_their_place_and_outlive_a_lost_frame(void **state)
{
	struct source *source;

	rig_start(1000);
	source = add_source((struct flow_setup){
		.room = add_room((struct room_state){ .frame_scheduling = true }) });
	offer(source, HEADER_NOT_USER);
	offer(source, 0);
	offer(source, HEADER_NOT_USER | HEADER_FRAME_END);
	run_for(SECOND);
	assert_int_equal(rig.sent, 1);
	run_for(FRAME_TIMEOUT);
	assert_int_equal(rig.sent, 2);
	assert_int_equal(rig.line[1].number, 3);
}

static void traffic_without_frames_is_not_held_for_ever(void **state)
{
	struct source *path, *stream;

	rig_start(1000);
	path = add_source((struct flow_setup){
		.room = add_room((struct room_state){ .vc_merging = true }), .path = true });
	stream = add_source((struct flow_setup){ .room = priority(0), .packet_discard = true });
	offer_many(path, 10, 0);
	offer_many(stream, 10000, 0);
	run_for(20 * SECOND);
	assert_int_equal(path->received, 10);
	assert_true(stream->flow.counts.discards > 0);
	offer_many(stream, 2 * FRAME_MAX_CELLS, 0);
	run_for(20 * SECOND);
	assert_int_equal(stream->last_received, stream->offered);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(merged_frames_do_not_mix_even_from_different_rooms),
		RIG_TEST(an_excess_frame_keeps_its_frame_scheduling),
		RIG_TEST(only_frame_scheduling_holds_back_a_higher_priority),
		RIG_TEST(shares_count_cells_whatever_the_size_of_frames),
		RIG_TEST(packet_discard_loses_whole_frames),
		RIG_TEST(a_frame_cut_short_keeps_its_last_cell),
		RIG_TEST(one_tagged_cell_exposes_its_frame_to_selective_discard),
		RIG_TEST(a_frame_that_falls_silent_blocks_nobody_and_is_given_up),
		RIG_TEST(the_longest_frame_passes_and_a_longer_one_does_not),
		RIG_TEST(a_trickling_frame_cannot_keep_a_room_full),
		RIG_TEST(oam_cells_keep_their_place_and_outlive_a_lost_frame),
		RIG_TEST(traffic_without_frames_is_not_held_for_ever),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
