#include "fabric.h"

#include <unistd.h>

#define SILENCE (10 * BUS_HEARTBEAT)
#define JOIN_RETRY (10 * MILLISECOND)
#define LEAVE_PATIENCE (200 * MILLISECOND)

bool fabric_open(struct fabric *fabric, const char *run_dir, struct error *error)
{
	*fabric = (struct fabric){
		.self = { .daemon = DAEMON_GSMP,
			  .pid = (uint32_t)getpid(),
			  .started_at = wall_now() },
	};
	fabric->client = bus_client_open(run_dir, error);
	if (fabric->client)
		fabric->frames = bus_subscribe(run_dir, 1U << NOTICE_FRAME, error);
	if (fabric->frames)
		fabric->news = bus_subscribe(
			run_dir, 1U << NOTICE_HEARTBEAT | 1U << NOTICE_PORT_EVENT, error);
	return fabric->news != NULL;
}

/* Closing discards what is unsent, so first see that the fabric has had our last reports. */
static void take_leave(struct fabric *fabric)
{
	struct request request = { .commands = &(struct command){ .type = COMMAND_GET_SWITCH },
				   .n_commands = 1 };
	struct reply reply;

	if (bus_call(fabric->client, &request, LEAVE_PATIENCE, &reply) == BUS_ANSWERED)
		reply_free(&reply);
}

void fabric_close(struct fabric *fabric)
{
	if (fabric->joined)
		take_leave(fabric);
	if (fabric->news)
		bus_subscriber_close(fabric->news);
	if (fabric->frames)
		bus_subscriber_close(fabric->frames);
	if (fabric->client)
		bus_client_close(fabric->client);
}

static struct bus_subscriber *subscriber(const struct fabric *fabric, enum inbox inbox)
{
	return inbox == INBOX_NEWS ? fabric->news : fabric->frames;
}

bool fabric_before_poll(struct fabric *fabric, struct pollfd set[INBOXES])
{
	bool *empty = fabric->empty, all_empty;

	/* The client is always asked, since a send can swallow the edge on its descriptor. */
	all_empty = empty[INBOX_REPLIES] = !bus_client_pending(fabric->client);
	set[INBOX_REPLIES] =
		(struct pollfd){ .fd = bus_client_fd(fabric->client), .events = POLLIN };
	for (enum inbox i = INBOX_NEWS; i < INBOXES; i++) {
		empty[i] = empty[i] || !bus_subscriber_pending(subscriber(fabric, i));
		all_empty &= empty[i];
		set[i] = (struct pollfd){ .fd = bus_subscriber_fd(subscriber(fabric, i)),
					  .events = POLLIN };
	}
	return !all_empty;
}

void fabric_after_poll(struct fabric *fabric, const struct pollfd set[INBOXES])
{
	for (size_t i = 0; i < INBOXES; i++)
		fabric->empty[i] &= !set[i].revents;
}

static void leave(struct fabric *fabric)
{
	fabric->joined = false;
	fabric->silent_at = 0;
}

void fabric_heard(struct fabric *fabric, const struct switch_info *whole, mono_time now)
{
	if (whole->boot != fabric->boot) {
		leave(fabric);
		fabric->boot = whole->boot;
		fabric->unanswered = 0;
	}
	if (!fabric->joined)
		fabric->report_at = now;
	fabric->generation = whole->generation;
	fabric->silent_at = now + SILENCE;
}

void fabric_tick(struct fabric *fabric, mono_time now)
{
	struct command report = { .type = COMMAND_REPORT_DAEMON, .daemon = fabric->self };

	if (now >= fabric->silent_at)
		leave(fabric);
	if (!fabric->silent_at || now < fabric->report_at)
		return;
	if (fabric_tell(fabric, &report, 1))
		fabric->joined = true;
	fabric->report_at = now + (fabric->joined ? SECOND : JOIN_RETRY);
}

mono_time fabric_deadline(const struct fabric *fabric)
{
	return fabric->silent_at ? MIN(fabric->silent_at, fabric->report_at) : NEVER;
}

bool fabric_has_room(const struct fabric *fabric)
{
	return fabric->joined && fabric->unanswered < BUS_WINDOW / 2;
}

bool fabric_send(struct fabric *fabric, struct request *request)
{
	if (fabric->unanswered >= BUS_WINDOW)
		return false;
	request->boot = fabric->boot;
	request->requester.actor.origin = ORIGIN_GSMP;
	if (bus_send(fabric->client, request)) {
		fabric->unanswered++;
		return true;
	}
	if (fabric->joined)
		leave(fabric);
	return false;
}

bool fabric_tell(struct fabric *fabric, struct command *commands, size_t count)
{
	struct request request = { .stream = STREAM_REPORTS,
				   .commands = commands,
				   .n_commands = count };

	return fabric_send(fabric, &request);
}

bool fabric_receive(struct fabric *fabric, struct reply *reply)
{
	while (!fabric->empty[INBOX_REPLIES] && bus_receive(fabric->client, reply)) {
		if (reply->boot == fabric->boot) {
			fabric->unanswered -= fabric->unanswered > 0;
			return true;
		}
		reply_free(reply);
	}
	return false;
}

bool fabric_next_notice(struct fabric *fabric, enum inbox inbox, struct notice *notice)
{
	return !fabric->empty[inbox] && bus_next_notice(subscriber(fabric, inbox), notice);
}
