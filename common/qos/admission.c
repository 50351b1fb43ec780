/* The door of a waiting room: which cells are discarded, and the gathering of frames. */
#include "qos/backlog.h"

/*
 * No room or shaper may hold more than eight times what is still free. However many fill up, a
 * short queue still finds space. The cell in question has already been stored and counted.
 */
bool buffer_has_space(const struct scheduler *scheduler, uint32_t depth)
{
	const struct outlet *outlet = scheduler->outlet;
	uint32_t used = scheduler->queued + scheduler->tickets;

	return used + depth / 8 < outlet->allowance &&
	       outlet->queued - outlet->raw.count + outlet->tickets < UINT16_MAX;
}

/*
 * Weights would mean nothing in a full room that took whichever cell came first. So once a weighted
 * room overflows, no queue in it may hold more than twice what is still free.
 */
bool seat_has_space(struct seat seat, uint32_t limit)
{
	struct room *room = seat.room;
	const struct queue *queue = *seat.queue;

	if (room->depth >= limit) {
		room->contended = true;
		return false;
	}
	if (room->depth < room->state.threshold / 4)
		room->contended = false;
	if (room->contended && room->state.weighted && queue && queue->room == room &&
	    queue->depth >= 2 * (limit - room->depth))
		return false;
	return buffer_has_space(room->scheduler, room->depth);
}

bool room_sees_frames(const struct room *room, const struct flow *flow)
{
	return !flow->path && (sends_whole_frames(room, flow) || room->state.packet_discard ||
			       flow->packet_discard);
}

static bool is_congested(const struct room *room)
{
	return room->depth > room->state.threshold / 2;
}

static uint32_t limit_for(const struct room *room, const struct flow *flow, uint32_t header)
{
	if (header & HEADER_CLP)
		return room->state.threshold / (flow->tagged_yield ? 2 : 1);
	return flow->selective_discard ? room->state.size : room->state.threshold;
}

/* A frame that has begun may fill the room, unless a tagged cell shows that it should not have. */
static bool frame_may_go_on(struct room *room, const struct backlog *backlog, uint32_t header)
{
	uint32_t others = room->depth - backlog->unfinished.count;

	if (backlog->unfinished.head && backlog->flow->selective_discard && (header & HEADER_CLP) &&
	    others >= room->state.threshold)
		return false;
	room->contended |= room->depth >= room->state.size;
	return room->depth < room->state.size && buffer_has_space(room->scheduler, room->depth);
}

static bool fits(struct room *room, struct backlog *backlog, uint32_t header)
{
	const struct flow *flow = backlog->flow;

	if (backlog->unfinished.head || (flow->gate.cells && room_sees_frames(room, flow)))
		return frame_may_go_on(room, backlog, header);
	return seat_has_space(seat_in(backlog, room), limit_for(room, flow, header));
}

/* Frames that trickle in for ever must not keep others out. */
static bool evict_stale_frame(struct room *room, const struct backlog *newcomer, mono_time now)
{
	struct backlog *oldest;

	if (list_is_empty(&room->unfinished))
		return false;
	oldest = CONTAINER_OF(room->unfinished.next, struct backlog, in_room);
	if (oldest == newcomer || now - oldest->began < FRAME_GRACE)
		return false;
	backlog_abandon(oldest);
	backlog_settle(oldest);
	return true;
}

static bool make_space(struct room *room, struct backlog *backlog, uint32_t header, mono_time now)
{
	while (!fits(room, backlog, header)) {
		if (!evict_stale_frame(room, backlog, now))
			return false;
	}
	return true;
}

static void keep(struct room *room, struct backlog *backlog, struct stored_cell *cell)
{
	if (backlog->flow->mark_congestion && header_is_user(cell->header) && is_congested(room)) {
		cell->header |= HEADER_CONGESTION;
		room->congestion_marks++;
	}
	backlog->room = room;
	cell_list_append(&backlog->unfinished, cell);
	room->depth++;
	room->peak_depth = MAX(room->peak_depth, room->depth);
}

static void wait_for_more(struct backlog *backlog, mono_time now)
{
	if (list_is_empty(&backlog->in_room)) {
		list_append(&backlog->room->unfinished, &backlog->in_room);
		backlog->began = now;
	} else {
		list_remove(&backlog->in_outlet);
	}
	list_append(&backlog->scheduler->outlet->unfinished, &backlog->in_outlet);
	backlog->heard = now;
}

static void stop_waiting(struct backlog *backlog)
{
	if (list_is_empty(&backlog->in_room))
		return;
	list_remove(&backlog->in_room);
	list_remove(&backlog->in_outlet);
}

