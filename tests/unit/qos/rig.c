#include "rig.h"

#include <stdlib.h>

#include "base/alloc.h"

struct rig rig;

static size_t count_returned(const struct stock *stock)
{
	size_t count = 0;

	for (void *object = stock->returned; object; object = *(void **)object)
		count++;
	return count;
}

static void assert_all_returned(const struct stock *stock)
{
	assert_int_equal(count_returned(stock) * stock->size, stock->fresh - stock->start);
}

int rig_stop(void **state)
{
	if (!rig.n_schedulers)
		return 0;
	while (rig.n_sources)
		flow_destroy(&rig.sources[--rig.n_sources].flow);
	while (rig.n_classes)
		class_destroy(&rig.classes[--rig.n_classes]);
	while (rig.n_rooms)
		room_destroy(&rig.rooms[--rig.n_rooms]);
	while (rig.n_schedulers)
		scheduler_destroy(&rig.schedulers[--rig.n_schedulers]);
	outlet_flush_raw(&rig.outlet);
	assert_false(outlet_is_busy(&rig.outlet));
	assert_int_equal(MIN(outlet_deadline(&rig.outlet), shapers_deadline(&rig.shapers)), NEVER);
	assert_all_returned(&rig.outlet.cells);
	assert_all_returned(&rig.outlet.turns);
	assert_all_returned(&rig.outlet.queues);
	assert_all_returned(&rig.outlet.backlogs);
	outlet_destroy(&rig.outlet);
	free(rig.line);
	return 0;
}

void rig_start(uint32_t rate)
{
	rig_stop(NULL);
	rig = (struct rig){ .now = 1000 * SECOND };
	outlet_init(&rig.outlet, rate);
	add_partition();
}

struct scheduler *add_partition(void)
{
	struct scheduler *scheduler = &rig.schedulers[rig.n_schedulers++];

	scheduler_init(scheduler, &rig.outlet);
	return scheduler;
}

struct room *priority(uint8_t level)
{
	return &rig.schedulers[0].rooms[level];
}

struct room *add_room(struct room_state state)
{
	struct room *room = &rig.rooms[rig.n_rooms++];

	state.size = state.size ? state.size : ROOM_DEFAULT_SIZE;
	state.threshold = state.threshold ? state.threshold : state.size;
	room_init(room, &rig.schedulers[state.partition], &state);
	return room;
}

struct qos_class *add_class(struct class_state state, struct room *room, struct room *excess_room)
{
	struct qos_class *class = &rig.classes[rig.n_classes++];

	class_init(class, &rig.shapers);
	class_configure(class, &state, room, excess_room);
	return class;
}

struct source *add_source(struct flow_setup setup)
{
	struct source *source = &rig.sources[rig.n_sources++];

	source->vci = (uint16_t)(100 + rig.n_sources);
	setup.class_traffic = &rig.class_traffic;
	flow_configure(&source->flow, &setup, &rig.shapers);
	return source;
}

/* Every test checks here that a flow's cells keep their order. */
static void depart(uint32_t header, const uint8_t *payload)
{
	struct departure departure;

	memcpy(&departure, payload, sizeof(departure));
	departure.time = rig.now;
	departure.header = header;
	rig.line = xgrow(rig.line, rig.sent, sizeof(departure));
	rig.line[rig.sent++] = departure;
	if (!departure.source)
		return;
	assert_true(departure.number > departure.source->last_received);
	departure.source->last_received = departure.number;
	departure.source->received++;
	departure.source->tagged += !!(header & HEADER_CLP);
	departure.source->marked += header_is_user(header) && (header & HEADER_CONGESTION);
}

static void drain(mono_time time)
{
	uint8_t cells[16][CELL_SIZE];
	size_t count;

	do {
		count = outlet_drain(&rig.outlet, time, cells[0], ARRAY_SIZE(cells));
		for (size_t i = 0; i < count; i++) {
			assert_true(cell_hec_is_right(cells[i]));
			depart(cell_header(cells[i]), cells[i] + CELL_HEADER_SIZE);
		}
	} while (count == ARRAY_SIZE(cells));
}

void offer_at(struct source *source, uint32_t bits, mono_time arrival)
{
	struct departure cell = { .source = source, .number = ++source->offered };
	struct moment at = { .now = rig.now, .arrival = arrival };
	uint32_t header = header_make(0, source->vci) | bits;
	uint8_t payload[CELL_PAYLOAD_SIZE] = { 0 };

	memcpy(payload, &cell, sizeof(cell));
	if (outlet_is_due(&rig.outlet, arrival))
		drain(arrival);
	if (flow_offer(&rig.outlet, &source->flow, header, payload, &at))
		depart(header, payload);
}

void offer(struct source *source, uint32_t bits)
{
	offer_at(source, bits, rig.now);
}

void offer_many(struct source *source, uint32_t cells, uint32_t bits)
{
	while (cells--)
		offer(source, bits);
}

void offer_frame(struct source *source, uint32_t cells, uint32_t bits)
{
	offer_many(source, cells - 1, bits);
	offer(source, bits | HEADER_FRAME_END);
}

void occupy_line(void)
{
	static const uint8_t payload[CELL_PAYLOAD_SIZE];

	assert_true(outlet_queue_raw(&rig.outlet, header_make(0, 15), payload, rig.now));
	drain(rig.now);
	rig.sent = 0;
}

void run_for(mono_time span)
{
	mono_time end = rig.now + span;

	for (;;) {
		mono_time deadline;

		shapers_release(&rig.shapers, rig.now);
		drain(rig.now);
		deadline = MIN(shapers_deadline(&rig.shapers), outlet_deadline(&rig.outlet));
		assert_true(deadline > rig.now);
		if (deadline > end)
			break;
		rig.now = deadline;
		rig.wakes++;
	}
	rig.now = end;
}

void flood(mono_time interval, mono_time span)
{
	for (; span > 0; span -= interval) {
		for (size_t i = 0; i < rig.n_sources; i++)
			offer(&rig.sources[i], 0);
		run_for(interval);
	}
}

void forget_line(void)
{
	rig.sent = rig.wakes = 0;
	for (struct source *source = rig.sources; source < rig.sources + rig.n_sources; source++)
		source->received = source->tagged = source->marked = 0;
}

void assert_share(uint32_t received, double share)
{
	assert_in_range(received, rig.sent * share * 0.99, rig.sent * share * 1.01);
}
