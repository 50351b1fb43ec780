#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool error_set(struct error *error, const char *format, ...)
{
	struct error fresh;
	va_list args;

	va_start(args, format);
	vsnprintf(fresh.text, sizeof(fresh.text), format, args);
	va_end(args);
	*error = fresh;
	return false;
}

bool error_errno(struct error *error, const char *format, ...)
{
	const char *cause = strerror(errno);
	struct error doing;
	va_list args;

	va_start(args, format);
	vsnprintf(doing.text, sizeof(doing.text), format, args);
	va_end(args);
	return error_set(error, "%s: %s", doing.text, cause);
}
