#include "live.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/log.h"
#include "base/process.h"
#include "stored.h"

#define FRESH_FOR (100 * MILLISECOND)
#define READ_PATIENCE (100 * MILLISECOND)
#define CHANGE_PATIENCE (850 * MILLISECOND) /* snmpd's agentXTimeout is 1 s */
#define SILENCE (4 * BUS_HEARTBEAT)

/* Changes have a stream of their own, so that no read waits behind a commit. */
enum { STREAM_READS, STREAM_CHANGES };

static struct {
	struct config *config;
	struct bus_client *client;
	struct bus_subscriber *subscriber;
	wall_time started_at, presence_changed_at;
	mono_time heard_at;
	bool present, failed;
	uint32_t pid, boot, generation;
	uint64_t epoch; /* moves with each commit, which makes every answer old */
	struct listing *answered;
	struct log_limit complaints;

	/* The one question that may be open. */
	struct listing *asked;
	uint64_t asked_id, asked_epoch;
	struct key asked_from;
	mono_time asked_at;
} live;

static void wait_for_fabric(void)
{
	struct pollfd edge = { .fd = bus_subscriber_fd(live.subscriber), .events = POLLIN };
	mono_time deadline = mono_now() + SILENCE;

	while (!bus_subscriber_pending(live.subscriber) &&
	       poll(&edge, 1, poll_timeout(mono_now(), deadline)) > 0)
		continue;
}

/* Connections are read from the database, and take no memory here. */
static void adopt_config(struct config *config)
{
	free(config->pvcs);
	config->pvcs = NULL;
	config->n_pvcs = 0;
	live.config = config;
}

bool live_open(struct config *config, struct error *error)
{
	unsigned int types =
		1U << NOTICE_HEARTBEAT | 1U << NOTICE_PORT_CHANGE | 1U << NOTICE_SESSION;

	adopt_config(config);
	live.started_at = wall_now();
	live.client = bus_client_open(config->run_dir, error);
	live.subscriber = live.client ? bus_subscribe(config->run_dir, types, error) : NULL;
	if (!live.subscriber)
		return false;
	stored_open(config);
	if (lock_holder(config->run_dir, "cellgate-fabric"))
		wait_for_fabric();
	return true;
}

void live_close(void)
{
	for (struct listing *listing = live.answered; listing; listing = listing->next)
		reply_free(&listing->reply);
	stored_close();
	bus_subscriber_close(live.subscriber);
	bus_client_close(live.client);
	config_free(live.config);
}

const struct config *live_config(void)
{
	return live.config;
}

wall_time live_started_at(void)
{
	return live.started_at;
}

void live_descriptors(int fds[2])
{
	fds[0] = bus_client_fd(live.client);
	fds[1] = bus_subscriber_fd(live.subscriber);
}

bool live_present(void)
{
	return live.present;
}

wall_time live_presence_changed_at(void)
{
	return live.presence_changed_at;
}

static void keep_answer(struct listing *listing, const struct reply *reply)
{
	if (listing->answered_at) {
		reply_free(&listing->reply);
	} else {
		listing->next = live.answered;
		live.answered = listing;
	}
	listing->reply = *reply;
	listing->from = live.asked_from;
	listing->answered_at = mono_now();
	listing->epoch = listing->amended_epoch = live.asked_epoch;
}

static void take_replies(void)
{
	struct reply reply;

	while (bus_client_pending(live.client) && bus_receive(live.client, &reply)) {
		struct listing *listing = reply.id == live.asked_id ? live.asked : NULL;

		if (listing)
			live.asked = NULL;
		if (listing && reply.n_results == 1 && reply.results[0].reason == REASON_OK)
			keep_answer(listing, &reply);
		else
			reply_free(&reply);
	}
}

/* The database is opened afresh too, in case a backup has taken its place. */
static void reread_config(void)
{
	struct error error;
	struct config *config = config_load(live.config->path, &error);

	stored_open(config ? config : live.config);
	if (!config) {
		log_warn("keeping the earlier configuration: %s", error.text);
		return;
	}
	config_free(live.config);
	adopt_config(config);
}

static void hear(const struct switch_info *whole)
{
	if (whole->boot != live.boot || whole->generation != live.generation) {
		reread_config();
		live.epoch++;
	}
	if (live.boot && !live.present) {
		log_info("the fabric is back");
		live.presence_changed_at = wall_now();
	}
	live.pid = whole->daemons[DAEMON_FABRIC].pid;
	live.boot = whole->boot;
	live.generation = whole->generation;
	live.heard_at = mono_now();
	live.present = true;
	if (live.heard_at - live.asked_at > BUS_HEARTBEAT)
		live.asked = NULL; /* the question was lost */
}

static void check_silence(void)
{
	if (!live.present || mono_now() - live.heard_at <= SILENCE)
		return;
	log_info("the fabric is silent: serving its last known values, with every port down");
	live.present = false;
	live.presence_changed_at = wall_now();
}

