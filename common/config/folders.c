#include "config/folders.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/process.h"

char *folders_absolute(const char *path)
{
	const char *slash = strrchr(path, '/');
	char *copy = xstrdup(path), *folder = realpath(dirname(copy), NULL);
	char *absolute =
		folder ? xasprintf("%s/%s", folder[1] ? folder : "", slash ? slash + 1 : path)
		       : xstrdup(path);

	free(folder);
	free(copy);
	return absolute;
}

static bool is_own_folder(const char *path)
{
	struct stat status;

	return path && *path == '/' && stat(path, &status) == 0 && status.st_uid == geteuid();
}

/* As the XDG Base Directory Specification says, or in /tmp for a user who has no home. */
static char *user_state_dir(void)
{
	const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");

	if (state && *state == '/')
		return xasprintf("%s/cellgate", state);
	if (is_own_folder(home))
		return xasprintf("%s/.local/state/cellgate", home);
	return xasprintf("/tmp/cellgate-%u", geteuid());
}

/* lab.conf keeps its state in lab.state, so that two files never share any by accident. */
static char *state_dir_beside(const char *path)
{
	const char *dot = strrchr(path, '.');
	size_t length = dot && !strchr(dot, '/') && strcmp(dot, ".state") != 0
				? (size_t)(dot - path)
				: strlen(path);

	return xasprintf("%.*s.state", (int)length, path);
}

/* Anyone could have made a folder in /tmp first. */
static bool check_ownership(const struct config *config, struct error *error)
{
	struct stat status;

	if (config->path || lstat(config->state_dir, &status))
		return true;
	if (status.st_uid == geteuid() && (S_ISLNK(status.st_mode) || !(status.st_mode & S_IWOTH)))
		return true;
	return error_set(
		error, "%s is not yours alone: remove it, or set XDG_STATE_HOME to another folder",
		config->state_dir);
}

bool folders_complete(struct config *config, struct error *error)
{
	if (!config->state_dir)
		config->state_dir =
			config->path ? state_dir_beside(config->path) : user_state_dir();
	if (!config->run_dir)
		config->run_dir = xasprintf("%s/run", config->state_dir);
	config->database = xasprintf("%s/cellgate.db", config->state_dir);
	if (address_is_set(&config->snmp.listen))
		config->snmp.agentx = xasprintf("%s/agentx", config->run_dir);
	return check_ownership(config, error);
}

bool config_make_folders(const struct config *config, struct error *error)
{
	return folder_make(config->state_dir, config->path ? 0755 : 0700, error) &&
	       check_ownership(config, error) && folder_make(config->run_dir, 0750, error);
}
