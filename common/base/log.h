/* Logging to standard error, a line at a time, from any thread. Control characters are escaped. */
#pragma once

#include <stdbool.h>

#include "base/clock.h"
#include "base/util.h"

/* Names the program in each line. CELLGATE_DEBUG in the environment turns log_debug() on. */
void log_init(const char *program);

void log_debug(const char *format, ...) PRINTF_LIKE(1);
void log_info(const char *format, ...) PRINTF_LIKE(1);
void log_warn(const char *format, ...) PRINTF_LIKE(1);
void log_error(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void log_fatal(const char *format, ...) PRINTF_LIKE(1);

/* Guards a line that a peer can provoke. Zero is a fresh limit. */
struct log_limit {
	mono_time period_end;
	unsigned int seen;
};

/* True for the first few calls in each period. Says later how many it held back. */
bool log_allowed(struct log_limit *limit, mono_time now);
