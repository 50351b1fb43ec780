/* Signals as a descriptor to poll. Open it before any thread starts. SIGPIPE is then ignored. */
#pragma once

#include "base/clock.h"

/* For a daemon: readable while SIGTERM, SIGINT, SIGHUP or SIGCHLD is pending. */
int signals_open(void);

/* After signals_open(): exits with status 0 if SIGTERM or SIGINT is left unread for this long. */
void signals_enforce(mono_time patience);

/*
 * For a command: readable while it should stop, for SIGTERM, SIGINT or, unless under nohup, SIGHUP.
 * One that is left unread for three seconds, as when nobody takes the output, ends the process.
 */
int signals_open_stops(void);

/* The next pending signal, or 0. */
int signals_next(int fd);

/* Closes the descriptor, and lets those signals end the process again. */
void signals_close(int fd);
