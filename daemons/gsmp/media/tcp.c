/* GSMP over TCP, in RFC 3293's framing. Each connection is a link. */
#include <errno.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include "controller.h"

enum { READ_SIZE = 64 * 1024, ACCEPTS_IN_TURN = 16 };

static void enable(int fd, int level, int option)
{
	setsockopt(fd, level, option, &(int){ 1 }, sizeof(int));
}

static bool tcp_open(struct listener *listener, struct error *error)
{
	const struct address *address = &listener->config->tcp;
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return error_errno(error, "cannot listen on %s", address_format(address).text);
	enable(fd, SOL_SOCKET, SO_REUSEADDR);
	if (bind(fd, &address->any, address_size(address)) != 0 || listen(fd, SOMAXCONN) != 0) {
		error_errno(error, "cannot listen on %s", address_format(address).text);
		close(fd);
		return false;
	}
	listener->fd = fd;
	listener->port = address_port(address);
	return true;
}

bool tcp_allows(const struct listener_config *config, const struct address *address)
{
	for (size_t i = 0; i < config->n_allow; i++)
		if (network_contains(&config->allow[i], address))
			return true;
	return !config->n_allow && address_is_loopback(address);
}

static const char *why_refuse(const struct listener *listener, const struct address *address)
{
	if (!tcp_allows(listener->config, address))
		return "it is not on the allow list";
	if (listener->server->sessions >= MAX_CONTROLLERS)
		return "there are too many controllers";
	return NULL;
}

static void admit(struct listener *listener, int fd, const struct address *address, mono_time now)
{
	const char *why = why_refuse(listener, address);
	struct controller *controller;

	if (why) {
		if (log_allowed(&listener->server->complaints, now))
			log_info("listener %s: refused %s: %s", listener->config->name,
				 address_format(address).text, why);
		close(fd);
		return;
	}
	enable(fd, IPPROTO_TCP, TCP_NODELAY);
	controller = controller_add(listener);
	controller->fd = fd;
	controller->address = *address;
	controller_start(controller, now);
}

static void tcp_accept(struct listener *listener, mono_time now)
{
	for (int i = 0; i < ACCEPTS_IN_TURN; i++) {
		struct address address = { 0 };
		socklen_t size = sizeof(address);
		int fd = accept4(listener->fd, &address.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

		if (fd < 0)
			return;
		admit(listener, fd, &address, now);
	}
}

static bool wants_input(const struct controller *controller)
{
	return !controller->ending && !pipeline_is_full(&controller->session.pipeline);
}

struct pollfd tcp_interest(const struct controller *controller)
{
	return (struct pollfd){ .fd = controller->fd,
				.events =
					(short)((wants_input(controller) ? POLLIN : 0) |
						(controller_unwritten(controller) ? POLLOUT : 0)) };
}

void tcp_deliver(struct controller *controller, struct bytes bytes, mono_time now)
{
	struct buf *input = &controller->input;
	struct cursor stream;
	enum gsmp_piece piece;
	struct bytes frame;

	buf_put(input, bytes.data, bytes.size);
	stream = cursor_over(input->data, input->size);
	while ((piece = gsmp_stream_next(&stream, &frame)) == GSMP_PIECE_WHOLE)
		controller_receive(controller, frame, now);
	buf_consume(input, input->size - stream.left);
	if (piece == GSMP_PIECE_CORRUPT)
		controller->ending = "it sent something that is not GSMP";
}

void tcp_read(struct controller *controller, mono_time now)
{
	static uint8_t bytes[READ_SIZE];
	ssize_t size;

	if (!wants_input(controller)) { /* so poll() has reported an error */
		controller->broken =
			controller->ending ? controller->ending : "the connection broke";
		return;
	}
	size = recv(controller->fd, bytes, sizeof(bytes), 0);
	if (size > 0)
		tcp_deliver(controller, (struct bytes){ bytes, (size_t)size }, now);
	else if (size == 0 || errno == ECONNRESET)
		controller->ending = "the controller closed the connection";
	else if (errno != EAGAIN && errno != EINTR)
		controller->broken = "the connection broke";
}

static size_t tcp_write(struct controller *controller, struct bytes output)
{
	ssize_t size = send(controller->fd, output.data, output.size, MSG_NOSIGNAL);

	if (size >= 0)
		return (size_t)size;
	if (errno != EAGAIN && errno != EINTR)
		controller->broken =
			controller->ending ? controller->ending : "the connection broke";
	return 0;
}

const struct medium tcp_medium = { .open = tcp_open, .read = tcp_accept, .write = tcp_write };
