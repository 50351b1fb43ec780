/* One link, and whatever controller is at its far end. */
#pragma once

#include "listener.h"
#include "session.h"

struct controller {
	struct list node;
	struct listener *listener;
	struct gsmp_link link;
	struct session session;

	/* On TCP. */
	int fd; /* otherwise -1 */
	struct address address;
	struct buf input;   /* the start of a message */
	const char *ending; /* why no more will be read; what was read is still answered */

	const char *broken;  /* why it is to be removed at once */
	size_t written;	     /* of the link's output */
	mono_time write_at;  /* on a paced medium, when more may be written */
	mono_time stalls_at; /* when it is given up, if it takes none of its output; or 0 */
};

static inline struct controller *controller_at(struct list *node)
{
	return CONTAINER_OF(node, struct controller, node);
}

/* Adds a link that is not started. The listener's oldest idle one may make way for it. */
struct controller *controller_add(struct listener *listener);

/* Says goodbye, if that takes no waiting, and frees it. */
void controller_remove(struct controller *controller, const char *why);

/* Starts the adjacency protocol, if there is a fabric; and stops it. */
void controller_start(struct controller *controller, mono_time now);
void controller_suspend(struct controller *controller, const char *why);

void controller_receive(struct controller *controller, struct bytes frame, mono_time now);

/* Runs its timers, passes on requests and writes. Returns when it next has work. May remove it. */
mono_time controller_run(struct controller *controller, mono_time now);

static inline size_t controller_unwritten(const struct controller *controller)
{
	return controller->link.out.size - controller->written;
}

/* It has so much output waiting that nothing should be done to make more. */
bool controller_is_clogged(const struct controller *controller);
