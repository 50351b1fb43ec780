#include "audit/when.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/text.h"

enum { MINUTE_MS = 60 * 1000, HOUR_MS = 60 * MINUTE_MS, DAY_MS = 24 * HOUR_MS };

/* A name comes before any shorter one that it starts with. */
static const struct unit {
	const char *name;
	int64_t milliseconds;
} units[] = {
	{ "ms", 1 },	  { "s", 1000 },   { "min", MINUTE_MS }, { "m", MINUTE_MS },
	{ "h", HOUR_MS }, { "d", DAY_MS }, { "w", 7 * DAY_MS },
};

/* Moves past the word, in any letter case, if it comes next. */
static bool take(const char **at, const char *word)
{
	if (strncasecmp(*at, word, strlen(word)) != 0)
		return false;
	*at += strlen(word);
	return true;
}

static const struct unit *take_unit(const char **at)
{
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (take(at, units[i].name))
			return &units[i];
	return NULL;
}

static bool read_span(const char *at, int64_t *span)
{
	*span = 0;
	do {
		uint64_t count;
		const struct unit *unit =
			text_scan_number(&at, UINT32_MAX, &count) ? take_unit(&at) : NULL;

		if (!unit)
			return false;
		*span = MIN(*span + (int64_t)count * unit->milliseconds, LAST_WALL_TIME);
	} while (isdigit((unsigned char)*at));
	take(&at, " ago");
	return !*at;
}

static bool take_digits(const char **at, int digits, int max, int *value)
{
	*value = 0;
	for (; digits > 0; digits--) {
		if (!isdigit((unsigned char)**at))
			return false;
		*value = *value * 10 + *(*at)++ - '0';
	}
	return *value <= max;
}

static bool take_date(const char **at, struct tm *fields)
{
	struct tm normal;

	if (!take_digits(at, 4, 9999, &fields->tm_year) || !take(at, "-") ||
	    !take_digits(at, 2, 12, &fields->tm_mon) || !take(at, "-") ||
	    !take_digits(at, 2, 31, &fields->tm_mday))
		return false;
	fields->tm_year -= 1900;
	fields->tm_mon--;
	normal = *fields;
	timegm(&normal);
	return normal.tm_mon == fields->tm_mon;
}

/* Digits past the third are dropped. */
static bool take_fraction(const char **at, int *milliseconds)
{
	const char *start = *at;

	for (int weight = 100; isdigit((unsigned char)**at); weight /= 10)
		*milliseconds += (*(*at)++ - '0') * weight;
	return *at > start;
}

static bool take_clock(const char **at, struct tm *fields, int *milliseconds)
{
	if (!take_digits(at, 2, 23, &fields->tm_hour) || !take(at, ":") ||
	    !take_digits(at, 2, 59, &fields->tm_min))
		return false;
	if (!take(at, ":"))
		return true;
	if (!take_digits(at, 2, 60, &fields->tm_sec))
		return false;
	return !(take(at, ".") || take(at, ",")) || take_fraction(at, milliseconds);
}

/* Gives the seconds east of Greenwich. */
static bool take_zone(const char **at, int *east)
{
	int sign, hours, minutes = 0;

	take(at, " ");
	if (take(at, "Z") || take(at, "UTC"))
		return true;
	sign = take(at, "+") ? 1 : take(at, "-") ? -1 : 0;
	if (!sign || !take_digits(at, 2, 23, &hours))
		return false;
	if ((take(at, ":") || **at) && !take_digits(at, 2, 59, &minutes))
		return false;
	*east = sign * (hours * 60 + minutes) * 60;
	return true;
}

static bool read_iso(const char *at, wall_time *time)
{
	struct tm fields = { .tm_isdst = -1 };
	int milliseconds = 0, east = 0;
	bool zoned;

	if (!take_date(&at, &fields))
		return false;
	if (*at && strchr("Tt ", *at) && isdigit((unsigned char)at[1])) {
		at++;
		if (!take_clock(&at, &fields, &milliseconds))
			return false;
	}
	zoned = *at;
	if (zoned && (!take_zone(&at, &east) || *at))
		return false;
	*time = (wall_time)(zoned ? timegm(&fields) - east : mktime(&fields)) * 1000 + milliseconds;
	return true;
}

bool when_parse(const char *text, wall_time now, wall_time *time, struct error *error)
{
	int64_t span = 0;

	if (strcasecmp(text, "now") == 0 || read_span(text, &span))
		*time = now - span;
	else if (!read_iso(text, time))
		return error_set(error,
				 "\"%s\" is not a time: write 2026-01-31, 2026-01-31T09:30, "
				 "2026-01-31T09:30:00.123Z, or 2h for two hours ago",
				 text);
	*time = MAX(0, MIN(*time, LAST_WALL_TIME));
	return true;
}
