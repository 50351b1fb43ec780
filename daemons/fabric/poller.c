#include "poller.h"

#include <errno.h>
#include <sys/epoll.h>

#include "base/alloc.h"
#include "base/log.h"
#include "cells/forward.h"
#include "cells/transmit.h"
#include "server.h"
#include "timers.h"

/* Commands keep cells waiting no longer than the first, and cells keep commands the second. */
#define BREATH (250 * MICROSECOND)
#define CELL_TURN MILLISECOND

enum { MAX_EVENTS = MAX_PORTS + 8 };

enum { REPLAY_READS = 256 }; /* enough to empty a link's socket */

struct poller {
	int epoll;
	bool coarse; /* the kernel has no epoll_pwait2(), so sleeps are whole milliseconds */
	mono_time next_breath;
	int reads_behind; /* in a row, that left arrivals unread */
};

struct poller *poller_open(void)
{
	struct poller *poller = xcalloc(1, sizeof(*poller));

	poller->epoll = epoll_create1(EPOLL_CLOEXEC);
	if (poller->epoll < 0)
		log_fatal("cannot make an epoll set: %s", strerror(errno));
	return poller;
}

/* The tag is a port's address, or a WAKE_ bit. */
static void watch(const struct poller *poller, int fd, uintptr_t tag)
{
	struct epoll_event event = { .events = EPOLLIN, .data.u64 = tag };

	if (epoll_ctl(poller->epoll, EPOLL_CTL_ADD, fd, &event) != 0 &&
	    epoll_ctl(poller->epoll, EPOLL_CTL_MOD, fd, &event) != 0)
		log_fatal("cannot watch a descriptor: %s", strerror(errno));
}

void poller_watch(struct poller *poller, int fd, unsigned int wake)
{
	watch(poller, fd, wake);
}

void poller_watch_port(struct poller *poller, struct port *port)
{
	watch(poller, port->link->fd, (uintptr_t)port);
}

static int sleep_until(struct poller *poller, struct epoll_event *events, mono_time now,
		       mono_time deadline)
{
	mono_time span = MAX(deadline - now, 0);
	struct timespec timeout = { span / SECOND, span % SECOND };

	if (span && !poller->coarse) {
		int count = epoll_pwait2(poller->epoll, events, MAX_EVENTS, &timeout, NULL);

		if (count >= 0 || errno == EINTR)
			return count;
		poller->coarse = true;
	}
	return epoll_wait(poller->epoll, events, MAX_EVENTS, poll_timeout(now, deadline));
}

/* Returns a time by which every arrival is among the events, even if the process stalled since. */
static mono_time await_events(struct poller *poller, struct epoll_event *events, int *count,
			      mono_time deadline)
{
	mono_time began, woke;

	/* A process that was stopped wakes with EINTR, whatever is ready. */
	do {
		began = mono_now();
		*count = sleep_until(poller, events, began, deadline);
	} while (*count < 0 && errno == EINTR);
	if (deadline <= began)
		return began;
	woke = mono_now();
	return MIN(woke, deadline);
}

/*
 * Reads each port that is ready, once. Returns the time from which arrivals may still be unread, or
 * NEVER if none are.
 */
static mono_time take_events(struct fabric *fabric, const struct epoll_event *events, int count,
			     unsigned int *woken)
{
	mono_time unread = NEVER;

	for (int i = 0; i < count; i++) {
		uintptr_t tag = events[i].data.u64;
		struct port *port = (struct port *)tag;

		if (tag <= WAKE_ANY)
			*woken |= (unsigned int)tag;
		else if (forward_arrivals(fabric, port))
			unread = MIN(unread, port->link->last_arrival);
	}
	return unread;
}

/* The outputs wait while a stall is replayed, but not for a port that stays behind in a flood. */
static bool is_replaying(struct poller *poller, mono_time unread)
{
	poller->reads_behind = unread == NEVER ? 0 : MIN(poller->reads_behind + 1, REPLAY_READS);
	return poller->reads_behind < REPLAY_READS;
}

unsigned int poller_wait(struct fabric *fabric, mono_time deadline)
{
	struct poller *poller = fabric->poller;
	struct epoll_event events[MAX_EVENTS];
	mono_time now, unread, turn_ends = NEVER;
	unsigned int woken = 0;

	deadline = MIN(deadline, transmit_deadline(fabric));
	do {
		int count;
		mono_time polled = await_events(poller, events, &count, deadline);

		unread = take_events(fabric, events, count, &woken);
		now = mono_now();
		forward_looped(fabric, now);
		transmit_due(fabric, polled, is_replaying(poller, unread) ? unread : NEVER);
		turn_ends = MIN(turn_ends, now + CELL_TURN);
		deadline = 0;
	} while (unread != NEVER && now < turn_ends);
	poller->next_breath = now + BREATH;
	return woken;
}

void poller_hold_breath(struct poller *poller, bool held)
{
	poller->next_breath = held ? NEVER : 0;
}

void fabric_breathe(struct fabric *fabric)
{
	mono_time now = mono_now();

	if (now < fabric->poller->next_breath)
		return;
	poller_wait(fabric, 0); /* whatever else is ready stays so */
	timers_keep_alive(fabric, now);
	server_beat(fabric->server, now);
}
