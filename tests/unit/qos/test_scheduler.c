#include "rig.h"

enum { OC3 = 353207, OC12 = 1412830 };

static struct source *plain(struct room *room)
{
	return add_source((struct flow_setup){ .room = room });
}

static struct source *weighted(struct room *room, uint16_t weight)
{
	return add_source((struct flow_setup){ .room = room, .weight = weight });
}

/* On a port of 10,000 cells/s, where every source alone would fill the line. */
static void measure_shares(void)
{
	flood(100 * MICROSECOND, SECOND);
	forget_line();
	flood(100 * MICROSECOND, 2 * SECOND);
	assert_in_range(rig.sent, 19995, 20005);
}

static void a_free_line_sends_at_once(void **state)
{
	struct source *source;

	rig_start(RATE_UNLIMITED);
	source = plain(priority(7));
	offer_frame(source, 20000, 0);
	assert_int_equal(source->received, 20000);
	assert_int_equal(source->flow.counts.frames, 1);
	assert_int_equal(priority(7)->peak_depth, 0);
	assert_int_equal(outlet_deadline(&rig.outlet), NEVER);
}

static void the_rate_is_exact_and_the_wakes_are_few(void **state)
{
	static const uint32_t rates[] = { 3, 96000, OC3, OC12 };

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		uint32_t cells = MIN(rates[i], 40000);
		mono_time start, span = (cells - 1) * SECOND / rates[i];

		rig_start(rates[i]);
		start = rig.now;
		offer_many(plain(add_room((struct room_state){ .size = cells })), cells, 0);
		run_for(SECOND);
		assert_int_equal(rig.sent, cells);
		assert_in_range(rig.line[cells - 1].time - start, span - QOS_TICK - 1, span);
		assert_true(rig.wakes <= (size_t)(span / QOS_TICK));
		assert_in_range(rig.outlet.pacer.slot - start, cells * SECOND / rates[i] - 1,
				cells * SECOND / rates[i]);
	}
}

static void a_stall_is_made_up_for_only_so_far(void **state)
{
	rig_start(10000);
	offer_many(plain(priority(0)), 8000, 0);
	forget_line();
	rig.now += SECOND;
	run_for(0);
	assert_in_range(rig.sent, 100, 104);
}

static void a_stall_does_not_overflow_a_small_room(void **state)
{
	struct source *steady;

	rig_start(1000);
	steady = add_source(
		(struct flow_setup){ .room = add_room((struct room_state){ .size = 2 }) });
	offer_many(plain(priority(7)), 1000, 0);
	rig.now += 500 * MILLISECOND;
	for (int ago = 500; ago > 0; ago -= 2)
		offer_at(steady, 0, rig.now - ago * MILLISECOND);
	run_for(SECOND);
	assert_int_equal(steady->received, 250);
}

static void a_new_rate_applies_to_cells_that_wait(void **state)
{
	rig_start(1);
	offer_many(plain(priority(0)), 500, 0);
	outlet_set_rate(&rig.outlet, 1000);
	run_for(100 * MILLISECOND);
	assert_int_equal(rig.sent, 101);
}

static void priorities_are_strict_and_raw_cells_come_first(void **state)
{
	static const uint8_t payload[CELL_PAYLOAD_SIZE];

	rig_start(1000);
	occupy_line();
	for (int level = MAX_PRIORITIES - 1; level >= 0; level--)
		offer_many(plain(priority((uint8_t)level)), 10, 0);
	outlet_queue_raw(&rig.outlet, header_make(0, 15), payload, rig.now);
	run_for(SECOND);
	assert_int_equal(rig.sent, 161);
	assert_null(rig.line[0].source);
	for (size_t i = 0; i < 160; i++)
		assert_ptr_equal(rig.line[i + 1].source, &rig.sources[15 - i / 10]);
}

static void rooms_share_a_priority_by_net_weight(void **state)
{
	static const uint16_t weights[] = { 0x8000, 0x1000, 0, 0 };
	static const double shares[] = { 0.5, 0.0625, 0.21875, 0.21875 };

	rig_start(10000);
	for (size_t i = 0; i < ARRAY_SIZE(weights); i++)
		plain(add_room((struct room_state){ .priority = 3, .weight = weights[i] }));
	measure_shares();
	for (size_t i = 0; i < ARRAY_SIZE(weights); i++)
		assert_share(rig.sources[i].received, shares[i]);
}

