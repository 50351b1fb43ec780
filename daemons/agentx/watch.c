#include "watch.h"

#include <string.h>

#include "mib/mib.h"
#include "ports.h"
#include "stored.h"

/* How far back a session's first event of a type is looked for. */
enum { RECENT_EVENTS = 4096 };

struct watched_port {
	uint32_t number;
	bool down;
	wall_time changed_at; /* of the state that made it so */
};

struct watched_session {
	struct session_info last; /* its id is 0 for a free place */
	uint64_t next_event[EVENT_DEAD_PORT + 1];
};

/* What managers have been told. */
static struct {
	struct watched_port ports[MAX_PORTS];
	size_t n_ports;
	struct watched_session sessions[MAX_CONTROLLERS];
	uint32_t boot;
	bool sessions_unlisted; /* the fabric was too busy to list them at the start */
	bool store_failing;
} told;

static const struct watched_port *find_port(uint32_t number)
{
	for (size_t i = 0; i < told.n_ports; i++)
		if (told.ports[i].number == number)
			return &told.ports[i];
	return NULL;
}

/* RFC 2863 section 3.1.15: only entering and leaving the down state are announced. */
static struct watched_port watch_port(const struct port_state *state)
{
	const struct watched_port *before = find_port(state->port);
	struct watched_port now = { state->port, port_oper_status(state) == IF_DOWN,
				    state->changed_at };
	struct record record = { .port.state = *state };
	struct trap_source sources[] = { { &if_table, { { state->port } }, &record },
					 { &if_x_table, { { state->port } }, &record } };

	if (before && before->down == now.down)
		return *before;
	if (before && state->link_traps)
		trap_queue(&link_notifications[now.down ? LINK_DOWN : LINK_UP], sources,
			   ARRAY_SIZE(sources));
	return now;
}

void watch_ports(const struct port_state *ports, size_t count)
{
	struct watched_port now[MAX_PORTS];

	for (size_t i = 0; i < count; i++) {
		const struct watched_port *newer =
			ports_are_stale() ? find_port(ports[i].port) : NULL;

		now[i] = newer ? *newer : watch_port(&ports[i]);
	}
	memcpy(told.ports, now, count * sizeof(*now));
	told.n_ports = count;
}

/* A notice waits for its commit, so a listing may have shown a later state already. */
static void watch_port_change(const struct port_state *state)
{
	const struct watched_port *port = state->partition ? NULL : find_port(state->port);

	if (port && state->changed_at >= port->changed_at)
		told.ports[port - told.ports] = watch_port(state);
}

static void watch_store(const struct switch_info *whole)
{
	struct record record = { .whole = *whole };
	struct trap_source source = { .table = &cellgate_store, .row = &record };

	if (whole->store.failing != told.store_failing)
		trap_queue(&store_notifications[whole->store.failing ? STORE_FAILING
								     : STORE_RECOVERED],
			   &source, 1);
	told.store_failing = whole->store.failing;
}

static void announce(enum gsmp_notification type, const struct session_info *session,
		     const struct port_event *event)
{
	struct record record = { .session = *session };
	struct trap_source sources[] = {
		{ &gsmp_session_table, gsmp_session_key(&record), &record },
		{ .table = &gsmp_event_objects, .row = event },
	};

	if (gsmp_notification_enabled(session, type))
		trap_queue(&gsmp_notifications[type], sources, event ? 2 : 1);
}

/* The session's counter says that events were sent, and the database says which. */
static void announce_events(const struct session_info *session, enum port_event_type type,
			    uint64_t *next)
{
	uint64_t last = stored_last_event();
	struct port_event event;

	*next = MAX(*next, last - MIN(last, RECENT_EVENTS));
	for (; stored_reported_event(*next, type, session->partition, &event);
	     *next = event.id + 1) {
		if (!strcmp(session->version, "cplane"))
			event.session_number = event.steady_session_number;
		if (event.time >= session->opened_at)
			announce(GSMP_FIRST_EVENT + type, session, &event);
	}
}

