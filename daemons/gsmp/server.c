#include "server.h"

#include <poll.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "controller.h"
#include "events.h"
#include "listener.h"

enum {
	NOTICES_IN_TURN = 256,
	FIXED_DESCRIPTORS = INBOXES + 1, /* the bus's, and then the caller's */
};

bool server_open(struct server *server, struct config *config, struct error *error)
{
	server->config = config;
	list_init(&server->listeners);
	list_init(&server->controllers);
	for (size_t i = 0; i < config->n_listeners; i++)
		if (!listener_open(listener_add(server, &config->listeners[i]), error))
			return false;
	return fabric_open(&server->fabric, config->run_dir, error);
}

void server_close(struct server *server)
{
	LIST_FOR_EACH (node, &server->listeners)
		listener_remove(listener_at(node), "the GSMP daemon stopped");
	fabric_close(&server->fabric);
	buf_free(&server->claims);
	config_free(server->config);
}

/* The fabric has accepted the file, so it fails to load only if it has been edited since. */
static void reload(struct server *server)
{
	struct config *old = server->config;
	struct error error;
	struct config *config = config_load(old->path, &error);

	if (!config) {
		log_warn("keeping the listeners as they are: %s", error.text);
		return;
	}
	server->config = config;
	listeners_reconfigure(server, config->name != old->name);
	server->tend_at = 0;
	config_free(old);
}

static void go_offline(struct server *server)
{
	log_info("the fabric has gone: no adjacency until it is back");
	server->online = false;
	server->claims.size = 0;
	LIST_FOR_EACH (node, &server->controllers)
		controller_suspend(controller_at(node), "the fabric went away");
}

static void go_online(struct server *server, mono_time now)
{
	log_info("joined the fabric");
	server->online = true;
	LIST_FOR_EACH (node, &server->controllers)
		controller_start(controller_at(node), now);
}

static void follow_fabric(struct server *server, mono_time now)
{
	const struct fabric *fabric = &server->fabric;

	if (server->online && !fabric->joined)
		go_offline(server);
	if (fabric->boot != server->boot || fabric->generation != server->generation) {
		server->boot = fabric->boot;
		server->generation = fabric->generation;
		reload(server);
	}
	if (!server->online && fabric->joined)
		go_online(server, now);
}

static void read_notices(struct server *server, enum inbox inbox, mono_time now)
{
	struct notice notice;

	for (int i = 0; i < NOTICES_IN_TURN && fabric_next_notice(&server->fabric, inbox, &notice);
	     i++) {
		if (notice.type == NOTICE_HEARTBEAT) {
			events_hear_heartbeat(server, &notice.whole);
			fabric_heard(&server->fabric, &notice.whole, now);
			follow_fabric(server, now);
		} else if (notice.boot != server->fabric.boot) {
			continue;
		} else if (notice.type == NOTICE_PORT_EVENT) {
			events_hear(server, &notice.event);
		} else if (notice.type == NOTICE_FRAME) {
			atm_deliver(server, &notice.frame, now);
		}
	}
}

/* A reply for a session that has closed matches nothing. */
static void deliver_reply(struct server *server, const struct reply *reply)
{
	if (reply->stream == STREAM_EVENTS)
		events_deliver(server, reply);
	LIST_FOR_EACH (node, &server->controllers) {
		struct controller *controller = controller_at(node);

		if (session_is_open(&controller->session) &&
		    controller->session.stream == reply->stream)
			session_answer(controller, reply);
	}
}

static void read_replies(struct server *server)
{
	struct reply reply;

	while (fabric_receive(&server->fabric, &reply)) {
		deliver_reply(server, &reply);
		reply_free(&reply);
	}
}

static void tend_listeners(struct server *server, mono_time now)
{
	bool serving = true;

	LIST_FOR_EACH (node, &server->listeners)
		serving &= listener_tend(listener_at(node), now);
	server->fabric.self.serving = serving;
	server->tend_at = now + SECOND;
}

mono_time server_run(struct server *server, mono_time now)
{
	mono_time deadline;

	read_replies(server);
	read_notices(server, INBOX_NEWS, now);
	if (now >= server->tend_at)
		tend_listeners(server, now);
	fabric_tick(&server->fabric, now);
	follow_fabric(server, now);
	read_notices(server, INBOX_FRAMES, now);
	deadline = MIN(server->tend_at, fabric_deadline(&server->fabric));
	if (events_catch_up(server))
		deadline = now;
	LIST_FOR_EACH (node, &server->controllers) {
		mono_time next = controller_run(controller_at(node), now);

		deadline = MIN(deadline, next);
	}
	return server->online == server->fabric.joined ? deadline : now;
}

static size_t count_sockets(const struct server *server)
{
	size_t count = FIXED_DESCRIPTORS;

	for (const struct list *node = server->controllers.next; node != &server->controllers;
	     node = node->next)
		count++;
	return count + server->config->n_listeners;
}

/* Controllers come first: reading from one adds or removes none, but a listener may do both. */
static void fill_poll_set(struct server *server, struct pollfd *next)
{
	LIST_FOR_EACH (node, &server->controllers)
		*next++ = tcp_interest(controller_at(node));
	LIST_FOR_EACH (node, &server->listeners)
		*next++ = (struct pollfd){ .fd = listener_at(node)->fd, .events = POLLIN };
}

static void read_sockets(struct server *server, const struct pollfd *next, mono_time now)
{
	LIST_FOR_EACH (node, &server->controllers)
		if (next++->revents & ~POLLOUT)
			tcp_read(controller_at(node), now);
	LIST_FOR_EACH (node, &server->listeners)
		if (next++->revents)
			listener_at(node)->medium->read(listener_at(node), now);
}

bool server_wait(struct server *server, mono_time deadline, int other_fd)
{
	size_t count = count_sockets(server);
	struct pollfd *set = xcalloc(count, sizeof(*set));
	bool other_is_ready;

	if (fabric_before_poll(&server->fabric, set))
		deadline = 0;
	set[INBOXES] = (struct pollfd){ .fd = other_fd, .events = POLLIN };
	fill_poll_set(server, set + FIXED_DESCRIPTORS);
	poll(set, count, poll_timeout(mono_now(), deadline));
	fabric_after_poll(&server->fabric, set);
	read_sockets(server, set + FIXED_DESCRIPTORS, mono_now());
	other_is_ready = set[INBOXES].revents != 0;
	free(set);
	return other_is_ready;
}
