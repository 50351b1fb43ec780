#include "base/signals.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/log.h"

#define COMMAND_PATIENCE (3 * SECOND)

/* A thread that sees to a signal which the program has left unread. */
static struct {
	struct pollfd pending;
	int patience_ms;
	void (*give_up)(void);
} enforcer;

static sigset_t term_and_int(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGINT);
	return set;
}

static int watch(const sigset_t *set)
{
	int fd;

	signal(SIGPIPE, SIG_IGN);
	sigprocmask(SIG_BLOCK, set, NULL);
	fd = signalfd(-1, set, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd < 0)
		log_fatal("cannot watch signals: %s", strerror(errno));
	return fd;
}

static void *enforce(UNUSED void *argument)
{
	do {
		poll(&enforcer.pending, 1, -1);
		poll(NULL, 0, enforcer.patience_ms);
	} while (poll(&enforcer.pending, 1, 0) != 1);
	enforcer.give_up();
	return NULL;
}

static void start_enforcer(const sigset_t *set, mono_time patience, void (*give_up)(void))
{
	pthread_t thread;

	if (enforcer.give_up)
		return;
	enforcer.pending = (struct pollfd){ .fd = watch(set), .events = POLLIN };
	enforcer.patience_ms = poll_timeout(0, patience);
	enforcer.give_up = give_up;
	errno = pthread_create(&thread, NULL, enforce, NULL);
	if (errno)
		log_fatal("cannot watch signals: %s", strerror(errno));
	pthread_detach(thread);
}

int signals_open(void)
{
	sigset_t set = term_and_int();

	sigaddset(&set, SIGHUP);
	sigaddset(&set, SIGCHLD);
	return watch(&set);
}

static void abandon_work(void)
{
	log_info("stopping in the middle of long work, which is abandoned");
	_Exit(EXIT_SUCCESS);
}

void signals_enforce(mono_time patience)
{
	sigset_t set = term_and_int();

	start_enforcer(&set, patience, abandon_work);
}

/* It says nothing, since standard error may be the pipe that is full. */
static void fail_silently(void)
{
	_Exit(EXIT_FAILURE);
}

int signals_open_stops(void)
{
	sigset_t set = term_and_int();
	struct sigaction hangup;

	/* A signal that is blocked arrives even if it is ignored. */
	if (sigaction(SIGHUP, NULL, &hangup) != 0 || hangup.sa_handler != SIG_IGN)
		sigaddset(&set, SIGHUP);
	start_enforcer(&set, COMMAND_PATIENCE, fail_silently);
	return watch(&set);
}

int signals_next(int fd)
{
	struct signalfd_siginfo info;

	return read(fd, &info, sizeof(info)) == sizeof(info) ? (int)info.ssi_signo : 0;
}

void signals_close(int fd)
{
	sigset_t none;

	close(fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGPIPE, SIG_DFL);
}
