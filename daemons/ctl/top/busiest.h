/*
 * Finds the busiest connections at a bounded cost. Each round measures one window of the table and
 * the leaders so far. A table that does not fit the window is swept, passing over silent ports.
 */
#pragma once

#include "remote.h"

enum { BUSIEST_WINDOW = 16 * MAX_PAGE, BUSIEST_LEADERS = 40 };

struct busy_connection {
	struct label in, out; /* of its first branch */
	enum origin origin;
	uint16_t branches;
	uint64_t cells, rate;
	mono_time counted_at;
};

struct window {
	struct scan start, next;
	struct busy_connection *connections; /* in order of input */
	size_t count, branches;
};

/* Zero is a fresh one. */
struct busiest {
	struct busy_connection leaders[BUSIEST_LEADERS]; /* fastest first */
	size_t n_leaders;
	struct window window;
	bool sweeping;
};

/* The switch has `branches`. `active` lists, in order, the ports where cells are arriving. */
bool busiest_update(struct busiest *busiest, struct remote *remote, uint32_t branches,
		    const uint32_t *active, size_t n_active, struct error *error);
void busiest_clear(struct busiest *busiest);

/* Cells a second. A counter that has fallen was reset, and gives 0. */
uint64_t rate_between(uint64_t before, uint64_t after, mono_time span);
