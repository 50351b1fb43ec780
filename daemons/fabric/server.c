#include "server.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zmq.h>

#include "base/alloc.h"
#include "base/log.h"
#include "bus/socket.h"
#include "commands/dispatch.h"
#include "commands/questions.h"
#include "poller.h"

/* For how long requests may keep the loop from the store, the timers and the signals. */
#define TURN (500 * MICROSECOND)

enum { MAX_HELD = 16 * BUS_WINDOW, MAX_IDENTITY = 255 };

/* For how long a stop waits for its last replies to leave. */
enum { LINGER_MS = 50 };

struct client {
	uint8_t identity[MAX_IDENTITY];
	size_t size;
	uint32_t stream;
};

/* A reply or some notices, waiting for a commit. */
struct held {
	struct list link;
	uint64_t ticket;
	struct buf bytes;
	struct client client; /* of size 0 for notices */
};

struct server {
	struct fabric *fabric;
	struct bus_socket commands, notices;
	bool touched; /* a socket was used, which can swallow the edge on its descriptor */
	struct list held;
	size_t n_held;
	uint64_t released;
	uint64_t last_event;
	mono_time next_beat;
	struct log_limit complaints;
	struct buf out;
	struct command scratch[BUS_MAX_COMMANDS];
};

static void drop(struct server *server, struct held *held)
{
	list_remove(&held->link);
	server->n_held--;
	buf_free(&held->bytes);
	free(held);
}

static void server_close(struct server *server)
{
	LIST_FOR_EACH (link, &server->held)
		drop(server, CONTAINER_OF(link, struct held, link));
	bus_socket_close(&server->commands);
	bus_socket_close(&server->notices);
	buf_free(&server->out);
	free(server);
}

struct server *server_open(struct fabric *fabric, struct error *error)
{
	struct server *server = xcalloc(1, sizeof(*server));
	const char *folder = fabric->config->run_dir;
	int64_t largest = BUS_MAX_REQUEST_BYTES;

	server->fabric = fabric;
	server->last_event = fabric->last_event;
	server->touched = true;
	list_init(&server->held);
	bus_socket_open(&server->commands, ZMQ_ROUTER);
	bus_socket_option(&server->commands, ZMQ_SNDHWM, 2 * BUS_WINDOW);
	bus_socket_option(&server->commands, ZMQ_LINGER, LINGER_MS);
	zmq_setsockopt(server->commands.zmq, ZMQ_MAXMSGSIZE, &largest, sizeof(largest));
	bus_socket_open(&server->notices, ZMQ_XPUB);
	bus_socket_option(&server->notices, ZMQ_SNDHWM, BUS_WINDOW);
	bus_socket_option(&server->notices, ZMQ_XPUB_VERBOSE, 1);
	if (!bus_socket_bind(&server->notices, folder, BUS_NOTICES, error) ||
	    !bus_socket_bind(&server->commands, folder, BUS_COMMANDS, error)) {
		server_close(server);
		return NULL;
	}
	return server;
}

void server_listen(struct server *server)
{
	poller_watch(server->fabric->poller, server->commands.fd, WAKE_BUS);
	poller_watch(server->fabric->poller, server->notices.fd, WAKE_BUS);
}

void server_publish(struct server *server, struct notice *notice)
{
	notice->boot = server->fabric->boot;
	if (notice->type == NOTICE_PORT_EVENT)
		server->last_event = notice->event.id;
	server->out.size = 0;
	notice_encode(&server->out, notice);
	zmq_send(server->notices.zmq, server->out.data, server->out.size, ZMQ_DONTWAIT);
	server->touched = true;
}

static void deliver(struct server *server, const struct client *client, const struct buf *bytes)
{
	void *socket = server->commands.zmq;

	if (!client->size) {
		for (size_t at = 0; at < bytes->size; at += sizeof(struct notice))
			server_publish(server, (void *)(bytes->data + at));
		return;
	}
	if (zmq_send(socket, client->identity, client->size, ZMQ_SNDMORE | ZMQ_DONTWAIT) >= 0)
		zmq_send(socket, bytes->data, bytes->size, ZMQ_DONTWAIT);
	server->touched = true;
}

static void hold(struct server *server, uint64_t ticket, const struct client *client,
		 struct buf *bytes)
{
	struct held *held = xmalloc(sizeof(*held));

