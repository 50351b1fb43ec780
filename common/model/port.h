/* Ports, as one partition sees them, and their events. The numbers are those of RFC 2297. */
#pragma once

#include "base/clock.h"
#include "base/text.h"
#include "model/bounds.h"
#include "model/label.h"
#include "model/traffic.h"

#define RATE_UNLIMITED UINT32_MAX

enum port_status {
	PORT_AVAILABLE = 1,
	PORT_UNAVAILABLE,
	PORT_INTERNAL_LOOPBACK,
	PORT_EXTERNAL_LOOPBACK,
	PORT_BOTHWAY_LOOPBACK,
};

enum line_status { LINE_UP = 1, LINE_DOWN, LINE_TEST };

enum port_event_type {
	EVENT_PORT_UP,
	EVENT_PORT_DOWN,
	EVENT_INVALID_LABEL,
	EVENT_NEW_PORT,
	EVENT_DEAD_PORT,
};

/* What is stored of a port within a partition. The last group is partition 0's alone. */
struct port_state {
	uint32_t port;
	uint8_t partition;
	enum port_status status;
	uint32_t session_number;
	uint32_t steady_session_number; /* survives a change of line, for the CPlane dialect */
	wall_time changed_at;		/* of port_condition() */

	enum line_status line;
	bool silent;		 /* the line is down because the keepalive heard nothing */
	wall_time loopback_ends; /* 0 for a loopback without an end */
	uint32_t rate;		 /* cells/s that someone set, or 0 for the configured rate */
	bool link_traps;
	char alias[MAX_ALIAS + 1];
};

/* Whether it is up, down or being tested, all things considered. */
static inline enum line_status port_condition(const struct port_state *state)
{
	if (state->status == PORT_AVAILABLE)
		return state->line;
	return state->status == PORT_UNAVAILABLE ? LINE_DOWN : LINE_TEST;
}

/* A port now. Its status is the physical port's where that is out of service. */
struct port_info {
	struct port_state state;
	bool uni;
	uint8_t priorities;
	uint32_t line_rate;	   /* as configured; also the highest transmit rate */
	uint32_t transmit_rate;	   /* in force */
	uint64_t guaranteed_rate;  /* cells/s promised to connections that leave here */
	struct label_range labels; /* the default range for GSMP's inputs */
	uint32_t event_sequence;
	uint8_t event_flags;
	uint32_t connections;	/* that arrive here */
	uint32_t channel_links; /* labels that a branch uses or a manager has made, each once */
	uint32_t path_links;
	uint32_t queued;	  /* cells */
	uint32_t buffer;	  /* cells: each partition's share of the port's */
	wall_time counting_since; /* when the counters were zero */
	struct traffic traffic;
};

/* A Label Range message's departure from a port's default range, in partition 0. */
struct range_state {
	uint32_t port;
	bool vpis;		  /* the port's VPI range; otherwise the VCIs of one VPI */
	struct label_range range; /* for VCIs, min_vpi and max_vpi are that VPI */
};

/* Labels that a numbered partition holds on a port. */
struct partition_range {
	uint32_t port;
	bool path;
	bool point_to_multipoint;
	bool multipoint_to_point;
	struct label_range in, out;
};

struct port_event {
	uint64_t id; /* of its row in the `events` view: each is one more than the last */
	wall_time time;
	enum port_event_type type;
	uint32_t port;
	uint8_t partition;
	uint32_t session_number, steady_session_number;
	uint32_t sequence;
	uint16_t vpi, vci; /* of the first stray cell */
	uint64_t count;	   /* of stray cells; otherwise 1 */
	bool reportable;   /* its Event Flag was clear */
};

extern const struct names port_status_names, line_status_names, port_event_names;

enum { ALL_EVENT_FLAGS = 0xf8 };

/* The event's bit in the Event Flags: U D I N Z from the top. */
static inline uint8_t event_flag(enum port_event_type type)
{
	return (uint8_t)(0x80U >> type);
}

static inline bool status_is_loopback(enum port_status status)
{
	return status >= PORT_INTERNAL_LOOPBACK;
}
