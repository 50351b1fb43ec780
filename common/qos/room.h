/* Waiting rooms (RFC 2297 section 9.3). */
#pragma once

#include "base/list.h"
#include "model/qos.h"
#include "qos/fair.h"

/* What is left of the port's buffer is kept for short queues. */
enum { ROOM_MAX_SIZE = PORT_BUFFER / 8 * 7 };

struct output_counts {
	uint64_t cells, frames, discards, frame_discards;
};

static inline void output_counts_add_to(const struct output_counts *counts, struct traffic *traffic)
{
	traffic->out_cells += counts->cells;
	traffic->out_frames += counts->frames;
	traffic->out_discards += counts->discards;
	traffic->out_frame_discards += counts->frame_discards;
}

struct room {
	struct scheduler *scheduler;
	uint64_t cells;	   /* sent */
	bool whole_frames; /* frame-based scheduling or VC merging */
	bool contended;	   /* it has overflowed, and has not yet drained to a quarter */
	uint32_t depth, peak_depth;
	uint64_t discards, frame_discards, congestion_marks;
	struct room_state state;
	uint32_t users; /* for its owner to count the flows and classes that point here */

	struct fair_member member; /* of its priority */
	struct fair_set queues;
	struct queue *fifo;	/* the one queue of a room that is not weighted */
	struct list unfinished; /* backlogs with part of a frame here, the oldest first */
};

/* The state's size and threshold are real ones, not 0. A room must not move in memory. */
void room_init(struct room *room, struct scheduler *scheduler, const struct room_state *state);

/* Changes any parameter. Cells that wait stay, even beyond a smaller size. */
void room_configure(struct room *room, const struct room_state *state);

/* No flow or class may point here. Cells that wait move to their priority's own room. */
void room_destroy(struct room *room);
