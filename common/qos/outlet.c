/* The way out: from the schedulers, through the pacer, to the line. */
#include "qos/backlog.h"

void outlet_init(struct outlet *outlet, uint32_t rate)
{
	*outlet = (struct outlet){ .schedulers.whole = rate };
	pacer_set_rate(&outlet->pacer, rate);
	list_init(&outlet->unfinished);
	stock_init(&outlet->cells, PORT_BUFFER + RAW_BUFFER, sizeof(struct stored_cell));
	stock_init(&outlet->turns, PORT_BUFFER, sizeof(struct turn));
	stock_init(&outlet->queues, PORT_BUFFER, sizeof(struct queue));
	stock_init(&outlet->backlogs, PORT_BUFFER, sizeof(struct backlog));
}

void outlet_set_rate(struct outlet *outlet, uint32_t rate)
{
	pacer_set_rate(&outlet->pacer, rate);
	fair_set_whole(&outlet->schedulers, rate);
}

void outlet_destroy(struct outlet *outlet)
{
	stock_destroy(&outlet->cells);
	stock_destroy(&outlet->turns);
	stock_destroy(&outlet->queues);
	stock_destroy(&outlet->backlogs);
}

bool outlet_queue_raw(struct outlet *outlet, uint32_t header, const uint8_t *payload, mono_time now)
{
	if (outlet->raw.count == RAW_BUFFER) {
		outlet->raw_counts.discards++;
		return false;
	}
	if (!outlet_is_ready(outlet))
		pacer_idle_until(&outlet->pacer, now);
	cell_list_append(&outlet->raw, cell_store(outlet, header, payload));
	return true;
}

void outlet_flush_raw(struct outlet *outlet)
{
	outlet->raw_counts.discards += outlet->raw.count;
	while (outlet->raw.head)
		cell_free(outlet, cell_list_pop(&outlet->raw));
}

static struct stored_cell *take_raw(struct outlet *outlet)
{
	struct stored_cell *cell = cell_list_pop(&outlet->raw);

	outlet->raw_counts.cells++;
	outlet->raw_counts.frames += header_ends_frame(cell->header);
	return cell;
}

static struct stored_cell *take_front(struct backlog *backlog)
{
	struct scheduler *scheduler = backlog->scheduler;
	struct stored_cell *cell = cell_list_pop(&backlog->ready);

	flow_count(backlog->flow, scheduler,
		   (struct output_counts){ .cells = 1, .frames = header_ends_frame(cell->header) });
	scheduler->queued--;
	if (cell->ends_turn && scheduler->sending == backlog) {
		scheduler->sending = NULL;
		scheduler->outlet->exclusive = NULL;
	}
	backlog_settle(backlog);
	return cell;
}

/*
 * A scheduler sends one frame at a time, so merged frames never mix. Unless its room has
 * frame-based scheduling, lone cells of a higher priority and another label may come between
 * (section 9.2).
 */
static bool may_interrupt(const struct scheduler *scheduler)
{
	const struct stored_cell *cell;
	const struct turn *turn;

	if (scheduler->outlet->exclusive ||
	    !(scheduler->busy_priorities & ((1U << scheduler->sending_priority) - 1)))
		return false;
	turn = scheduler_next_queue(scheduler)->head;
	cell = turn->backlog->ready.head;
	return !turn->is_ticket && cell->ends_turn &&
	       ((cell->header ^ scheduler->sending->ready.head->header) &
		(HEADER_VPI | HEADER_VCI));
}

/* Returns the backlog whose front is to be sent, or NULL if a ticket brought nothing. */
static struct backlog *serve_turn(struct scheduler *scheduler, mono_time now)
{
	struct queue *queue = scheduler_next_queue(scheduler);
	struct room *room = queue->room;
	struct turn turn = queue_take_turn(queue);
	struct backlog *backlog = turn.backlog;
	bool exclusive = room->state.frame_scheduling;

	if (turn.is_ticket) {
		if (!shaper_redeem(backlog, now)) {
			backlog_settle(backlog);
			return NULL;
		}
		turn.cells = backlog_finish(backlog);
		backlog->room->depth -= turn.cells;
		exclusive |= backlog->room->state.frame_scheduling;
	}
	room->cells += turn.cells;
	if (!backlog->ready.head->ends_turn) {
		exclusive |= backlog->flow && flow_room(backlog->flow)->state.frame_scheduling;
		scheduler->sending = backlog;
		scheduler->sending_priority = room->state.priority;
		scheduler->outlet->exclusive = exclusive ? scheduler : NULL;
	}
	return backlog;
}

/* Returns NULL if the scheduler had only tickets that brought nothing. */
static struct stored_cell *take_scheduled(struct scheduler *scheduler, mono_time now)
{
	struct backlog *backlog = NULL;
	struct stored_cell *cell;

