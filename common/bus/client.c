#include "bus/client.h"

#include <poll.h>
#include <stdlib.h>
#include <zmq.h>

#include "base/alloc.h"
#include "base/log.h"
#include "bus/socket.h"

struct inbox {
	struct bus_socket socket;
	zmq_msg_t message;
	struct log_limit complaints;
};

struct bus_client {
	struct inbox inbox;
	struct buf out;
	uint64_t last_id;
};

struct bus_subscriber {
	struct inbox inbox;
};

static void inbox_open(struct inbox *inbox, int type)
{
	bus_socket_open(&inbox->socket, type);
	zmq_msg_init(&inbox->message);
}

static void inbox_close(struct inbox *inbox)
{
	zmq_msg_close(&inbox->message);
	bus_socket_close(&inbox->socket);
}

static bool inbox_next(struct inbox *inbox, struct bytes *bytes)
{
	if (zmq_msg_recv(&inbox->message, inbox->socket.zmq, ZMQ_DONTWAIT) < 0)
		return false;
	*bytes = (struct bytes){ zmq_msg_data(&inbox->message), zmq_msg_size(&inbox->message) };
	return true;
}

static void inbox_complain(struct inbox *inbox)
{
	if (log_allowed(&inbox->complaints, mono_now()))
		log_warn("cannot read a message from the fabric: is it of another version?");
}

struct bus_client *bus_client_open(const char *run_dir, struct error *error)
{
	struct bus_client *client = xcalloc(1, sizeof(*client));
	struct bus_socket *socket = &client->inbox.socket;

	inbox_open(&client->inbox, ZMQ_DEALER);
	bus_socket_option(socket, ZMQ_IMMEDIATE, 1); /* queue nothing for a fabric to come */
	bus_socket_option(socket, ZMQ_SNDHWM, BUS_WINDOW);
	bus_socket_option(socket, ZMQ_RCVHWM, BUS_WINDOW);
	if (bus_socket_connect(socket, run_dir, BUS_COMMANDS, error))
		return client;
	bus_client_close(client);
	return NULL;
}

void bus_client_close(struct bus_client *client)
{
	inbox_close(&client->inbox);
	buf_free(&client->out);
	free(client);
}

int bus_client_fd(const struct bus_client *client)
{
	return client->inbox.socket.fd;
}

bool bus_client_pending(const struct bus_client *client)
{
	return bus_socket_ready(&client->inbox.socket, ZMQ_POLLIN);
}

bool bus_send(struct bus_client *client, struct request *request)
{
	struct buf *out = &client->out;

	request->id = ++client->last_id;
	out->size = 0;
	request_encode(out, request);
	return zmq_send(client->inbox.socket.zmq, out->data, out->size, ZMQ_DONTWAIT) >= 0;
}

bool bus_receive(struct bus_client *client, struct reply *reply)
{
	struct bytes bytes;

	while (inbox_next(&client->inbox, &bytes)) {
		if (reply_decode(bytes.data, bytes.size, reply))
			return true;
		inbox_complain(&client->inbox);
	}
	return false;
}

static bool wait_until_ready(const struct bus_socket *socket, int event, mono_time deadline)
{
	while (!bus_socket_ready(socket, event)) {
		struct pollfd edge = { .fd = socket->fd, .events = POLLIN };
		mono_time now = mono_now();

		if (now >= deadline)
			return false;
		poll(&edge, 1, poll_timeout(now, deadline));
	}
	return true;
}

enum bus_outcome bus_call(struct bus_client *client, struct request *request, mono_time timeout,
			  struct reply *reply)
{
	const struct bus_socket *socket = &client->inbox.socket;

	request->deadline = mono_now() + timeout;
	if (!wait_until_ready(socket, ZMQ_POLLOUT, request->deadline) || !bus_send(client, request))
		return BUS_NOT_SENT;
	while (wait_until_ready(socket, ZMQ_POLLIN, request->deadline)) {
		if (!bus_receive(client, reply))
			continue;
		if (reply->id == request->id && reply->n_results == request->n_commands)
			return BUS_ANSWERED;
		reply_free(reply);
	}
	return BUS_UNANSWERED;
}

struct bus_subscriber *bus_subscribe(const char *run_dir, unsigned int types, struct error *error)
{
	struct bus_subscriber *subscriber = xcalloc(1, sizeof(*subscriber));
	struct bus_socket *socket = &subscriber->inbox.socket;

	inbox_open(&subscriber->inbox, ZMQ_SUB);
	for (unsigned int type = 0; type <= NOTICE_CELLS; type++)
		if (types & 1U << type)
			zmq_setsockopt(socket->zmq, ZMQ_SUBSCRIBE, &(uint8_t){ (uint8_t)type }, 1);
	if (bus_socket_connect(socket, run_dir, BUS_NOTICES, error))
		return subscriber;
	bus_subscriber_close(subscriber);
	return NULL;
}

void bus_subscriber_close(struct bus_subscriber *subscriber)
{
	inbox_close(&subscriber->inbox);
	free(subscriber);
}

int bus_subscriber_fd(const struct bus_subscriber *subscriber)
{
	return subscriber->inbox.socket.fd;
}

bool bus_subscriber_pending(const struct bus_subscriber *subscriber)
{
	return bus_socket_ready(&subscriber->inbox.socket, ZMQ_POLLIN);
}

bool bus_next_notice(struct bus_subscriber *subscriber, struct notice *notice)
{
	struct bytes bytes;

	while (inbox_next(&subscriber->inbox, &bytes)) {
		if (notice_decode(bytes.data, bytes.size, notice))
			return true;
		inbox_complain(&subscriber->inbox);
	}
	return false;
}
