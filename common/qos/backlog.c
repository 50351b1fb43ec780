#include "qos/backlog.h"

struct stored_cell *cell_store(struct outlet *outlet, uint32_t header, const uint8_t *payload)
{
	struct stored_cell *cell = stock_take(&outlet->cells);

	cell->header = header;
	cell->ends_turn = cell->cut_short = false;
	memcpy(cell->payload, payload, CELL_PAYLOAD_SIZE);
	outlet->queued++;
	return cell;
}

void cell_free(struct outlet *outlet, struct stored_cell *cell)
{
	outlet->queued--;
	stock_give(&outlet->cells, cell);
}

static struct backlog *first_backlog(const struct scheduler *scheduler)
{
	return (void *)scheduler->outlet->backlogs.start;
}

struct backlog *backlog_find(const struct flow *flow)
{
	return flow->backlog ? first_backlog(flow_room(flow)->scheduler) + flow->backlog - 1 : NULL;
}

struct backlog *backlog_open(struct flow *flow)
{
	struct scheduler *scheduler = flow_room(flow)->scheduler;
	struct backlog *backlog;

	if (flow->backlog)
		return backlog_find(flow);
	backlog = stock_take(&scheduler->outlet->backlogs);
	backlog->flow = flow;
	backlog->scheduler = scheduler;
	backlog->ready = backlog->unfinished = backlog->held = (struct cell_list){ 0 };
	backlog->tickets = 0;
	backlog->queues[0] = backlog->queues[1] = NULL;
	list_init(&backlog->in_room);
	list_append(&scheduler->backlogs, &backlog->in_scheduler);
	flow->backlog = (uint16_t)(backlog - first_backlog(scheduler) + 1);
	return backlog;
}

void backlog_settle(struct backlog *backlog)
{
	if (backlog->ready.head || backlog->unfinished.head || backlog->held.head ||
	    backlog->tickets)
		return;
	if (backlog->flow)
		backlog->flow->backlog = 0;
	list_remove(&backlog->in_scheduler);
	stock_give(&backlog->scheduler->outlet->backlogs, backlog);
}

void backlog_discard(struct backlog *backlog, struct stored_cell *cell, struct room *room)
{
	flow_count(backlog->flow, backlog->scheduler, (struct output_counts){ .discards = 1 });
	if (room)
		room->discards++;
	backlog->scheduler->queued--;
	cell_free(backlog->scheduler->outlet, cell);
}

void backlog_count_lost_frame(struct backlog *backlog, struct room *room)
{
	flow_count(backlog->flow, backlog->scheduler,
		   (struct output_counts){ .frame_discards = 1 });
	if (room)
		room->frame_discards++;
}
