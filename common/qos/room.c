/* Waiting rooms and their place in the scheduler: whose turn is next. */
#include "qos/backlog.h"

static struct fair_set *priority_of(const struct room *room)
{
	return &room->scheduler->priorities[room->state.priority];
}

static void join_priority(struct room *room)
{
	struct scheduler *scheduler = room->scheduler;

	fair_join(priority_of(room), &room->member);
	scheduler->busy_priorities |= 1U << room->state.priority;
	if (!scheduler->member.joined)
		fair_join(&scheduler->outlet->schedulers, &scheduler->member);
}

static void note_if_priority_is_idle(const struct room *room)
{
	if (!fair_first(priority_of(room)))
		room->scheduler->busy_priorities &= ~(1U << room->state.priority);
}

static void leave_priority(struct room *room)
{
	if (!room->member.joined)
		return;
	fair_leave(priority_of(room), &room->member);
	note_if_priority_is_idle(room);
}

static void join_room(struct queue *queue, struct room *room)
{
	queue->room = room;
	fair_join(&room->queues, &queue->member);
	if (!room->member.joined)
		join_priority(room);
}

void room_init(struct room *room, struct scheduler *scheduler, const struct room_state *state)
{
	*room = (struct room){ .scheduler = scheduler, .queues.whole = WEIGHT_WHOLE };
	list_init(&room->unfinished);
	room_configure(room, state);
}

void room_configure(struct room *room, const struct room_state *state)
{
	leave_priority(room);
	room->state = *state;
	room->whole_frames = state->frame_scheduling || state->vc_merging;
	fair_set_weight(priority_of(room), &room->member, state->weight, !state->weight);
	if (fair_first(&room->queues))
		join_priority(room);
}

void room_destroy(struct room *room)
{
	struct room *heir = &room->scheduler->rooms[room->state.priority];

	LIST_FOR_EACH (link, &room->unfinished) {
		struct backlog *backlog = CONTAINER_OF(link, struct backlog, in_room);

		backlog_abandon(backlog);
		backlog_settle(backlog);
	}
	leave_priority(room);
	while (fair_first(&room->queues)) {
		struct queue *queue = CONTAINER_OF(fair_first(&room->queues), struct queue, member);

		fair_leave(&room->queues, &queue->member);
		queue_disown(queue->owner);
		heir->depth += queue->depth;
		join_room(queue, heir);
	}
}

static uint16_t weight_in(bool is_excess, uint16_t weight, const struct regulator_spec *spec)
{
	return is_excess == (spec && weight_is_for_excess(spec)) ? weight : 0;
}

struct seat seat_in(struct backlog *backlog, struct room *room)
{
	const struct flow *flow = backlog->flow;
	struct qos_class *class = flow_class(flow);
	bool is_excess = room != flow_room(flow);

	if (!room->state.weighted)
		return (struct seat){ room, &room->fifo, 0 };
	if (class && class->room)
		return (struct seat){ room, &class->queues[is_excess],
				      weight_in(is_excess, class->weight, &class->regulator.spec) };
	return (struct seat){ room, &backlog->queues[is_excess],
			      weight_in(is_excess, flow->weight, flow_regulation(flow)) };
}

void queues_set_weight(struct queue *queues[2], uint16_t weight, const struct regulator_spec *spec)
{
	for (int is_excess = 0; is_excess < 2; is_excess++) {
		struct queue *queue = queues[is_excess];
		uint16_t own = weight_in(is_excess, weight, spec);

		if (queue)
			fair_set_weight(&queue->room->queues, &queue->member, own, !own);
	}
}

void queue_disown(struct queue **owner)
{
	if (!owner || !*owner)
		return;
	(*owner)->owner = NULL;
	*owner = NULL;
}

void seat_post(struct seat seat, struct turn turn)
{
	struct outlet *outlet = seat.room->scheduler->outlet;
	struct turn *last = stock_take(&outlet->turns);
	struct queue *queue = *seat.queue;

	*last = turn;
	if (queue && queue->room == seat.room) {
		fair_set_weight(&seat.room->queues, &queue->member, seat.weight, !seat.weight);
		queue->tail->next = last;
		queue->tail = last;
		queue->depth += turn.cells;
		return;
	}
	queue_disown(seat.queue);
	queue = *seat.queue = stock_take(&outlet->queues);
	*queue = (struct queue){
		.member = { .weight = seat.weight,
			    .takes_rest = !seat.weight,
			    .debt = turn.cells - 1 },
		.owner = seat.queue,
		.head = last,
		.tail = last,
		.depth = turn.cells,
	};
	join_room(queue, seat.room);
}

struct queue *scheduler_next_queue(const struct scheduler *scheduler)
{
	const struct fair_set *priority =
		&scheduler->priorities[__builtin_ctz(scheduler->busy_priorities)];
	const struct room *room = CONTAINER_OF(fair_first(priority), struct room, member);

	return CONTAINER_OF(fair_first(&room->queues), struct queue, member);
}

struct turn queue_take_turn(struct queue *queue)
{
	struct room *room = queue->room;
	struct scheduler *scheduler = room->scheduler;
	struct turn turn = *queue->head;

	stock_give(&scheduler->outlet->turns, queue->head);
	queue->head = turn.next;
	queue->depth -= turn.cells;
	room->depth -= turn.cells;
	/* A queue is forgotten when it empties, so it pays for each turn in advance. */
	fair_charge(&room->queues, &queue->member, turn.next ? turn.next->cells : 1,
		    turn.next != NULL);
	fair_charge(priority_of(room), &room->member, turn.cells,
		    fair_first(&room->queues) != NULL);
	note_if_priority_is_idle(room);
	if (!queue->head) {
		queue_disown(queue->owner);
		stock_give(&scheduler->outlet->queues, queue);
	}
	if (turn.is_ticket) {
		turn.backlog->tickets--;
		scheduler->tickets--;
		scheduler->outlet->tickets--;
	}
	return turn;
}
