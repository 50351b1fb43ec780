/*
 * The engine's insides: where cells wait.
 *
 * A flow's cells wait in one line, its backlog, and leave only from the front. A waiting room holds
 * no cells, but turns: each is the right to send the front cell or frame of some backlog. So a flow
 * can have turns in several rooms, or change rooms, and its cells still keep their order.
 */
#pragma once

#include "qos/flow.h"

/* A frame is given up when it has been silent this long, or is this old and its room is full. */
#define FRAME_TIMEOUT (2 * SECOND)
#define FRAME_GRACE (250 * MILLISECOND)

struct stored_cell {
	struct stored_cell *next;
	uint32_t header;
	bool ends_turn;
	bool cut_short; /* the shaper had no space for the rest of its frame */
	uint8_t payload[CELL_PAYLOAD_SIZE];
};

/* It exists while any cell or turn of its flow does, and so can outlive the flow. */
struct backlog {
	struct flow *flow; /* or NULL */
	struct scheduler *scheduler;
	struct list in_scheduler;

	/* From the front: cells that have turns; part of a frame; cells that a shaper holds. */
	struct cell_list ready, unfinished, held;
	uint32_t tickets;
	struct queue *queues[2]; /* in its room and its excess room, while they are weighted */

	struct room *room; /* of the unfinished frame */
	struct list in_room, in_outlet;
	mono_time began, heard;

	struct regulator *shaper; /* of the held cells */
	struct list in_shaper;
};

/* A ticket is a turn in a shaper's excess room. It takes a held cell, if there still is one. */
struct turn {
	struct turn *next;
	struct backlog *backlog;
	uint16_t cells;
	bool is_ticket;
};

/* Turns that are served in order. A weighted room has one for each flow or class that waits. */
struct queue {
	struct fair_member member;
	struct room *room;
	struct queue **owner; /* the pointer to it, or NULL */
	struct turn *head, *tail;
	uint32_t depth;
};

/* Where a flow waits in a room. */
struct seat {
	struct room *room;
	struct queue **queue;
	uint16_t weight;
};

static inline void cell_list_append(struct cell_list *list, struct stored_cell *cell)
{
	cell->next = NULL;
	*(list->head ? &list->tail->next : &list->head) = cell;
	list->tail = cell;
	list->count++;
}

static inline struct stored_cell *cell_list_pop(struct cell_list *list)
{
	struct stored_cell *cell = list->head;

	list->head = cell->next;
	list->count--;
	return cell;
}

static inline struct qos_class *flow_class(const struct flow *flow)
{
	return flow && flow->routed ? flow->route->class : NULL;
}

/* Or NULL. */
static inline const struct regulator_spec *flow_regulation(const struct flow *flow)
{
	return flow->routed ? &route_regulator(flow->route)->spec : NULL;
}

static inline void add_counts(struct output_counts *counts, struct output_counts more)
{
	counts->cells += more.cells;
	counts->frames += more.frames;
	counts->discards += more.discards;
	counts->frame_discards += more.frame_discards;
}

/* Adds to the counts of a flow, which may be NULL, its class and its scheduler. */
static inline void flow_count(struct flow *flow, struct scheduler *scheduler,
			      struct output_counts more)
{
	add_counts(&scheduler->counts, more);
	if (!flow)
		return;
	add_counts(&flow->counts, more);
	if (flow_class(flow))
		output_counts_add_to(&more, flow->route->class_traffic);
}

/* A flow has its room's F or M in its excess room too (section 9.3). */
static inline bool sends_whole_frames(const struct room *room, const struct flow *flow)
{
	return room->whole_frames || flow_room(flow)->whole_frames;
}

/* Unlike gate_advance(), this keeps all of an overlong frame out of a room of whole frames. */
static inline void gate_pass(struct gate *gate, bool whole_frames, uint32_t header)
{
	if (!gate->closed || !whole_frames || header_ends_frame(header))
		gate_advance(gate, header);
}

/* backlog.c */

