/* The regulator's shaping function. */
#include "qos/backlog.h"

static void schedule(struct regulator *shaper)
{
	heap_insert(&shaper->shapers->heap, &shaper->node, (uint64_t)shaper->next_release);
}

static void unschedule(struct regulator *shaper)
{
	heap_remove(&shaper->shapers->heap, &shaper->node);
}

void shaper_set_increment(struct regulator *shaper, mono_time increment)
{
	shaper->next_release += increment - shaper->increment;
	shaper->next_release = MAX(shaper->next_release, 0);
	shaper->increment = increment;
	if (shaper->depth) {
		unschedule(shaper);
		schedule(shaper);
	}
}

/* The backlog's held cells are, or were, that many in its shaper. */
static void join_shaper(struct backlog *backlog, uint32_t cells)
{
	struct regulator *shaper = route_regulator(backlog->flow->route);

	if (!shaper->depth)
		schedule(shaper);
	shaper->depth += cells;
	backlog->shaper = shaper;
	list_append(&shaper->backlogs, &backlog->in_shaper);
}

static void leave_shaper(struct backlog *backlog, uint32_t cells)
{
	list_remove(&backlog->in_shaper);
	backlog->shaper->depth -= cells;
	if (!backlog->shaper->depth)
		unschedule(backlog->shaper);
}

static void hold(struct backlog *backlog, struct stored_cell *cell)
{
	if (backlog->held.head)
		backlog->shaper->depth++;
	else
		join_shaper(backlog, 1);
	cell_list_append(&backlog->held, cell);
}

static struct stored_cell *let_go(struct backlog *backlog)
{
	struct stored_cell *cell = cell_list_pop(&backlog->held);

	if (backlog->held.head)
		backlog->shaper->depth--;
	else
		leave_shaper(backlog, 1);
	return cell;
}

/* The room will see no more of the frame that it has been given part of. */
static void cut_frame(struct backlog *backlog)
{
	if (backlog->unfinished.head)
		backlog_abandon(backlog);
	else if (!backlog->flow->gate.closed)
		backlog_count_lost_frame(backlog, NULL);
	backlog->flow->gate = (struct gate){ 0 };
}

/* Moves a cell that was held to the flow's room. Returns as room_admit() does. */
static bool pass_on(struct backlog *backlog, struct stored_cell *cell, mono_time now)
{
	bool cut_short = cell->cut_short;
	bool finished = room_admit(flow_room(backlog->flow), backlog, cell, now);

	if (cut_short && finished)
		backlog->flow->gate = (struct gate){ 0 };
	else if (cut_short)
		cut_frame(backlog);
	return finished;
}

/* Each held cell competes in the excess room as a best-effort cell would. */
static void post_ticket(struct backlog *backlog)
{
	struct route *route = backlog->flow->route;
	struct room *room = route_excess_room(route);
	struct seat seat;

	if (!room || !backlog->shaper->spec.differentiated ||
	    backlog->tickets >= backlog->held.count)
		return;
	seat = seat_in(backlog, room);
	if (!seat_has_space(seat, room->state.threshold))
		return;
	room->depth++;
	room->peak_depth = MAX(room->peak_depth, room->depth);
	backlog->tickets++;
	backlog->scheduler->tickets++;
	backlog->scheduler->outlet->tickets++;
	seat_post(seat, (struct turn){ .backlog = backlog, .cells = 1, .is_ticket = true });
}

bool shaper_redeem(struct backlog *backlog, mono_time now)
{
	struct stored_cell *cell;

	if (!backlog->held.head)
		return false;
	cell = let_go(backlog);
	regulator_tag(backlog, cell);
	if (backlog->held.head)
		post_ticket(backlog);
	return pass_on(backlog, cell, now);
}

/*
 * A frame may begin only if the longest would fit. A class's connection may hold no more than eight
 * times what is still free, so that it cannot keep the others out.
 */
