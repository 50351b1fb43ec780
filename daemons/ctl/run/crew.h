/* The processes that make up a switch: which of them it needs, and in what order. */
#pragma once

#include "config/config.h"
#include "model/health.h"
#include "run/child.h"

/* The daemons are numbered by enum daemon, and the private snmpd follows them. */
enum { MEMBER_SNMPD = DAEMON_COUNT, CREW_SIZE };

struct member {
	struct child child;
	char *terms;  /* the settings that it takes only as it starts; NULL if it is not needed */
	bool serving; /* this process of it has been seen to answer */
};

struct crew {
	const struct config *config;
	char *programs; /* the folder that the daemons are in */
	struct member members[CREW_SIZE];
};

void crew_init(struct crew *crew, const struct config *config);
void crew_free(struct crew *crew);

/* Follows a configuration, which must last until the next. Members whose terms changed restart. */
void crew_configure(struct crew *crew, const struct config *config, mono_time now);

/* Whether no stranger holds a lock or an address that the members need. */
bool crew_has_room(const struct crew *crew, struct error *error);

/* Notes which daemons the fabric says are serving. */
void crew_hear(struct crew *crew, const struct switch_info *info);

/* Collects a member, or starts it if that is due. False if it has died or could not be started. */
bool crew_tend(struct crew *crew, unsigned int member, mono_time now, struct error *error);

/* The first member that is needed but does not serve yet, or CREW_SIZE. */
unsigned int crew_awaited(const struct crew *crew);

/* Stops the front ends, and then what they stand on. Call it until it returns true. */
bool crew_stop(struct crew *crew, mono_time now);
