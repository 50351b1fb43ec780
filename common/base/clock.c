#include "base/clock.h"

#include <limits.h>
#include <stdio.h>
#include <time.h>

#include "base/util.h"

static int64_t nanoseconds(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

mono_time mono_now(void)
{
	return nanoseconds(CLOCK_MONOTONIC);
}

int64_t wall_now_ns(void)
{
	return nanoseconds(CLOCK_REALTIME);
}

wall_time wall_now(void)
{
	return wall_now_ns() / MILLISECOND;
}

int poll_timeout(mono_time now, mono_time deadline)
{
	if (deadline == NEVER)
		return -1;
	if (deadline <= now)
		return 0;
	return (int)MIN((deadline - now - 1) / MILLISECOND + 1, INT_MAX);
}

struct time_text wall_format(wall_time time)
{
	struct time_text out = { "" };
	time_t seconds = MAX(time, 0) / 1000;
	struct tm fields;

	if (gmtime_r(&seconds, &fields)) {
		size_t used = strftime(out.text, sizeof(out.text), "%Y-%m-%dT%H:%M:%S", &fields);

		snprintf(out.text + used, sizeof(out.text) - used, ".%03dZ",
			 (int)(MAX(time, 0) % 1000));
	}
	return out;
}
