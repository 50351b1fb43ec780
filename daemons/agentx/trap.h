/* Notifications. They wait in a bounded queue and leave at a pace that cannot block the master. */
#pragma once

#include "table.h"

enum { MAX_TRAP_OBJECTS = 11 };

struct notification {
	const char *name;
	struct object_id id;
	const char *objects[MAX_TRAP_OBJECTS + 1];
};

/* A row that a notification's objects are read from. */
struct trap_source {
	const struct table *table;
	struct key key;
	const void *row;
};

struct trap_counts {
	uint64_t sent, suppressed;
};

void trap_open(const char *context);
void trap_close(void);

/* A full queue drops it, and counts that. */
void trap_queue(const struct notification *notification, const struct trap_source *sources,
		size_t count);

/* Sends one if its time has come. Returns the time of the next, or NEVER. */
mono_time trap_send(mono_time now);

const struct trap_counts *trap_counts(void);
