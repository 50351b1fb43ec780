#include "run/programs.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"

char *programs_folder(void)
{
	char self[PATH_MAX] = "";

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		log_fatal("cannot find this program through /proc/self/exe: %s", strerror(errno));
	return xstrdup(dirname(self));
}

char *programs_find(const char *name, const char *folders)
{
	while (folders && *folders) {
		size_t length = strcspn(folders, ":");
		char *path = xasprintf("%.*s/%s", (int)length, folders, name);

		if (*folders == '/' && access(path, X_OK) == 0)
			return path;
		free(path);
		folders += length + (folders[length] == ':');
	}
	return NULL;
}