static struct watched_session *find_session(uint64_t id)
{
	for (size_t i = 0; i < ARRAY_SIZE(told.sessions); i++)
		if (told.sessions[i].last.id == id)
			return &told.sessions[i];
	return NULL;
}

static const struct session_info *find_listed(const struct result *open, uint64_t id)
{
	for (size_t i = 0; open && i < open->n_records; i++)
		if (open->records[i].session.id == id)
			return &open->records[i].session;
	return NULL;
}

/* With none free, the notice that some session had closed was lost. */
static struct watched_session *free_place(void)
{
	struct watched_session *place = find_session(0);
	const struct result *open = place ? NULL : live_result(&session_listing);

	for (size_t i = 0; open && i < ARRAY_SIZE(told.sessions); i++)
		if (!find_listed(open, told.sessions[i].last.id))
			place = &told.sessions[i];
	return place;
}

/* A session that was open before the subagent started has nothing to announce yet. */
static void adopt(struct watched_session *watched, const struct session_info *session)
{
	uint64_t next_event = stored_last_event() + 1;

	watched->last = *session;
	for (size_t type = 0; type < ARRAY_SIZE(watched->next_event); type++)
		watched->next_event[type] = next_event;
}

static struct watched_session *start_watching(const struct session_info *session)
{
	struct watched_session *watched = free_place();

	if (watched && told.sessions_unlisted && session->opened_at < live_started_at()) {
		adopt(watched, session);
	} else if (watched) {
		*watched = (struct watched_session){ 0 };
		announce(GSMP_SESSION_UP, session, NULL);
	}
	return watched;
}

static void watch_session(const struct session_info *session)
{
	const struct session_counters *now = &session->counters;
	struct watched_session *watched = find_session(session->id);

	live_refresh();
	if (!watched && !(watched = start_watching(session)))
		return;
	if (now->failures_sent > watched->last.counters.failures_sent)
		announce(GSMP_SENT_FAILURE, session, NULL);
	if (now->failures_received > watched->last.counters.failures_received)
		announce(GSMP_RECEIVED_FAILURE, session, NULL);
	for (unsigned int type = 0; type <= EVENT_DEAD_PORT; type++)
		if (now->events_sent[type] > watched->last.counters.events_sent[type])
			announce_events(session, type, &watched->next_event[type]);
	watched->last = *session;
	if (session->closed_at) {
		announce(GSMP_SESSION_DOWN, session, NULL);
		watched->last.id = 0;
	}
}

static void adopt_sessions(void)
{
	const struct result *open = live_result(&session_listing);

	told.sessions_unlisted = !open;
	for (size_t i = 0; open && i < MIN(open->n_records, MAX_CONTROLLERS); i++)
		adopt(&told.sessions[i], &open->records[i].session);
}

/* A fabric that crashed took its sessions with it. A manager may have read later counters. */
static void end_sessions(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(told.sessions); i++) {
		struct session_info *last = &told.sessions[i].last;
		const struct session_info *read =
			find_listed(session_listing.reply.results, last->id);

		if (read && read->counters.sent > last->counters.sent)
			*last = *read;
		if (last->id)
			announce(GSMP_SESSION_DOWN, last, NULL);
		last->id = 0;
	}
}

static void watch_boot(uint32_t boot)
{
	if (told.boot)
		end_sessions();
	else
		adopt_sessions();
	told.boot = boot;
}

void watch_notice(const struct notice *notice)
{
	if (notice->boot != told.boot)
		watch_boot(notice->boot);
	if (notice->type == NOTICE_HEARTBEAT)
		watch_store(&notice->whole);
	else if (notice->type == NOTICE_PORT_CHANGE)
		watch_port_change(&notice->port);
	else if (notice->type == NOTICE_SESSION)
		watch_session(&notice->session);
}
