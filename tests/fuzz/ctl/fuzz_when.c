/* Any time that is accepted is printed in a form that reads back the same. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "audit/when.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	wall_time time, again = -1;
	struct error error;

	if (when_parse(text, INT64_C(1769851800123), &time, &error)) {
		when_parse(wall_format(time).text, 0, &again, &error);
		assert(again == time);
	}
	free(text);
	return 0;
}
