#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"

enum { LINE_MAX_BYTES = 1024, LINES_PER_PERIOD = 5, PERIOD_SECONDS = 10 };

static const char *program_name = "cellgate";
static bool debugging;

void log_init(const char *program)
{
	program_name = program;
	debugging = getenv("CELLGATE_DEBUG") != NULL;
}

__attribute__((format(printf, 2, 0))) static void emit(const char *level, const char *format,
						       va_list args)
{
	char raw[LINE_MAX_BYTES], safe[2 * LINE_MAX_BYTES];

	vsnprintf(raw, sizeof(raw), format, args);
	text_escape(safe, sizeof(safe), raw);
	fprintf(stderr, "%s: %s%s\n", program_name, level, safe);
}

void log_debug(const char *format, ...)
{
	va_list args;

	if (!debugging)
		return;
	va_start(args, format);
	emit("debug: ", format, args);
	va_end(args);
}

void log_info(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit("", format, args);
	va_end(args);
}

void log_warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit("warning: ", format, args);
	va_end(args);
}

void log_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit("error: ", format, args);
	va_end(args);
}

void log_fatal(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit("error: ", format, args);
	va_end(args);
	fflush(stdout);
	_Exit(EXIT_FAILURE);
}

bool log_allowed(struct log_limit *limit, mono_time now)
{
	if (now >= limit->period_end) {
		if (limit->seen > LINES_PER_PERIOD)
			log_info("%u lines like the next were left out",
				 limit->seen - LINES_PER_PERIOD);
		*limit = (struct log_limit){ .period_end = now + PERIOD_SECONDS * SECOND };
	}
	return ++limit->seen <= LINES_PER_PERIOD;
}
