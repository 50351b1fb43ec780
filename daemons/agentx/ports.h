/* The ports: as the fabric last described them, or as stored if it has never answered. */
#pragma once

#include "live.h"

enum if_status { IF_UP = 1, IF_DOWN, IF_TESTING };

/* A column of a table of ports, whose rows are each a `struct record`. */
#define PORT(member) FIELD(struct record, port.member)

/* One that only the fabric knows. Without it, a zero would read as a counter that had wrapped. */
#define LIVE_PORT(member) PORT(member), .seek = ports_seek_live

extern const struct index by_if_index[];

seek_function ports_seek, ports_seek_live;

/* NULL if there is none. */
const struct port_info *ports_find(uint32_t number);

/* Fills an array of MAX_PORTS, in order, and returns how many there are. */
size_t ports_list(struct port_state *states);

/* Whether that was an old answer, from a fabric that is there but slow. */
bool ports_are_stale(void);

static inline const struct port_info *port_of(const void *row)
{
	return &((const struct record *)row)->port;
}

enum if_status port_admin_status(const struct port_state *state);
enum if_status port_oper_status(const struct port_state *state);

/* When the operational status last changed, which it also does when the fabric goes or comes. */
wall_time port_changed_at(const struct port_state *state);

struct command port_status_command(uint32_t port, enum port_status status);
