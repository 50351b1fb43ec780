/*
 * One adjacency with a switch, and the requests that are outstanding on it. Once a function here
 * has returned false, `error` says why, and only controller_salvage() and controller_close() are of
 * any use.
 */
#pragma once

#include "medium.h"
#include "request.h"

/* A request that has been sent, and as much of its response as has come. */
struct exchange {
	struct request_note note;
	uint32_t transaction;
	enum gsmp_type type;
	bool open_ended; /* no message will say that it is over: NoSuccessAck, and 1.1's All Ports
			  */
	bool complete, failed;
	size_t parts;
	struct buf messages; /* a queue; a failure takes the place of any parts before it */
};

struct controller {
	const struct settings *settings;
	struct error *error;
	struct medium medium;
	struct gsmp_link link;
	uint32_t instance;		    /* of the adjacency, once there is one */
	const struct gsmp_dialect *dialect; /* that it settled on, even after it is lost */
	bool understood;		    /* a message has come that makes sense in our dialect */
	int signals;
	bool interrupted;
	mono_time gives_up;
	struct buf frames, encoded;

	/* A ring of the pipelined requests, counted from the first of all. */
	struct exchange *exchanges;
	size_t window, oldest, next;

	struct exchange aside; /* for controller_ask() */
	uint32_t asked;

	/* Hears of each event. It must not call the controller. */
	void (*on_event)(void *context, const struct gsmp_message *event);
	void *context;
};

/* Waits for an adjacency. Call controller_close() whether or not this succeeds. */
bool controller_open(struct controller *controller, const struct settings *settings,
		     struct error *error);
void controller_close(struct controller *controller);

/* Sends and receives for once, waiting until the deadline at most. */
bool controller_step(struct controller *controller, mono_time deadline);

/* Sends a request of one's own, and waits for its response, which takes the request's place. */
bool controller_ask(struct controller *controller, struct gsmp_message *message);

/* Queues a request. Fewer than `window` must be outstanding. */
bool controller_send(struct controller *controller, struct request *request);

/* Waits for the oldest request's whole response, which lasts until the next send; or NULL. */
const struct exchange *controller_finish(struct controller *controller);

/* After a failure, takes the oldest request off the ring, answered or not; or NULL at the end. */
const struct exchange *controller_salvage(struct controller *controller);

static inline size_t controller_outstanding(const struct controller *controller)
{
	return controller->next - controller->oldest;
}

static inline const struct gsmp_dialect *controller_dialect(const struct controller *controller)
{
	return controller->dialect;
}
