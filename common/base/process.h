/* What every long-running program needs from the system. */
#pragma once

#include <stdint.h>

#include "base/error.h"

/* Makes a folder with the given mode, and any missing parents. One that exists is left as it is. */
bool folder_make(const char *path, unsigned int mode, struct error *error);

/*
 * Takes the lock folder/name.lock until the returned descriptor closes. Returns -1 if it cannot,
 * naming the process that holds it.
 */
int lock_take(const char *folder, const char *name, struct error *error);

/* The process that holds that lock, or 0. The holder must not ask: that would release it. */
int lock_holder(const char *folder, const char *name);

/* Sends a state such as "READY=1" to systemd, if NOTIFY_SOCKET says that it is listening. */
void service_notify(const char *state);

/* Whether a signal such as SIGSTOP has stopped a process. */
bool process_is_stopped(uint32_t pid);

/* Unpredictable and never zero. */
uint32_t random_u32(void);
