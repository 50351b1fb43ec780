#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"

int signals_open(void)
{
	static const int handled[] = { SIGTERM, SIGINT, SIGHUP, SIGCHLD };
	sigset_t set;
	int fd;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(handled); i++)
		sigaddset(&set, handled[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	fd = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd < 0)
		log_fatal("cannot watch signals: %s", strerror(errno));
	return fd;
}

int signals_next(int fd)
{
	struct signalfd_siginfo info;

	return read(fd, &info, sizeof(info)) == sizeof(info) ? (int)info.ssi_signo : 0;
}

static struct {
	struct pollfd pending;
	int patience_ms;
} enforcer;

static void *enforce(UNUSED void *argument)
{
	do {
		poll(&enforcer.pending, 1, -1);
		poll(NULL, 0, enforcer.patience_ms);
	} while (poll(&enforcer.pending, 1, 0) != 1);
	log_info("stopping in the middle of long work, which is abandoned");
	_Exit(EXIT_SUCCESS);
}

void signals_enforce(mono_time patience)
{
	pthread_t thread;
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGINT);
	enforcer.pending =
		(struct pollfd){ .fd = signalfd(-1, &set, SFD_CLOEXEC), .events = POLLIN };
	enforcer.patience_ms = poll_timeout(0, patience);
	if (enforcer.pending.fd < 0 || (errno = pthread_create(&thread, NULL, enforce, NULL)))
		log_fatal("cannot watch signals: %s", strerror(errno));
	pthread_detach(thread);
}

void signals_close(int fd)
{
	sigset_t none;

	close(fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
}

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