static void connections_and_classes_share_a_full_room_by_weight(void **state)
{
	struct source *heavy, *light, *rest, *members[2];
	struct qos_class *class;
	struct room *room;

	rig_start(10000);
	room = add_room((struct room_state){ .weighted = true, .size = 200 });
	class = add_class((struct class_state){ .weight = 0x4000 }, room, NULL);
	light = weighted(room, 0x1000);
	rest = weighted(room, 0);
	members[0] = add_source((struct flow_setup){ .class = class });
	members[1] = add_source((struct flow_setup){ .class = class });
	heavy = weighted(room, 0x8000);
	measure_shares();
	assert_share(heavy->received, 0.5);
	assert_share(light->received, 0.0625);
	assert_share(members[0]->received + members[1]->received, 0.25);
	assert_share(rest->received, 0.1875);
	assert_true(room->peak_depth <= 200);
}

static void a_newcomer_gets_its_share_of_a_room_that_another_has_filled(void **state)
{
	struct room *room;

	rig_start(10000);
	room = add_room((struct room_state){ .weighted = true, .size = 100 });
	offer_many(weighted(room, 0x1000), 1000, 0);
	assert_int_equal(room->depth, 100);
	weighted(room, 0x3000);
	measure_shares();
	assert_share(rig.sources[1].received, 0.75);
}

static void weights_can_change_while_cells_wait(void **state)
{
	struct room *room;

	rig_start(10000);
	room = add_room((struct room_state){ .weighted = true });
	weighted(room, 1);
	weighted(room, 0x4000);
	flood(100 * MICROSECOND, SECOND);
	flow_configure(&rig.sources[0].flow, &(struct flow_setup){ .room = room, .weight = 0xc000 },
		       &rig.shapers);
	measure_shares();
	assert_share(rig.sources[0].received, 0.75);
}

static void partitions_get_their_guarantees_and_then_equal_parts(void **state)
{
	rig_start(10000);
	plain(priority(0));
	plain(&add_partition()->rooms[7]);
	plain(&add_partition()->rooms[3]);
	scheduler_set_guarantee(&rig.schedulers[1], 4000);
	measure_shares();
	assert_share(rig.sources[0].received, 0.2);
	assert_share(rig.sources[1].received, 0.6);
	assert_share(rig.sources[2].received, 0.2);
}

static void partitions_share_a_new_rate_from_its_first_cell(void **state)
{
	rig_start(1);
	offer_many(plain(priority(0)), 100, 0);
	offer_many(plain(&add_partition()->rooms[0]), 100, 0);
	run_for(3 * SECOND);
	outlet_set_rate(&rig.outlet, 1000);
	forget_line();
	run_for(100 * MILLISECOND);
	assert_int_equal(rig.sources[0].received, 50);
}

static void a_flood_takes_no_buffer_from_a_short_queue_or_another_partition(void **state)
{
	struct source *urgent, *tenant;

	rig_start(1);
	tenant = plain(&add_partition()->rooms[7]);
	urgent = plain(priority(0));
	for (uint8_t level = 1; level < (uint8_t)MAX_PRIORITIES; level++)
		plain(priority(level));
	for (int i = 0; i < ROOM_DEFAULT_SIZE; i++)
		for (size_t source = 2; source < rig.n_sources; source++)
			offer(&rig.sources[source], 0);
	offer_many(urgent, 200, 0);
	offer_many(tenant, ROOM_DEFAULT_SIZE, 0);
	assert_int_equal(urgent->flow.counts.discards + tenant->flow.counts.discards, 0);
	assert_in_range(rig.schedulers[0].queued, PORT_BUFFER / 2 - 200, PORT_BUFFER / 2);

	scheduler_flush(&rig.schedulers[0]);
	assert_int_equal(urgent->flow.counts.discards, 200);
	assert_int_equal(rig.outlet.queued, ROOM_DEFAULT_SIZE);
}

static void the_buffer_holds_even_one_cell_each_of_many_connections(void **state)
{
	static const uint8_t payload[CELL_PAYLOAD_SIZE];
	static struct flow flows[PORT_BUFFER + 1000];

	rig_start(1);
	for (size_t i = 0; i < RIG_ROOMS; i++)
		add_room((struct room_state){ .weighted = true, .size = ROOM_MAX_SIZE });
	occupy_line();
	for (size_t i = 0; i < ARRAY_SIZE(flows); i++) {
		struct room *room = i < PORT_BUFFER - 2000 ? &rig.rooms[i % RIG_ROOMS]
							   : priority(i % MAX_PRIORITIES);

		flow_configure(&flows[i], &(struct flow_setup){ .room = room }, &rig.shapers);
		flow_enqueue(&flows[i], 0, payload, &(struct moment){ rig.now, rig.now, 0 });
	}
	assert_in_range(rig.outlet.queued, PORT_BUFFER - 100, PORT_BUFFER);
	assert_int_equal(rig.outlet.queued + rig.schedulers[0].counts.discards, ARRAY_SIZE(flows));
	for (size_t i = 0; i < ARRAY_SIZE(flows); i++)
		flow_destroy(&flows[i]);
}

