/* The input is a command line, with a NUL after each argument. */
#include <assert.h>
#include <string.h>

#include "base/buf.h"
#include "options/options.h"

enum { MOST_ARGUMENTS = 16 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *text = NULL;
	uint64_t number = 1;
	bool flag = false;
	const struct option_spec specs[] = {
		{ "--f", .flag = &flag },
		{ "--t", .text = &text },
		{ "--n", .number = &number, .min = 1, .max = 99 },
	};
	char *argv[MOST_ARGUMENTS];
	struct buf line = { 0 };
	struct error error;
	int argc = 0, operands;

	buf_put(&line, data, size);
	buf_put_zeros(&line, 1);
	for (size_t at = 0; at < line.size && argc < MOST_ARGUMENTS; at += strlen(argv[argc++]) + 1)
		argv[argc] = (char *)line.data + at;
	operands = options_parse(argc, argv, specs, ARRAY_SIZE(specs), &error);
	assert(operands < 0 || (operands < argc && number >= 1 && number <= 99));
	buf_free(&line);
	return 0;
}
