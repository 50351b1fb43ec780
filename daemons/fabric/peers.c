#include "peers.h"

#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/process.h"
#include "commands/questions.h"
#include "server.h"

/* A daemon reports each second. */
#define OVERDUE (1500 * MILLISECOND)
#define SILENCE (3 * SECOND)

/* A session's closing may be reported just after its successor's opening. */
enum { MAX_SESSIONS = 2 * MAX_CONTROLLERS };

struct peers {
	struct daemon_info daemons[DAEMON_COUNT];
	mono_time heard[DAEMON_COUNT];
	struct session_info sessions[MAX_SESSIONS]; /* oldest first */
	size_t n_sessions;
};

struct peers *peers_open(void)
{
	struct peers *peers = xcalloc(1, sizeof(*peers));

	for (enum daemon daemon = 0; daemon < DAEMON_COUNT; daemon++)
		peers->daemons[daemon].daemon = daemon;
	peers->daemons[DAEMON_FABRIC] =
		(struct daemon_info){ DAEMON_FABRIC, (uint32_t)getpid(), wall_now(), true, true };
	return peers;
}

void peers_describe(const struct peers *peers, mono_time now,
		    struct daemon_info daemons[DAEMON_COUNT])
{
	for (enum daemon daemon = 0; daemon < DAEMON_COUNT; daemon++) {
		daemons[daemon] = peers->daemons[daemon];
		if (daemon != DAEMON_FABRIC)
			daemons[daemon].alive =
				daemons[daemon].pid && now - peers->heard[daemon] < SILENCE;
	}
}

static void publish(struct transaction *transaction, const struct session_info *session)
{
	server_publish(transaction->fabric->server,
		       &(struct notice){ .type = NOTICE_SESSION, .session = *session });
}

static void record(struct transaction *transaction, const struct session_info *before,
		   const struct session_info *after)
{
	struct row old = { ROW_SESSION, .session = before ? *before : *after };
	struct row new = { ROW_SESSION, .session = *after };
	const struct requester *reporter = transaction->requester;
	struct requester author = *reporter;

	/* The GSMP daemon reports on a controller's behalf. */
	if (transaction_is_gsmp(transaction))
		text_copy(author.actor.name, sizeof(author.actor.name),
			  mac_format(after->controller).text);
	transaction->requester = &author;
	transaction_record(transaction,
			   &(struct change){ .action = before ? "close-session" : "open-session",
					     .detail = before ? after->close_reason : after->peer,
					     .partition = after->partition,
					     .before = before ? &old : NULL,
					     .after = &new });
	transaction->requester = reporter;
	publish(transaction, after);
}

static void close_session(struct transaction *transaction, struct session_info *session,
			  const struct session_info *closed)
{
	struct peers *peers = transaction->fabric->peers;
	size_t later = (size_t)(peers->sessions + --peers->n_sessions - session);

	record(transaction, session, closed);
	memmove(session, session + 1, later * sizeof(*session));
}

void peers_close_sessions(struct transaction *transaction, const char *why)
{
	struct peers *peers = transaction->fabric->peers;

	while (peers->n_sessions) {
		struct session_info closed = peers->sessions[0];

		closed.closed_at = transaction->time;
		text_copy(closed.close_reason, sizeof(closed.close_reason), why);
		close_session(transaction, peers->sessions, &closed);
	}
}

void peers_review(struct transaction *transaction)
{
	const struct fabric *fabric = transaction->fabric;

	if (fabric->peers->n_sessions &&
	    transaction->now - fabric->peers->heard[DAEMON_GSMP] > OVERDUE &&
	    !lock_holder(fabric->config->run_dir, names_word(&daemon_names, DAEMON_GSMP)))
		peers_close_sessions(transaction, "the GSMP daemon died");
}

enum reason report_daemon(struct transaction *transaction, const struct command *command)
{
	struct peers *peers = transaction->fabric->peers;
	const struct daemon_info *report = &command->daemon;
	struct daemon_info *known = &peers->daemons[report->daemon];
	bool is_new = known->pid != report->pid || known->started_at != report->started_at;

	if (report->daemon == DAEMON_FABRIC)
		return REASON_INVALID_REQUEST;
	if (is_new && known->pid && report->daemon == DAEMON_GSMP)
		peers_close_sessions(transaction, "the GSMP daemon died");
	if (is_new || known->serving != report->serving)
		server_hasten_heartbeat(transaction->fabric->server);
	*known = *report;
	peers->heard[report->daemon] = transaction->now;
	return get_switch(transaction, command);
}

static struct session_info *open_session(struct transaction *transaction,
					 const struct session_info *report)
{
	struct peers *peers = transaction->fabric->peers;
	struct session_info *session = peers->sessions;

	for (; session < peers->sessions + peers->n_sessions; session++)
		if (session->id == report->id)
			return session;
	if (peers->n_sessions == MAX_SESSIONS)
		return NULL;
	peers->n_sessions++;
	*session = *report;
	session->closed_at = 0;
	session->close_reason[0] = '\0';
	record(transaction, NULL, session);
	return session;
}

/* A manager is notified of failures and events, but polls the other counters. */
static bool is_news(const struct session_counters *old, const struct session_counters *new)
{
	return old->failures_sent != new->failures_sent ||
	       old->failures_received != new->failures_received ||
	       memcmp(old->events_sent, new->events_sent, sizeof(old->events_sent)) != 0;
}

enum reason report_session(struct transaction *transaction, const struct command *command)
{
	const struct session_info *report = &command->session;
	struct session_info *session = open_session(transaction, report);

	if (!session)
		return REASON_NO_RESOURCES;
	if (report->closed_at) {
		close_session(transaction, session, report);
		return REASON_OK;
	}
	if (is_news(&session->counters, &report->counters))
		publish(transaction, report);
	*session = *report;
	return REASON_OK;
}

enum reason list_sessions(struct transaction *transaction, UNUSED const struct command *command)
{
	const struct peers *peers = transaction->fabric->peers;

	for (size_t i = 0; i < peers->n_sessions; i++)
		transaction_answer(transaction, &(struct record){ RECORD_SESSION,
								  .session = peers->sessions[i] });
	return REASON_OK;
}
