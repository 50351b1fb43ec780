/* Any file is either refused or printed in a form that reads back as the same configuration. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "../offline.h"
#include "config/config.h"

static char *printed(const void *data, size_t size)
{
	struct config *config = NULL;
	struct textfile file;
	struct error error;
	char *text = NULL;

	if (textfile_load_bytes(&file, "fuzz", data, size, &error)) {
		config = config_parse(&file, "/fuzz/lab.conf", &error);
		if (!config)
			config_free(config_parse_remains(&file, "/fuzz/lab.conf", error.text));
	}
	if (config) {
		FILE *out = open_memstream(&text, &size);

		config_print(config, out);
		fclose(out);
	}
	config_free(config);
	textfile_close(&file);
	return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *first = printed(data, size), *second = NULL;

	/* Secrets are left out, so only a file without them comes back whole. */
	if (first && !strstr(first, "not shown")) {
		second = printed(first, strlen(first));
		assert(second && strcmp(first, second) == 0);
	}
	free(first);
	free(second);
	return 0;
}