	if (scheduler->sending && !may_interrupt(scheduler))
		backlog = scheduler->sending;
	while (!backlog && scheduler->busy_priorities)
		backlog = serve_turn(scheduler, now);
	cell = backlog ? take_front(backlog) : NULL;
	fair_charge(&scheduler->outlet->schedulers, &scheduler->member, 1,
		    scheduler->sending || scheduler->busy_priorities);
	return cell;
}

static struct stored_cell *take_next(struct outlet *outlet, mono_time now)
{
	if (outlet->exclusive)
		return take_scheduled(outlet->exclusive, now);
	if (outlet->raw.head)
		return take_raw(outlet);
	return take_scheduled(
		CONTAINER_OF(fair_first(&outlet->schedulers), struct scheduler, member), now);
}

size_t outlet_drain(struct outlet *outlet, mono_time now, uint8_t *cells, size_t limit)
{
	size_t count = 0;

	outlet_expire_frames(outlet, now);
	while (count < limit && outlet_is_due(outlet, now)) {
		struct stored_cell *cell = take_next(outlet, now);
		uint8_t *out = cells + count * CELL_SIZE;

		if (!cell)
			continue;
		cell_set_header(out, cell->header);
		memcpy(out + CELL_HEADER_SIZE, cell->payload, CELL_PAYLOAD_SIZE);
		cell_free(outlet, cell);
		pacer_charge(&outlet->pacer, now);
		count++;
	}
	return count;
}

mono_time outlet_replay_time(struct outlet *outlet, mono_time now, mono_time unread)
{
	bool out_of_order = outlet->out_of_order;

	outlet->out_of_order = false;
	return out_of_order ? now : MIN(now, unread);
}

mono_time outlet_deadline(const struct outlet *outlet)
{
	mono_time deadline = outlet_is_ready(outlet) ? outlet->pacer.slot : NEVER;
	const struct backlog *silent;

	if (list_is_empty(&outlet->unfinished))
		return deadline;
	silent = CONTAINER_OF(outlet->unfinished.next, struct backlog, in_outlet);
	return MIN(deadline, silent->heard + FRAME_TIMEOUT);
}

static void divide_buffer(struct outlet *outlet, uint32_t n_schedulers)
{
	outlet->n_schedulers = n_schedulers;
	outlet->allowance = PORT_BUFFER / MAX(n_schedulers, 1);
}

void scheduler_init(struct scheduler *scheduler, struct outlet *outlet)
{
	*scheduler = (struct scheduler){ .outlet = outlet, .member.takes_rest = true };
	list_init(&scheduler->backlogs);
	for (uint8_t priority = 0; priority < (uint8_t)MAX_PRIORITIES; priority++) {
		struct room_state state = { .id = priority,
					    .priority = priority,
					    .size = ROOM_DEFAULT_SIZE,
					    .threshold = ROOM_DEFAULT_THRESHOLD };

		scheduler->priorities[priority].whole = WEIGHT_WHOLE;
		room_init(&scheduler->rooms[priority], scheduler, &state);
	}
	divide_buffer(outlet, outlet->n_schedulers + 1);
}

void scheduler_destroy(struct scheduler *scheduler)
{
	scheduler_flush(scheduler);
	divide_buffer(scheduler->outlet, scheduler->outlet->n_schedulers - 1);
}

void scheduler_set_guarantee(struct scheduler *scheduler, uint32_t rate)
{
	fair_set_weight(&scheduler->outlet->schedulers, &scheduler->member, rate, true);
}

void scheduler_flush(struct scheduler *scheduler)
{
	LIST_FOR_EACH (link, &scheduler->backlogs) {
		struct backlog *backlog = CONTAINER_OF(link, struct backlog, in_scheduler);

		shaper_discard(backlog);
		backlog_abandon(backlog);
	}
	while (scheduler->busy_priorities) {
		struct queue *queue = scheduler_next_queue(scheduler);
		struct room *room = queue->room;
		struct turn turn = queue_take_turn(queue);

		room->discards += turn.is_ticket ? 0 : turn.cells;
	}
	LIST_FOR_EACH (link, &scheduler->backlogs) {
		struct backlog *backlog = CONTAINER_OF(link, struct backlog, in_scheduler);

		while (backlog->ready.head)
			backlog_discard(backlog, cell_list_pop(&backlog->ready), NULL);
		backlog_settle(backlog);
	}
	scheduler->sending = NULL;
	if (scheduler->outlet->exclusive == scheduler)
		scheduler->outlet->exclusive = NULL;
	if (scheduler->member.joined)
		fair_leave(&scheduler->outlet->schedulers, &scheduler->member);
}
