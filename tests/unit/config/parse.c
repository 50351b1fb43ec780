#include "parse.h"

#include <string.h>

struct config *parse(const char *text, struct error *error)
{
	struct config *config = NULL;
	struct textfile file;

	if (textfile_load_bytes(&file, "x.conf", text, strlen(text), error))
		config = config_parse(&file, "/lab/x.conf", error);
	textfile_close(&file);
	return config;
}
