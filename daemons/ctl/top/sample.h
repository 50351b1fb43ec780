/* What `cellgate top` knows of the switch. Taking it costs the same however large the switch is. */
#pragma once

#include "top/busiest.h"

enum { SAMPLE_ROOMS = 40, SAMPLE_EVENTS = 40 };

struct port_sample {
	struct port_info info;
	uint64_t in_rate, out_rate, drop_rate;
};

/* Zero is a fresh one. */
struct sample {
	bool live;
	struct error trouble; /* while it is not */
	mono_time taken_at;
	bool has_rates; /* which the first sample of a fabric cannot give */
	struct switch_info whole;

	struct port_sample ports[MAX_PORTS];
	size_t n_ports;
	struct busiest busiest;
	struct room_info rooms[SAMPLE_ROOMS]; /* that have ever held a cell back, deepest first */
	size_t n_rooms, rooms_seen;
	struct session_info sessions[MAX_CONTROLLERS];
	size_t n_sessions;
	struct port_event events[SAMPLE_EVENTS]; /* oldest first */
	size_t n_events;
};

/* Takes it again. Rates are over the time since the last. */
void sample_take(struct sample *sample, struct remote *remote);
void sample_clear(struct sample *sample);
