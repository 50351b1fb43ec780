/* One output port on a simulated clock, driven as the fabric drives it. */
#pragma once

#include "../unit.h"
#include "qos/flow.h"

enum { RIG_PARTITIONS = 3, RIG_SOURCES = 32, RIG_ROOMS = 8, RIG_CLASSES = 2 };

/* A flow, and what the line has seen of it. */
struct source {
	struct flow flow;
	uint16_t vci;
	uint32_t offered, received, tagged, marked;
	uint32_t last_received; /* cells are numbered from 1 */
};

struct departure {
	mono_time time;
	struct source *source; /* NULL for a raw cell */
	uint32_t number;
	uint32_t header;
};

struct rig {
	mono_time now;
	struct outlet outlet;
	struct shapers shapers;
	struct scheduler schedulers[RIG_PARTITIONS];
	struct room rooms[RIG_ROOMS];
	struct qos_class classes[RIG_CLASSES];
	struct traffic class_traffic; /* of them all */
	struct source sources[RIG_SOURCES];
	size_t n_schedulers, n_rooms, n_classes, n_sources;

	struct departure *line;
	size_t sent, wakes;
};

extern struct rig rig;

/* Starts afresh, with one partition. */
void rig_start(uint32_t rate);

/* Takes everything down, and checks that the engine has given back all that it took. */
int rig_stop(void **state);

#define RIG_TEST(test) cmocka_unit_test_teardown(test, rig_stop)

struct scheduler *add_partition(void);

/* Partition 0's room for a priority. */
struct room *priority(uint8_t level);

/* A size or a threshold of 0 is the default. */
struct room *add_room(struct room_state state);
struct qos_class *add_class(struct class_state state, struct room *room, struct room *excess_room);
struct source *add_source(struct flow_setup setup);

/* The bits are the header's last four. */
void offer_at(struct source *source, uint32_t bits, mono_time arrival);
void offer(struct source *source, uint32_t bits);
void offer_many(struct source *source, uint32_t cells, uint32_t bits);
void offer_frame(struct source *source, uint32_t cells, uint32_t bits);

/* Sends a raw cell, so that a slow line is taken and all that is offered now must wait. */
void occupy_line(void);

/* Moves the clock, waking at each deadline that the engine names. */
void run_for(mono_time span);

/* Offers a cell from every source in turn, once in each interval. */
void flood(mono_time interval, mono_time span);

/* Sets the line's counts back to zero. */
void forget_line(void);

/* Within one part in a hundred of the expected share. */
void assert_share(uint32_t received, double share);

static inline struct gcra_spec per_second(uint32_t rate, uint32_t burst)
{
	return (struct gcra_spec){ SECOND / rate, (burst - 1) * (SECOND / rate) };
}
