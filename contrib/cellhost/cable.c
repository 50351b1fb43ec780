#include "cable.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "base/signals.h"
#include "base/text.h"

enum { RECEIVE_BUFFER = 8 << 20, DISCARD_PORT = 9 };

static bool cable_open(struct cable *cable, const struct address *peer, struct error *error)
{
	int on = 1, size = RECEIVE_BUFFER;

	cable->signals = signals_open_stops();
	cable->fd = socket(cable->local.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (cable->fd < 0 || setsockopt(cable->fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    setsockopt(cable->fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size)) ||
	    bind(cable->fd, &cable->local.any, address_size(&cable->local)))
		return error_errno(error, "cannot use %s", address_format(&cable->local).text);
	if (connect(cable->fd, &peer->any, address_size(peer)))
		return error_errno(error, "cannot reach %s", address_format(&cable->remote).text);
	return true;
}

/*
 * Connected to another port than the switch's, the socket takes none of the cells that are meant
 * for a receiver. The host is the switch's, since that picks the source for a wildcard address.
 */
bool cable_open_sender(struct cable *cable, struct error *error)
{
	struct address peer = cable->remote;
	uint16_t other = htons(DISCARD_PORT + (address_port(&peer) == DISCARD_PORT));

	if (peer.any.sa_family == AF_INET6)
		peer.v6.sin6_port = other;
	else
		peer.v4.sin_port = other;
	return cable_open(cable, &peer, error);
}

/* A second receiver would silently take the first one's cells, so each claims a name. */
bool cable_open_receiver(struct cable *cable, struct error *error)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	struct address_text local = address_format(&cable->local);
	int claim = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	text_append(name.sun_path + 1, sizeof(name.sun_path) - 1, "cellhost %s", local.text);
	if (claim >= 0 && bind(claim, (struct sockaddr *)&name, sizeof(name)) &&
	    errno == EADDRINUSE)
		return error_set(error, "another cellhost is already receiving on %s", local.text);
	return cable_open(cable, &cable->remote, error);
}

static struct mmsghdr datagram(struct iovec *vector, const uint8_t *cell)
{
	*vector = (struct iovec){ (void *)cell, CELL_SIZE };
	return (struct mmsghdr){ .msg_hdr = { .msg_iov = vector, .msg_iovlen = 1 } };
}

bool cable_send(struct cable *cable, const uint8_t *cells, size_t count, struct error *error)
{
	struct mmsghdr messages[CABLE_BATCH];
	struct iovec vectors[CABLE_BATCH];

	while (count) {
		unsigned int batch = (unsigned int)MIN(count, CABLE_BATCH);
		int sent;

		for (size_t i = 0; i < batch; i++) {
			messages[i] = datagram(&vectors[i], cells + i * CELL_SIZE);
			messages[i].msg_hdr.msg_name = &cable->remote;
			messages[i].msg_hdr.msg_namelen = address_size(&cable->remote);
		}
		sent = sendmmsg(cable->fd, messages, batch, 0);
		if (sent < 0 && errno == ECONNREFUSED)
			continue; /* an earlier cell found the switch away; it may be back */
		if (sent < 0)
			return error_errno(error, "cannot send to %s",
					   address_format(&cable->remote).text);
		cells += (size_t)sent * CELL_SIZE;
		count -= (size_t)sent;
	}
	return true;
}

size_t cable_receive(struct cable *cable, struct cell cells[CABLE_BATCH])
{
	uint8_t wire[CABLE_BATCH][CELL_SIZE];
	struct mmsghdr messages[CABLE_BATCH];
	struct iovec vectors[CABLE_BATCH];
	size_t count = 0;
	int got;

	for (size_t i = 0; i < CABLE_BATCH; i++)
		messages[i] = datagram(&vectors[i], wire[i]);
	got = recvmmsg(cable->fd, messages, CABLE_BATCH, MSG_DONTWAIT | MSG_TRUNC, NULL);
	for (int i = 0; i < got; i++) {
		if (messages[i].msg_len != CELL_SIZE || !cell_hec_is_right(wire[i])) {
			cable->damaged++;
			continue;
		}
		cells[count].header = cell_header(wire[i]) & ~(cable->uni ? HEADER_GFC : 0);
		memcpy(cells[count].payload, wire[i] + CELL_HEADER_SIZE, CELL_PAYLOAD_SIZE);
		count += !header_is_idle(cells[count].header);
	}
	return count;
}

/* Returns when the next idle cell is due. */
static mono_time keep_alive(struct cable *cable, mono_time now)
{
	uint8_t idle[CELL_SIZE];
	struct error ignored;

	if (!cable->keepalive)
		return NEVER;
	if (now >= cable->next_idle) {
		cell_make_idle(idle);
		cable_send(cable, idle, 1, &ignored);
		cable->next_idle = now + cable->keepalive;
	}
	return cable->next_idle;
}

enum cable_event cable_wait(struct cable *cable, int other, mono_time deadline)
{
	struct pollfd fds[] = { { cable->signals, POLLIN, 0 },
				{ cable->fd, POLLIN, 0 },
				{ other, POLLIN, 0 } };

	do {
		mono_time now = mono_now(), idle = keep_alive(cable, now);
		mono_time span = MAX(MIN(deadline, idle) - now, 0);
		struct timespec timeout = { span / SECOND, span % SECOND };

		if (ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL) <= 0)
			continue;
		if (fds[0].revents && signals_next(cable->signals))
			return CABLE_STOP;
		if (fds[1].revents || fds[2].revents)
			return CABLE_READY;
	} while (mono_now() < deadline);
	return CABLE_TIMEOUT;
}
