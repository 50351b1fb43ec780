/* A supervised process. It gets SIGTERM if the supervisor dies, however that happens. */
#pragma once

#include <sys/types.h>

#include "base/clock.h"
#include "base/error.h"

struct launch {
	const char *const *argv;     /* the first is the program's path */
	const char *const *settings; /* NAME=value, ahead of our own environment; or NULL */
	const char *folder;	     /* to start in, or NULL */
	const char *input;	     /* its standard input, as a file that it can reread; or NULL */
	bool without_net_admin;	     /* it cannot change the host's network, even under root */
};

struct child {
	const char *name;
	pid_t pid; /* 0 while it is not running */
	mono_time started_at;
	mono_time pause;      /* before its latest restart */
	mono_time not_before; /* of its next start */
	mono_time kill_at;    /* once it has been asked to stop; otherwise 0 */
};

bool child_start(struct child *child, const struct launch *launch, mono_time now,
		 struct error *error);

/* Asks it to stop. Call this again until it has: one that takes too long is killed. */
void child_dismiss(struct child *child, mono_time now);

/* Collects it if it has ended. True if no one had asked it to; `how` then says what happened. */
bool child_has_died(struct child *child, struct error *how);

/* Puts off its next start, for longer each time that it has not lasted. */
void child_back_off(struct child *child, mono_time now);