bool live_next_notice(struct notice *notice)
{
	take_replies();
	if (!bus_subscriber_pending(live.subscriber) || !bus_next_notice(live.subscriber, notice)) {
		check_silence();
		return false;
	}
	if (notice->type == NOTICE_HEARTBEAT)
		hear(&notice->whole);
	return true;
}

static struct request request_of(struct command *commands, size_t count, uint32_t stream)
{
	return (struct request){ .stream = stream,
				 .requester.actor.origin = ORIGIN_SNMP,
				 .commands = commands,
				 .n_commands = count };
}

bool live_report(bool serving)
{
	struct command command = { .type = COMMAND_REPORT_DAEMON,
				   .daemon = { .daemon = DAEMON_AGENTX,
					       .pid = (uint32_t)getpid(),
					       .started_at = live.started_at,
					       .serving = serving } };
	struct request request = request_of(&command, 1, STREAM_READS);
	bool done = !live.present || bus_send(live.client, &request);

	take_replies();
	return done;
}

void live_refresh(void)
{
	live.epoch += stored_refresh();
	live.failed = false;
}

bool live_failed(void)
{
	return live.failed;
}

/* Waits for the open question's answer, until that question's time is up. */
static void await_answer(void)
{
	struct pollfd edge = { .fd = bus_client_fd(live.client), .events = POLLIN };

	take_replies();
	while (live.asked && mono_now() < live.asked_at + READ_PATIENCE) {
		poll(&edge, 1, poll_timeout(mono_now(), live.asked_at + READ_PATIENCE));
		take_replies();
	}
}

static void ask(struct listing *listing, const struct key *from)
{
	struct command command = { .type = listing->type };
	struct request request = request_of(&command, 1, STREAM_READS);

	take_replies();
	if (!live.present || live.asked)
		return;
	if (listing->start_at)
		listing->start_at(&command, from);
	if (bus_send(live.client, &request)) {
		live.asked = listing;
		live.asked_id = request.id;
		live.asked_epoch = live.epoch;
		live.asked_from = *from;
		live.asked_at = mono_now();
	}
	await_answer();
}

bool live_is_current(const struct listing *listing)
{
	return listing->answered_at && listing->epoch == live.epoch;
}

static bool is_fresh(const struct listing *listing)
{
	return live_is_current(listing) && mono_now() - listing->answered_at < FRESH_FOR;
}

const struct result *live_result(struct listing *listing)
{
	if (!is_fresh(listing))
		ask(listing, &(struct key){ 0 });
	if (listing->amended_epoch != live.epoch && listing->answered_at && listing->amend) {
		listing->amend(listing->reply.results);
		listing->amended_epoch = live.epoch;
	}
	return listing->reply.results;
}

/* A busy fabric is worth asking again. A stopped one is as good as absent. */
static void note_unanswered(void)
{
	live.failed |= live.present && live.asked && !process_is_stopped(live.pid);
	if (live.failed && log_allowed(&live.complaints, mono_now()))
		log_info("the fabric is slow to answer: a read failed with genErr");
}

const struct result *live_require(struct listing *listing)
{
	const struct result *result = live_result(listing);

	if (!result)
		note_unanswered();
	return result;
}

/* A page from before the last commit may hold rows that are gone, so it does not stand. */
static bool page_covers(const struct listing *listing, const struct key *key)
{
	const struct result *page = listing->reply.results;
	struct key last;

	if (!live_is_current(listing) || key_compare(key, &listing->from) < 0)
		return false;
	if (!page->more || !page->n_records)
		return !page->more;
	last = listing->key_of(&page->records[page->n_records - 1]);
	return key_compare(key, &last) <= 0;
}

static const struct result *page_at(struct listing *listing, const struct key *key)
{
	if (!is_fresh(listing) || !page_covers(listing, key))
		ask(listing, key);
	return page_covers(listing, key) ? listing->reply.results : NULL;
}

const void *live_seek(struct listing *listing, struct key *key)
{
	const struct result *result =
		listing->start_at ? page_at(listing, key) : live_result(listing);

	if (result)
		return seek_among(key, result->records, result->n_records, sizeof(struct record),
				  listing->key_of);
	note_unanswered();
	return NULL;
}

enum bus_outcome live_change(struct command *commands, size_t count, bool rehearse,
			     struct reply *reply)
{
	struct request request = request_of(commands, count, STREAM_CHANGES);
	enum bus_outcome outcome;

	if (!live.present)
		return BUS_NOT_SENT;
	request.requester.atomic = true;
	request.requester.rehearse = rehearse;
	live.asked = NULL; /* the call discards its answer */
	outcome = bus_call(live.client, &request, CHANGE_PATIENCE, reply);
	take_replies();
	return outcome;
}
