#include "events.h"

#include <string.h>

#include "controller.h"
#include "history/history.h"

/* Each kind of event from each port. A clogged controller learns of more by sequence numbers. */
enum { MAX_QUEUED_EVENTS = MAX_PORTS * (EVENT_DEAD_PORT + 1) };

enum { DATABASE_PATIENCE_MS = 50 };

struct claim {
	uint64_t request;
	struct port_event event;
};

static bool is_audience(const struct controller *controller, const struct port_event *event)
{
	return session_is_open(&controller->session) && !controller->ending &&
	       controller->session.info.partition == event->partition;
}

static bool has_audience(struct server *server, const struct port_event *event)
{
	LIST_FOR_EACH (node, &server->controllers)
		if (is_audience(controller_at(node), event))
			return true;
	return false;
}

/* Asks the fabric to set the event's flag, if there is a controller to send the event to. */
static void claim_flag(struct server *server, const struct port_event *event)
{
	struct command command = { .type = COMMAND_CLAIM_EVENT,
				   .port = event->port,
				   .event_flags = event_flag(event->type) };
	struct request request = { .stream = STREAM_EVENTS,
				   .requester.partition = event->partition,
				   .commands = &command,
				   .n_commands = 1 };

	if (event->reportable && has_audience(server, event) &&
	    fabric_send(&server->fabric, &request))
		buf_put(&server->claims, &(struct claim){ request.id, *event },
			sizeof(struct claim));
}

/* A page of claims must fit in the bus's window, and leave room for reports. */
static bool can_claim(const struct server *server)
{
	return server->fabric.unanswered + HISTORY_EVENT_PAGE < BUS_WINDOW * 3 / 4;
}

void events_hear(struct server *server, const struct port_event *event)
{
	server->newest_event = event->id;
	if (event->id == server->handled_event + 1 && can_claim(server)) {
		claim_flag(server, event);
		server->handled_event = event->id;
	}
}

void events_hear_heartbeat(struct server *server, const struct switch_info *whole)
{
	server->newest_event = whole->last_event;
	if (whole->boot != server->fabric.boot)
		server->handled_event = whole->last_event;
}

static int read_missed(const struct server *server, struct port_event *page)
{
	struct error error;
	sqlite3 *db = history_open_within(server->config, DATABASE_PATIENCE_MS, &error);
	int count = db ? history_events(db, (int64_t)server->handled_event,
					(int64_t)server->newest_event, page, &error)
		       : -1;

	sqlite3_close(db);
	if (count < 0)
		log_warn("some port events will not be sent: %s", error.text);
	return count;
}

/* What cannot be read is given up, or it would hold back every later event. */
bool events_catch_up(struct server *server)
{
	struct port_event page[HISTORY_EVENT_PAGE];
	int count;

	if (server->handled_event == server->newest_event || !can_claim(server))
		return false;
	count = server->sessions ? read_missed(server, page) : 0;
	for (int i = 0; i < count; i++)
		claim_flag(server, &page[i]);
	server->handled_event = count > 0 ? page[count - 1].id : server->newest_event;
	return server->handled_event != server->newest_event;
}

static void send_event(struct controller *controller, const struct port_event *event)
{
	const struct gsmp_dialect *dialect = controller->link.adjacency.dialect;
	struct session *session = &controller->session;
	struct gsmp_message message = {
		.type = (enum gsmp_type)(GSMP_PORT_UP + event->type),
		.partition = event->partition,
		.port = event->port,
		.session_number = dialect->steady_sessions ? event->steady_session_number
							   : event->session_number,
		.event = { event->sequence, event->vpi, event->vci },
	};
	struct buf bytes = { 0 };

	session->events_queued = controller_is_clogged(controller) ? session->events_queued + 1 : 0;
	if (session->events_queued <= MAX_QUEUED_EVENTS && gsmp_encode(dialect, &message, &bytes)) {
		gsmp_link_send(&controller->link, (struct bytes){ bytes.data, bytes.size });
		session->info.counters.events_sent[event->type]++;
	}
	buf_free(&bytes);
}

void events_deliver(struct server *server, const struct reply *reply)
{
	struct claim claim;

	if (!server->claims.size || reply->n_results != 1)
		return;
	memcpy(&claim, server->claims.data, sizeof(claim));
	if (claim.request != reply->id)
		return; /* from before the fabric last fell silent */
	buf_consume(&server->claims, sizeof(claim));
	if (reply->results[0].count != 1)
		return;
	LIST_FOR_EACH (node, &server->controllers)
		if (is_audience(controller_at(node), &claim.event))
			send_event(controller_at(node), &claim.event);
}