static bool has_space(const struct regulator *shaper, const struct backlog *backlog, bool in_frame)
{
	const struct route *route = backlog->flow->route;
	uint32_t size = SHAPER_BUFFER;

	if (in_frame && route->gate.cells)
		return shaper->depth < size &&
		       buffer_has_space(backlog->scheduler, backlog->held.count);
	if (in_frame)
		size -= FRAME_MAX_CELLS;
	if (shaper->depth >= size ||
	    (route->class && backlog->held.count >= 8 * (size - shaper->depth)))
		return false;
	return buffer_has_space(backlog->scheduler, backlog->held.count);
}

void regulator_lose_frame(struct backlog *backlog)
{
	struct gate *gate = &backlog->flow->route->gate;

	gate->closed = true;
	if (!gate->cells)
		backlog_count_lost_frame(backlog, NULL);
	else if (backlog->held.head)
		backlog->held.tail->cut_short = true;
	else
		cut_frame(backlog);
}

void shape(struct backlog *backlog, struct stored_cell *cell, const struct moment *at)
{
	struct flow *flow = backlog->flow;
	struct regulator *shaper = route_regulator(flow->route);
	bool in_frame = header_is_user(cell->header) && room_sees_frames(flow_room(flow), flow);

	if (!has_space(shaper, backlog, in_frame)) {
		if (in_frame)
			regulator_lose_frame(backlog);
		backlog_discard(backlog, cell, NULL);
		return;
	}
	if (!shaper->depth)
		shaper->next_release = MAX(shaper->next_release, at->arrival);
	if (!shaper->depth && shaper->next_release <= at->now) {
		shaper->next_release += shaper->increment;
		room_enter(flow_room(flow), backlog, cell, at->now);
		return;
	}
	hold(backlog, cell);
	post_ticket(backlog);
}

/* The connections of a class take turns. */
static void release_one(struct regulator *shaper, mono_time now)
{
	struct backlog *backlog = CONTAINER_OF(shaper->backlogs.next, struct backlog, in_shaper);
	struct outlet *outlet = backlog->scheduler->outlet;
	mono_time due = MAX(shaper->next_release, now - QOS_CATCH_UP);

	unschedule(shaper);
	shaper->next_release = due + shaper->increment;
	schedule(shaper);
	list_remove(&backlog->in_shaper);
	list_append(&shaper->backlogs, &backlog->in_shaper);
	if (!outlet_is_ready(outlet))
		pacer_idle_until(&outlet->pacer, due);
	if (pass_on(backlog, let_go(backlog), now))
		backlog_post(backlog);
	backlog_settle(backlog);
}

void shaper_catch_up(struct regulator *shaper, mono_time time)
{
	while (shaper->depth && shaper->next_release <= time)
		release_one(shaper, time);
}

void shapers_release(struct shapers *shapers, mono_time now)
{
	while (shapers->heap.least && (mono_time)shapers->heap.least->key <= now) {
		release_one(CONTAINER_OF(shapers->heap.least, struct regulator, node), now);
		shapers->released_at = now;
	}
}

mono_time shapers_deadline(const struct shapers *shapers)
{
	if (!shapers->heap.least)
		return NEVER;
	return MAX((mono_time)shapers->heap.least->key, shapers->released_at + QOS_TICK);
}

void shaper_transfer(struct backlog *backlog)
{
	if (!backlog->held.head)
		return;
	leave_shaper(backlog, backlog->held.count);
	join_shaper(backlog, backlog->held.count);
}

void shaper_discard(struct backlog *backlog)
{
	struct flow *flow = backlog->flow;

	if (!backlog->held.head)
		return;
	while (backlog->held.head)
		backlog_discard(backlog, let_go(backlog), NULL);
	if (!room_sees_frames(flow_room(flow), flow))
		return;
	if (flow->gate.cells)
		cut_frame(backlog);
	flow->route->gate.closed = flow->route->gate.cells != 0;
}
