#include "complain.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "print/quote.h"

void complain(const char *format, ...)
{
	struct buf line = { 0 };
	va_list values;
	char *text;
	int length;

	va_start(values, format);
	length = vasprintf(&text, format, values);
	va_end(values);
	if (length < 0)
		return;
	quote_terminal(&line, text);
	fprintf(stderr, "gsmpctl: %.*s\n", (int)line.size, (const char *)line.data);
	buf_free(&line);
	free(text);
}
