/* The state of the switch as a whole: its daemons, its store and its partitions. */
#pragma once

#include "base/clock.h"
#include "base/text.h"

enum daemon { DAEMON_FABRIC, DAEMON_GSMP, DAEMON_AGENTX, DAEMON_COUNT };

struct daemon_info {
	enum daemon daemon;
	uint32_t pid; /* 0 if it has never reported */
	wall_time started_at;
	bool alive;   /* it has reported lately; the fabric sets this */
	bool serving; /* its listeners are open, or its master has accepted it */
};

struct store_info {
	bool failing;
	char cause[128]; /* in words, while it is failing */
	uint64_t commits, failed_commits;
	uint64_t database_bytes, wal_bytes;
};

struct switch_info {
	uint64_t name;
	uint32_t boot;	     /* differs for each run of the fabric */
	uint32_t generation; /* counts the reloads that this run has accepted */
	uint32_t ports, connections, branches;
	uint64_t last_event; /* the id of the newest port event that is published */
	struct store_info store;
	struct daemon_info daemons[DAEMON_COUNT];
};

struct partition_info {
	uint8_t id;
	uint32_t ports;
	uint32_t connections, max_connections; /* a limit of 0 is none */
	uint64_t guaranteed_rate;	       /* cells/s promised, on its busiest port */
	uint32_t max_rate;		       /* that it may be promised on each port */
};

extern const struct names daemon_names;
