/* Times as people type them. */
#pragma once

#include "base/clock.h"
#include "base/error.h"

/* The end of the year 9999. */
#define LAST_WALL_TIME INT64_C(253402300799999)

/*
 * Reads "now", a span before now such as 2h or 1h30m, or an ISO 8601 date with an optional time and
 * zone. Without a zone it is local time. The result is from 0 to LAST_WALL_TIME.
 */
bool when_parse(const char *text, wall_time now, wall_time *time, struct error *error);
