/* The two clocks. Timed logic is handed a mono_time and never reads a clock itself. */
#pragma once

#include <stdint.h>

typedef int64_t mono_time; /* nanoseconds on CLOCK_MONOTONIC, or a span of them */
typedef int64_t wall_time; /* milliseconds since 1970, UTC */

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define NEVER INT64_MAX

struct time_text {
	char text[32];
};

mono_time mono_now(void);
wall_time wall_now(void);
int64_t wall_now_ns(void);

/* The timeout that makes poll() wake no earlier than the deadline: -1 for NEVER. */
int poll_timeout(mono_time now, mono_time deadline);

/* As in 2026-01-31T09:30:00.123Z. */
struct time_text wall_format(wall_time time);