	*held = (struct held){ .ticket = ticket, .bytes = *bytes, .client = *client };
	*bytes = (struct buf){ 0 };
	list_append(&server->held, &held->link);
	server->n_held++;
}

void server_publish_later(struct server *server, uint64_t ticket, struct buf *notices)
{
	if (notices->size)
		hold(server, ticket, &(struct client){ .size = 0 }, notices);
}

void server_release(struct server *server, uint64_t committed)
{
	server->released = committed;
	LIST_FOR_EACH (link, &server->held) {
		struct held *held = CONTAINER_OF(link, struct held, link);

		if (held->ticket > committed)
			break;
		deliver(server, &held->client, &held->bytes);
		drop(server, held);
	}
}

void server_stop(struct server *server, uint64_t committed)
{
	size_t n_held = server->n_held;

	server_release(server, committed);
	if (server->n_held < n_held)
		usleep(LINGER_MS * 1000); /* ZMQ_LINGER alone can lose what ZeroMQ has taken up */
	server_close(server);
}

static bool is_waiting(const struct server *server, const struct client *client)
{
	for (const struct list *link = server->held.prev; link != &server->held;
	     link = link->prev) {
		const struct client *other = &CONTAINER_OF(link, struct held, link)->client;

		if (other->stream == client->stream && other->size == client->size &&
		    memcmp(other->identity, client->identity, client->size) == 0)
			return true;
	}
	return false;
}

static void complain(struct server *server, const char *what)
{
	if (log_allowed(&server->complaints, mono_now()))
		log_warn("dropped a request on the bus: %s", what);
}

static void serve(struct server *server, struct client *client, zmq_msg_t *message)
{
	struct fabric *fabric = server->fabric;
	struct buf reply = { 0 };
	struct request request;
	uint64_t ticket;

	if (!request_decode(zmq_msg_data(message), zmq_msg_size(message), &request,
			    server->scratch)) {
		complain(server, "it is malformed, or from another version");
		return;
	}
	client->stream = request.stream;
	if ((request.boot && request.boot != fabric->boot) ||
	    (request.deadline && mono_now() > request.deadline))
		return;
	if (server->n_held >= MAX_HELD && is_waiting(server, client)) {
		complain(server, "too many replies are waiting for the store");
		return;
	}
	ticket = dispatch(fabric, &request, &reply);
	if (ticket > server->released || is_waiting(server, client))
		hold(server, ticket, client, &reply);
	else
		deliver(server, client, &reply);
	buf_free(&reply);
}

/* Returns false if no request was waiting. */
static bool serve_next(struct server *server)
{
	void *socket = server->commands.zmq;
	struct client client;
	zmq_msg_t message;
	int size = zmq_recv(socket, client.identity, sizeof(client.identity), ZMQ_DONTWAIT);

	if (size < 0)
		return false;
	client.size = MIN((size_t)size, sizeof(client.identity));
	zmq_msg_init(&message);
	while (zmq_msg_recv(&message, socket, ZMQ_DONTWAIT) >= 0 && zmq_msg_more(&message))
		continue;
	serve(server, &client, &message);
	zmq_msg_close(&message);
	return true;
}

mono_time server_run(struct server *server, bool signalled, mono_time now)
{
	uint8_t subscription[2];

	if (!signalled && !server->touched)
		return NEVER;
	while (serve_next(server)) {
		server->touched = true;
		if (mono_now() > now + TURN)
			return now;
	}
	while (zmq_recv(server->notices.zmq, subscription, sizeof(subscription), ZMQ_DONTWAIT) >= 0)
		server_hasten_heartbeat(server);
	server->touched = false; /* a read that finds nothing has rearmed the descriptor */
	return NEVER;
}

mono_time server_beat(struct server *server, mono_time now)
{
	struct notice notice = { .type = NOTICE_HEARTBEAT };

	if (now < server->next_beat)
		return server->next_beat;
	switch_describe(server->fabric, now, &notice.whole);
	server_publish(server, &notice);
	server->next_beat = now + BUS_HEARTBEAT;
	return now; /* the descriptors need rearming */
}

void server_hasten_heartbeat(struct server *server)
{
	server->next_beat = 0;
}

uint64_t server_last_event(const struct server *server)
{
	return server->last_event;
}
