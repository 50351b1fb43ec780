/* Seeded random configurations, changed while cells flow. The rig itself checks their order. */
#include "rig.h"

enum { ROUNDS = 150, STEPS = 2500, SOURCES = 8 };

static uint64_t seed;
static bool whole_frames; /* in every room of this round */

/* What each source's frames must look like. */
static struct {
	uint32_t frame_size, position;
} senders[SOURCES];

static uint32_t below(uint32_t bound)
{
	return random_below(&seed, bound);
}

static uint16_t any_weight(void)
{
	return below(3) ? (uint16_t)below(0x10000) : 0;
}

static struct room_state any_room_state(uint8_t partition)
{
	struct room_state state = { .partition = partition, .size = 1 + below(120) };

	state.threshold = 1 + below(state.size);
	state.priority = (uint8_t)below(3);
	state.weight = any_weight();
	state.weighted = below(2);
	state.packet_discard = below(2);
	state.frame_scheduling = !below(4);
	state.vc_merging = whole_frames ? !state.frame_scheduling : !below(4);
	return state;
}

static struct regulator_spec any_regulator(void)
{
	struct regulator_spec spec = { .function = (uint8_t)(REGULATOR_NONE + below(3)) };

	spec.rate.increment = below(8) ? below(5 * MILLISECOND) : 0;
	spec.rate.limit = below(20 * MILLISECOND);
	spec.tag = below(2);
	spec.differentiated = below(2);
	spec.discard = spec.function == REGULATOR_POLICING && !below(3);
	return spec;
}

/* Even rooms, classes and sources are one partition's, and odd ones the other's. */
static void any_rooms(size_t partition, struct room **room, struct room **excess_room)
{
	*room = &rig.rooms[2 * below(RIG_ROOMS / 2) + partition];
	*excess_room = &rig.rooms[2 * below(RIG_ROOMS / 2) + partition];
	if (*excess_room == *room)
		*excess_room = NULL;
}

static void change_class(size_t index)
{
	struct class_state state = { .weight = any_weight() };
	struct room *room = NULL, *excess_room = NULL;

	state.regulator = any_regulator();
	if (index)
		any_rooms(index, &room, &excess_room);
	class_configure(&rig.classes[index], &state, room, excess_room);
}

static struct flow_setup any_setup(size_t index)
{
	struct flow_setup setup = { .weight = any_weight() };

	any_rooms(index % 2, &setup.room, &setup.excess_room);
	setup.selective_discard = below(2);
	setup.mark_congestion = below(2);
	setup.packet_discard = !below(4);
	if (below(3))
		setup.regulator = any_regulator();
	else
		setup.class = &rig.classes[index % 2];
	setup.class_traffic = &rig.class_traffic;
	if (setup.class && setup.class->room)
		setup.room = setup.excess_room = NULL;
	return setup;
}

static void build(void)
{
	rig_start(below(8) ? 500 + below(20000) : RATE_UNLIMITED);
	add_partition();
	for (size_t i = 0; i < RIG_ROOMS; i++)
		add_room(any_room_state(i % 2));
	for (size_t i = 0; i < RIG_CLASSES; i++) {
		add_class((struct class_state){ 0 }, NULL, NULL);
		change_class(i);
	}
	for (size_t i = 0; i < SOURCES; i++) {
		add_source(any_setup(i))->vci = (uint16_t)(40 + i % 4);
		senders[i].frame_size = 1 + below(12);
		senders[i].position = 0;
	}
}

static void send_some(size_t index)
{
	for (uint32_t cells = 1 + below(below(200) ? 6 : 3000); cells--;) {
		uint32_t clp = !below(10);

		if (!whole_frames && !below(30)) {
			offer(&rig.sources[index], HEADER_NOT_USER | below(8));
			continue;
		}
		senders[index].position = (senders[index].position + 1) % senders[index].frame_size;
		offer(&rig.sources[index], clp | (senders[index].position ? 0 : HEADER_FRAME_END));
	}
}

static void change_something(void)
{
	size_t source = below(SOURCES), room = below(RIG_ROOMS);
	struct room_state room_state = any_room_state(room % 2);
	struct flow_setup setup = any_setup(source);

	switch (below(6)) {
	case 0:
		room_configure(&rig.rooms[room], &room_state);
		break;
	case 1:
		change_class(below(RIG_CLASSES));
		break;
	case 2:
		outlet_set_rate(&rig.outlet, 500 + below(20000));
		scheduler_set_guarantee(&rig.schedulers[below(2)], below(500));
		break;
	case 3:
		/* It may cut a frame that has begun to leave, as pulling a cable would. */
		if (!whole_frames)
			scheduler_flush(&rig.schedulers[below(2)]);
		break;
	default:
		flow_configure(&rig.sources[source].flow, &setup, &rig.shapers);
	}
}

static void assert_every_cell_is_counted(void)
{
	uint64_t offered = 0, counted = rig.outlet.queued;

	for (size_t i = 0; i < SOURCES; i++) {
		offered += rig.sources[i].offered;
		counted += rig.sources[i].flow.counts.cells + rig.sources[i].flow.counts.discards;
		assert_int_equal(rig.sources[i].flow.counts.cells, rig.sources[i].received);
	}
	assert_int_equal(counted, offered);
	assert_int_equal(rig.schedulers[0].counts.cells + rig.schedulers[1].counts.cells, rig.sent);
}

static void assert_frames_are_whole(void)
{
	const struct departure *open[4] = { NULL };

	for (const struct departure *cell = rig.line; cell < rig.line + rig.sent; cell++) {
		const struct departure **previous = &open[header_vci(cell->header) - 40];

		if (*previous) {
			assert_ptr_equal(cell->source, (*previous)->source);
			assert_int_equal(cell->number, (*previous)->number + 1);
		} else {
			assert_int_equal((cell->number - 1) %
						 senders[cell->source - rig.sources].frame_size,
					 0);
		}
		*previous = header_ends_frame(cell->header) ? NULL : cell;
	}
	for (size_t i = 0; i < ARRAY_SIZE(open); i++)
		assert_null(open[i]);
}

static void play_round(void)
{
	build();
	for (int step = 0; step < STEPS; step++) {
		send_some(below(SOURCES));
		if (!below(40))
			change_something();
		if (!below(3))
			run_for(below(below(300) ? 3 * MILLISECOND : 3 * SECOND));
	}
	assert_every_cell_is_counted();
	run_for(100 * SECOND);
	assert_false(outlet_is_busy(&rig.outlet));
	assert_every_cell_is_counted();
	for (size_t i = 0; i < RIG_ROOMS; i++)
		assert_int_equal(rig.rooms[i].depth, 0);
}

static void order_is_kept_and_every_cell_is_counted(void **state)
{
	whole_frames = false;
	for (int round = 1; round <= ROUNDS; round++) {
		seed = round * UINT64_C(0x9e3779b97f4a7c15);
		play_round();
	}
}

static void merged_frames_stay_whole(void **state)
{
	size_t sent = 0;

	whole_frames = true;
	for (int round = 1; round <= ROUNDS; round++) {
		seed = round * UINT64_C(0xc2b2ae3d27d4eb4f);
		play_round();
		assert_frames_are_whole();
		sent += rig.sent;
	}
	assert_true(sent > ROUNDS * STEPS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(order_is_kept_and_every_cell_is_counted),
		RIG_TEST(merged_frames_stay_whole),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
