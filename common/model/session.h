/* GSMP sessions. The GSMP daemon reports them, and the fabric records them and passes them on. */
#pragma once

#include "base/clock.h"
#include "model/bounds.h"
#include "model/port.h"

struct session_counters {
	uint64_t sent, received; /* messages, the adjacency protocol's included */
	uint64_t failures_sent;
	uint64_t failures_received;
	uint64_t events_sent[EVENT_DEAD_PORT + 1];
	uint8_t last_failure; /* the code */
};

struct session_info {
	uint64_t id; /* chosen by the GSMP daemon: below 2^63, and never used again */
	char listener[MAX_NAME + 1];
	uint8_t partition;
	uint64_t controller; /* its 48-bit name */
	char peer[64];	     /* its address, in words */
	char version[8];     /* 1.1, 2.0 or cplane */
	uint8_t timer;	     /* the controller's, in units of 100 ms */
	uint32_t controller_port, controller_instance;
	uint32_t switch_port, switch_instance;
	uint64_t switch_name; /* on this link; on Ethernet, the interface's address */
	wall_time opened_at;
	wall_time closed_at; /* 0 while it is open */
	mono_time heard_at;  /* the controller's last valid message */
	char close_reason[64];
	struct session_counters counters;
};
