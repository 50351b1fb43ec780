/* The daemon's end of the bus: whether there is a fabric, and what is still owed from it. */
#pragma once

#include <poll.h>

#include "bus/client.h"

/* Each session has a stream of its own, from the last of these upwards. */
enum { STREAM_REPORTS, STREAM_EVENTS, STREAM_FIRST_SESSION };

enum inbox { INBOX_REPLIES, INBOX_NEWS, INBOX_FRAMES, INBOXES };

struct fabric {
	struct bus_client *client;
	struct bus_subscriber *news;
	struct bus_subscriber *frames; /* apart, so that a flood of them crowds out no event */
	bool empty[INBOXES]; /* as the last poll found. Asking ZeroMQ costs two system calls */

	bool joined; /* we hear its heartbeat, and it takes our requests */
	uint32_t boot, generation;
	mono_time silent_at; /* when it counts as gone, or 0 if it does already */
	mono_time report_at;
	size_t unanswered;
	struct daemon_info self;
};

bool fabric_open(struct fabric *fabric, const char *run_dir, struct error *error);
void fabric_close(struct fabric *fabric);

/* These two go around a poll(). It must not sleep if the first returns true. */
bool fabric_before_poll(struct fabric *fabric, struct pollfd set[INBOXES]);
void fabric_after_poll(struct fabric *fabric, const struct pollfd set[INBOXES]);

/* A heartbeat with another boot number leaves the old fabric. The next tick joins the new one. */
void fabric_heard(struct fabric *fabric, const struct switch_info *whole, mono_time now);

/* Joins the fabric, leaves a silent one, and reports the daemon each second. */
void fabric_tick(struct fabric *fabric, mono_time now);
mono_time fabric_deadline(const struct fabric *fabric);

/* Whether controllers may send. The rest of the bus's window is kept for reports and events. */
bool fabric_has_room(const struct fabric *fabric);

/* False if it was not sent. A fabric that cannot take it has been left. */
bool fabric_send(struct fabric *fabric, struct request *request);

/* Sends commands whose results are of no interest. */
bool fabric_tell(struct fabric *fabric, struct command *commands, size_t count);

/* The next reply from the present fabric. It needs reply_free(). */
bool fabric_receive(struct fabric *fabric, struct reply *reply);

/* The next of the news, or of the frames. */
bool fabric_next_notice(struct fabric *fabric, enum inbox inbox, struct notice *notice);
