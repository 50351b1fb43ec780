/*
 * The output side of a port: its pacer, its buffer and its schedulers (RFC 2297 section 9.1).
 *
 *   outlet -> a scheduler for each partition -> priorities -> waiting rooms -> flows and classes
 *
 * Cells enter through flow_offer() in qos/flow.h. The engine does no I/O, reads no clock, and
 * allocates only when something is created or configured.
 */
#pragma once

#include "atm/cell.h"
#include "base/list.h"
#include "qos/fair.h"
#include "qos/pacer.h"
#include "qos/room.h"
#include "qos/stock.h"

enum { RAW_BUFFER = 8192 }; /* cells that belong to no branch, beside PORT_BUFFER */

struct cell_list {
	struct stored_cell *head, *tail;
	uint32_t count;
};

/* One partition's part of an outlet. */
struct scheduler {
	struct outlet *outlet;
	struct output_counts counts;
	uint64_t tagged;  /* by regulators */
	uint32_t queued;  /* cells, wherever they wait */
	uint32_t tickets; /* turns that shapers hold in excess rooms; each takes a cell's space */
	uint32_t busy_priorities; /* a bit for each */
	struct fair_member member;
	struct list backlogs;

	/* The frame that has begun to leave, if any, and the priority that it leaves at. */
	struct backlog *sending;
	uint8_t sending_priority;

	struct fair_set priorities[MAX_PRIORITIES];
	struct room rooms[MAX_PRIORITIES]; /* the priorities' own */
};

struct outlet {
	struct pacer pacer;
	mono_time latest;  /* arrival so far */
	bool out_of_order; /* since outlet_replay_time(), a cell has queued that arrived before that
			    */
	struct fair_set schedulers;
	struct cell_list raw;
	struct scheduler *exclusive; /* whose frame nothing may interrupt, or NULL */
	uint32_t queued;	     /* cells, raw ones too */
	uint32_t tickets;
	uint32_t n_schedulers;
	uint32_t allowance; /* each one's part of the buffer */
	struct output_counts raw_counts;
	struct list unfinished; /* backlogs with part of a frame, the longest silent first */
	struct stock cells, turns, queues, backlogs;
};

/* The rate is in cells/s, above 0, or RATE_UNLIMITED. An outlet must not move in memory. */
void outlet_init(struct outlet *outlet, uint32_t rate);
void outlet_set_rate(struct outlet *outlet, uint32_t rate);

/* Its schedulers must be gone. */
void outlet_destroy(struct outlet *outlet);

/* Queues a cell that belongs to no branch, ahead of all that do. Returns false if it is full. */
bool outlet_queue_raw(struct outlet *outlet, uint32_t header, const uint8_t *payload,
		      mono_time now);

/* Discards the raw cells. scheduler_flush() does the rest. */
void outlet_flush_raw(struct outlet *outlet);

/*
 * Writes the cells that may leave now, 53 bytes each with their HEC, and returns how many.
 * If that is `limit`, there may be more.
 */
size_t outlet_drain(struct outlet *outlet, mono_time now, uint8_t *cells, size_t limit);

/*
 * The time to drain to, while arrivals from `unread` on are still to be offered. Running ahead of
 * them would spend the line's time before they could use it. If some already have, it is `now`.
 */
mono_time outlet_replay_time(struct outlet *outlet, mono_time now, mono_time unread);

/* When to drain next, or NEVER. Offering a cell and shapers_release() can bring it forward. */
mono_time outlet_deadline(const struct outlet *outlet);

/* While this holds, the outlet needs draining and its deadline needs watching. */
static inline bool outlet_is_busy(const struct outlet *outlet)
{
	return outlet->queued || outlet->tickets;
}

/* Whether a cell waits for nothing but the line. */
static inline bool outlet_is_ready(const struct outlet *outlet)
{
	return fair_first(&outlet->schedulers) || outlet->raw.head;
}

/* Whether a drain at this time would send anything. */
static inline bool outlet_is_due(const struct outlet *outlet, mono_time time)
{
	return outlet_is_ready(outlet) && pacer_has_credit(&outlet->pacer, time);
}

/* The outlet's buffer is divided equally between its schedulers. A scheduler must not move in
 * memory. */
void scheduler_init(struct scheduler *scheduler, struct outlet *outlet);

/* Its flows and established rooms must be gone. Discards the cells that they left. */
void scheduler_destroy(struct scheduler *scheduler);

/* Cells/s that the scheduler gets before the rest of the port's rate is divided equally. */
void scheduler_set_guarantee(struct scheduler *scheduler, uint32_t rate);

/* Discards and counts every cell that waits, as when the line goes down. */
void scheduler_flush(struct scheduler *scheduler);