/* A cell that is no part of a frame still waits behind one, to keep its place. */
static bool admit_alone(struct room *room, struct backlog *backlog, struct stored_cell *cell,
			mono_time now)
{
	bool is_first = !backlog->unfinished.head;

	if (backlog->unfinished.count >= 2 * FRAME_MAX_CELLS ||
	    !make_space(room, backlog, cell->header, now)) {
		backlog_discard(backlog, cell, room);
		return false;
	}
	keep(room, backlog, cell);
	return is_first;
}

/*
 * Where part of a frame has gone ahead, its last cell should follow, or the receiver would lose the
 * next frame too.
 */
static void lose_frame(struct room *room, struct backlog *backlog)
{
	struct flow *flow = backlog->flow;

	if (backlog->unfinished.head) {
		backlog_abandon(backlog);
		return;
	}
	backlog_count_lost_frame(backlog, room);
	flow->gate.closed = true;
	flow->gate.owes_end = flow->gate.cells && !sends_whole_frames(room, flow);
}

/* Packet discard alone gathers a frame only in a congested room, where it would wait anyway. */
static bool admit_to_frame(struct room *room, struct backlog *backlog, struct stored_cell *cell,
			   mono_time now)
{
	const struct gate *gate = &backlog->flow->gate;
	bool ends = header_ends_frame(cell->header);
	bool is_longest = gate->cells == FRAME_MAX_CELLS - 1;
	bool whole_frames = sends_whole_frames(room, backlog->flow);
	bool gathers =
		backlog->unfinished.head || whole_frames || (!gate->cells && is_congested(room));

	if (!gate->closed && ((whole_frames && is_longest && !ends) ||
			      !make_space(room, backlog, cell->header, now)))
		lose_frame(room, backlog);
	if (gate->closed &&
	    !(ends && gate->owes_end && frame_may_go_on(room, backlog, cell->header))) {
		backlog_discard(backlog, cell, room);
		return false;
	}
	keep(room, backlog, cell);
	if (ends || is_longest || !gathers)
		return true;
	wait_for_more(backlog, now);
	return false;
}

bool room_admit(struct room *room, struct backlog *backlog, struct stored_cell *cell, mono_time now)
{
	struct flow *flow = backlog->flow;
	uint32_t header = cell->header;
	bool finished;

	if (backlog->unfinished.head)
		room = backlog->room;
	if (header_is_user(header) &&
	    (backlog->unfinished.head || flow->gate.closed || room_sees_frames(room, flow)))
		finished = admit_to_frame(room, backlog, cell, now);
	else
		finished = admit_alone(room, backlog, cell, now);
	gate_pass(&flow->gate, sends_whole_frames(room, flow), header);
	return finished;
}

uint16_t backlog_finish(struct backlog *backlog)
{
	struct cell_list *ready = &backlog->ready, cells = backlog->unfinished;

	stop_waiting(backlog);
	cells.tail->ends_turn = true;
	*(ready->head ? &ready->tail->next : &ready->head) = cells.head;
	ready->tail = cells.tail;
	ready->count += cells.count;
	backlog->unfinished = (struct cell_list){ 0 };
	return (uint16_t)cells.count;
}

void backlog_post(struct backlog *backlog)
{
	seat_post(seat_in(backlog, backlog->room),
		  (struct turn){ .backlog = backlog, .cells = backlog_finish(backlog) });
}

void room_enter(struct room *room, struct backlog *backlog, struct stored_cell *cell, mono_time now)
{
	if (room_admit(room, backlog, cell, now))
		backlog_post(backlog);
}

void backlog_abandon(struct backlog *backlog)
{
	struct cell_list cells = backlog->unfinished;

	if (!cells.head)
		return;
	stop_waiting(backlog);
	backlog->unfinished = (struct cell_list){ 0 };
	backlog->flow->gate.closed = true;
	backlog_count_lost_frame(backlog, backlog->room);
	while (cells.head) {
		struct stored_cell *cell = cell_list_pop(&cells);

		if (header_is_user(cell->header)) {
			backlog->room->depth--;
			backlog_discard(backlog, cell, backlog->room);
		} else {
			cell_list_append(&backlog->unfinished, cell);
			backlog_post(backlog);
		}
	}
}

void outlet_expire_frames(struct outlet *outlet, mono_time now)
{
	LIST_FOR_EACH (link, &outlet->unfinished) {
		struct backlog *backlog = CONTAINER_OF(link, struct backlog, in_outlet);

		if (now < backlog->heard + FRAME_TIMEOUT)
			break;
		if (sends_whole_frames(backlog->room, backlog->flow))
			backlog_abandon(backlog);
		else
			backlog_post(backlog);
		backlog_settle(backlog);
	}
}