struct stored_cell *cell_store(struct outlet *outlet, uint32_t header, const uint8_t *payload);
void cell_free(struct outlet *outlet, struct stored_cell *cell);

/* The first returns NULL where the second makes one. */
struct backlog *backlog_find(const struct flow *flow);
struct backlog *backlog_open(struct flow *flow);

/* Frees it if nothing is left in it. */
void backlog_settle(struct backlog *backlog);

/* Frees and counts a cell that is in no list. The room that is to blame may be NULL. */
void backlog_discard(struct backlog *backlog, struct stored_cell *cell, struct room *room);
void backlog_count_lost_frame(struct backlog *backlog, struct room *room);

/* room.c */

/* The flow's seat in a room that is its own or its excess room. */
struct seat seat_in(struct backlog *backlog, struct room *room);

/* Queues a turn, whose cells are already in the room's depth. */
void seat_post(struct seat seat, struct turn turn);

/* Gives the queues of a flow or a class, in its room and its excess room, a new weight. */
void queues_set_weight(struct queue *queues[2], uint16_t weight, const struct regulator_spec *spec);

/* Leaves a queue to drain without its owner. */
void queue_disown(struct queue **owner);

/* The queue whose turn is next. The scheduler must have a busy priority. */
struct queue *scheduler_next_queue(const struct scheduler *scheduler);

/* Takes that queue's first turn, and charges the queue and its room for it. */
struct turn queue_take_turn(struct queue *queue);

/* admission.c */

/* Whether the buffer can spare one more cell for a room or a shaper that has `depth`. */
bool buffer_has_space(const struct scheduler *scheduler, uint32_t depth);

/* Whether a seat may take one more cell, where the room's depth must stay below `limit`. */
bool seat_has_space(struct seat seat, uint32_t limit);

/* Whether the flow's cells are kept or discarded a frame at a time in this room. */
bool room_sees_frames(const struct room *room, const struct flow *flow);

/*
 * Discards a cell or adds it to the unfinished ones. Returns true if they are now enough for a
 * turn, when one of the next two must follow.
 */
bool room_admit(struct room *room, struct backlog *backlog, struct stored_cell *cell,
		mono_time now);

/* Makes the unfinished cells ready. The first gives them a turn; the second returns how many. */
void backlog_post(struct backlog *backlog);
uint16_t backlog_finish(struct backlog *backlog);

/* room_admit(), and then backlog_post() if it is called for. */
void room_enter(struct room *room, struct backlog *backlog, struct stored_cell *cell,
		mono_time now);

/* Discards the unfinished frame, if any, and the rest of it when that comes. */
void backlog_abandon(struct backlog *backlog);

/* Ends the wait of frames that have fallen silent. */
void outlet_expire_frames(struct outlet *outlet, mono_time now);

/* regulator.c and shaper.c */

void regulator_init(struct regulator *regulator, struct shapers *shapers);
void regulator_configure(struct regulator *regulator, const struct regulator_spec *spec);

/* Takes a cell of a routed flow. */
void regulate(struct backlog *backlog, struct stored_cell *cell, const struct moment *at);

/* The same where the regulator shapes, or still holds cells of the flow. */
void shape(struct backlog *backlog, struct stored_cell *cell, const struct moment *at);

/* Gives a shaper a new increment, or with 0 has it let go of its cells. */
void shaper_set_increment(struct regulator *shaper, mono_time increment);

/* Sets the CLP bit of an excess cell, if the flow's regulator tags. */
void regulator_tag(struct backlog *backlog, struct stored_cell *cell);

/* Releases what was due by this time, which a stall may have left undone. */
void shaper_catch_up(struct regulator *shaper, mono_time time);

/* Has the regulator discard the rest of the frame that is arriving. */
void regulator_lose_frame(struct backlog *backlog);

/* Uses a ticket that has come up. Returns as room_admit() does. */
bool shaper_redeem(struct backlog *backlog, mono_time now);

/* Hands the held cells to the flow's present regulator; or discards them. */
void shaper_transfer(struct backlog *backlog);
void shaper_discard(struct backlog *backlog);
