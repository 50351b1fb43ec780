/* Whatever an import prints has connections and syntax that the configuration's reader accepts. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "../offline.h"
#include "config/config.h"
#include "import/import.h"

static void assert_loads(const char *text, size_t size)
{
	struct textfile file;
	struct config *config;
	struct error error;

	assert(textfile_load_bytes(&file, "imported", text, size, &error));
	config = config_parse(&file, "/fuzz/lab.conf", &error);
	/* An import does not judge the far ends' addresses. */
	assert(config || strstr(error.text, "remote"));
	config_free(config);
	textfile_close(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct textfile file;
	struct error error;
	char *text = NULL;
	size_t length = 0;
	FILE *out = open_memstream(&text, &length);
	bool good = textfile_load_bytes(&file, "fuzz", data, size, &error) &&
		    import_convert(&file, size % 8 ? NULL : "ATM2", out, NULL, &error);

	fclose(out);
	assert(good == (length > 0));
	if (good)
		assert_loads(text, length);
	textfile_close(&file);
	free(text);
	return 0;
}