static void selective_discard_spares_untagged_cells_up_to_the_size(void **state)
{
	struct source *all, *selective;
	struct room *room;

	rig_start(1000);
	room = add_room((struct room_state){ .size = 30, .threshold = 10 });
	all = plain(room);
	selective = add_source((struct flow_setup){ .room = room, .selective_discard = true });
	occupy_line();
	offer_many(all, 15, 0);
	offer_many(selective, 5, HEADER_CLP);
	offer_many(selective, 25, 0);
	run_for(SECOND);
	assert_int_equal(all->received, 10);
	assert_int_equal(selective->tagged, 0);
	assert_int_equal(selective->received, 20);
	assert_int_equal(room->discards, 15);
}

static void a_contract_keeps_half_its_room_for_untagged_cells(void **state)
{
	struct source *source;

	rig_start(1000);
	source = add_source((struct flow_setup){ .room = priority(1), .tagged_yield = true });
	occupy_line();
	offer_many(source, ROOM_DEFAULT_SIZE, HEADER_CLP);
	assert_int_equal(priority(1)->depth, ROOM_DEFAULT_SIZE / 2);
	offer_many(source, ROOM_DEFAULT_SIZE, 0);
	assert_int_equal(priority(1)->depth, ROOM_DEFAULT_SIZE);
}

static void congestion_marks_only_the_user_cells_that_asked(void **state)
{
	struct source *asks, *other;
	struct room *room;

	rig_start(1000);
	room = add_room((struct room_state){ .size = 100, .threshold = 40 });
	asks = add_source((struct flow_setup){ .room = room, .mark_congestion = true });
	other = plain(room);
	occupy_line();
	offer_many(asks, 30, 0);
	offer(asks, HEADER_NOT_USER);
	offer(other, 0);
	run_for(SECOND);
	assert_int_equal(asks->marked, 9);
	assert_int_equal(rig.line[30].header & HEADER_PTI, HEADER_NOT_USER);
	assert_int_equal(other->marked, 0);
}

static void cells_outlive_their_flow_and_their_room(void **state)
{
	struct source *source;

	rig_start(1000);
	source = plain(add_room((struct room_state){ .priority = 2, .weighted = true }));
	offer_many(source, 50, 0);
	flow_destroy(&rig.sources[--rig.n_sources].flow);
	room_destroy(&rig.rooms[--rig.n_rooms]);
	assert_int_equal(priority(2)->depth, 49);
	run_for(SECOND);
	assert_int_equal(source->received, 50);
	assert_int_equal(rig.schedulers[0].counts.cells, 50);
}

static void a_burst_during_a_stall_does_not_take_the_line_from_a_higher_priority(void **state)
{
	struct source *bulk, *voice;
	mono_time began;

	rig_start(1000);
	bulk = add_source((struct flow_setup){ .room = priority(7) });
	voice = add_source(
		(struct flow_setup){ .room = add_room((struct room_state){ .size = 8 }) });
	began = rig.now;
	rig.now += 300 * MILLISECOND;
	for (int i = 0; i < 400; i++)
		offer_at(bulk, 0, began);
	for (mono_time arrival = began; arrival < rig.now; arrival += 2 * MILLISECOND)
		offer_at(voice, 0, arrival);
	assert_in_range(rig.sent, 295, 301);
	run_for(SECOND);
	assert_int_equal(voice->received, 150);
	assert_int_equal(bulk->received, 400);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_free_line_sends_at_once),
		RIG_TEST(the_rate_is_exact_and_the_wakes_are_few),
		RIG_TEST(a_stall_is_made_up_for_only_so_far),
		RIG_TEST(a_stall_does_not_overflow_a_small_room),
		RIG_TEST(a_new_rate_applies_to_cells_that_wait),
		RIG_TEST(priorities_are_strict_and_raw_cells_come_first),
		RIG_TEST(rooms_share_a_priority_by_net_weight),
		RIG_TEST(a_burst_during_a_stall_does_not_take_the_line_from_a_higher_priority),
		RIG_TEST(connections_and_classes_share_a_full_room_by_weight),
		RIG_TEST(a_newcomer_gets_its_share_of_a_room_that_another_has_filled),
		RIG_TEST(weights_can_change_while_cells_wait),
		RIG_TEST(partitions_get_their_guarantees_and_then_equal_parts),
		RIG_TEST(partitions_share_a_new_rate_from_its_first_cell),
		RIG_TEST(a_flood_takes_no_buffer_from_a_short_queue_or_another_partition),
		RIG_TEST(the_buffer_holds_even_one_cell_each_of_many_connections),
		RIG_TEST(selective_discard_spares_untagged_cells_up_to_the_size),
		RIG_TEST(a_contract_keeps_half_its_room_for_untagged_cells),
		RIG_TEST(congestion_marks_only_the_user_cells_that_asked),
		RIG_TEST(cells_outlive_their_flow_and_their_room),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
