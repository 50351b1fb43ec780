#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"

bool folder_make(const char *path, unsigned int mode, struct error *error)
{
	int failed = mkdir(path, mode);

	if (failed && errno == ENOENT) {
		char *copy = xstrdup(path);
		const char *parent = dirname(copy);
		bool made = strcmp(parent, path) == 0 || folder_make(parent, 0755, error);

		free(copy);
		if (!made)
			return false;
		failed = mkdir(path, mode);
	}
	if (failed && errno != EEXIST)
		return error_errno(error, "cannot make the folder %s", path);
	return true;
}

static int lock_open(const char *folder, const char *name, int flags)
{
	char *path = xasprintf("%s/%s.lock", folder, name);
	int fd = open(path, flags | O_CLOEXEC | O_NOFOLLOW, 0660);

	free(path);
	return fd;
}

int lock_take(const char *folder, const char *name, struct error *error)
{
	struct flock lock = { .l_type = F_WRLCK };
	int fd = lock_open(folder, name, O_RDWR | O_CREAT);

	if (fd >= 0 && fcntl(fd, F_SETLK, &lock) == 0)
		return fd;
	if (fd >= 0 && (errno == EAGAIN || errno == EACCES))
		error_set(error, "another %s is already running on %s (process %d)", name, folder,
			  lock_holder(folder, name));
	else
		error_errno(error, "cannot lock %s/%s.lock", folder, name);
	if (fd >= 0)
		close(fd);
	return -1;
}

int lock_holder(const char *folder, const char *name)
{
	struct flock lock = { .l_type = F_WRLCK };
	int fd = lock_open(folder, name, O_RDONLY);
	bool held;

	if (fd < 0)
		return 0;
	held = fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
	close(fd);
	return held ? lock.l_pid : 0;
}

void service_notify(const char *state)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *path = getenv("NOTIFY_SOCKET");
	size_t length = path ? strlen(path) : 0;
	int fd;

	if (!length || length > sizeof(address.sun_path))
		return;
	memcpy(address.sun_path, path, length);
	if (path[0] == '@') /* the abstract namespace */
		address.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || sendto(fd, state, strlen(state), MSG_DONTWAIT, (struct sockaddr *)&address,
			     (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length)) < 0)
		log_warn("cannot notify the service manager at %s: %s", path, strerror(errno));
	if (fd >= 0)
		close(fd);
}

bool process_is_stopped(uint32_t pid)
{
	char *path = xasprintf("/proc/%u/stat", pid);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char line[128] = "";
	const char *name_end;

	free(path);
	if (fd < 0)
		return false;
	name_end = read(fd, line, sizeof(line) - 1) > 0 ? strrchr(line, ')') : NULL;
	close(fd);
	return name_end && strncmp(name_end, ") T", 3) == 0;
}

uint32_t random_u32(void)
{
	uint32_t value = 0;

	while (!value)
		if (getrandom(&value, sizeof(value), 0) < 0 && errno != EINTR)
			log_fatal("cannot get a random number: %s", strerror(errno));
	return value;
}
