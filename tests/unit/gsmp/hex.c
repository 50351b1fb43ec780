#include "hex.h"

#include <stdlib.h>

enum { ROOM = 2048, SLOTS = 8 };

struct bytes hex(const char *text)
{
	static uint8_t slots[SLOTS][ROOM];
	static unsigned int next;
	uint8_t *data = slots[next++ % SLOTS];
	size_t size = 0;

	for (; *text; text++) {
		char digits[3] = { text[0], text[1] }, *end;

		if (*text == ' ')
			continue;
		assert_true(size < ROOM);
		data[size++] = (uint8_t)strtoul(digits, &end, 16);
		assert_ptr_equal(end, digits + 2);
		text++;
	}
	return (struct bytes){ data, size };
}

void assert_hex(struct bytes actual, const char *expected)
{
	struct bytes wanted = hex(expected);

	if (actual.size != wanted.size)
		fail_msg("%zu bytes in place of %s", actual.size, expected);
	assert_memory_equal(actual.data, wanted.data, wanted.size);
}
