#include "medium.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

enum { READ_SIZE = 65536, RECEIVE_BUFFER = 4 << 20, DATAGRAMS_AT_ONCE = 4096 };

static bool would_block(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static bool unreachable(const struct medium *medium, struct error *error)
{
	return error_errno(error, "cannot reach the switch at %s", medium->settings->place);
}

static bool open_socket(struct medium *medium, int type, struct error *error)
{
	const struct address *local = &medium->settings->local, *remote = &medium->settings->remote;
	int on = 1, size = RECEIVE_BUFFER;

	medium->fd = socket(remote->any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (medium->fd < 0)
		return unreachable(medium, error);
	if (type == SOCK_STREAM)
		setsockopt(medium->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	else
		setsockopt(medium->fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	if (address_is_set(local) && bind(medium->fd, &local->any, address_size(local)) != 0)
		return error_errno(error, "cannot use the address %s", address_format(local).text);
	if (connect(medium->fd, &remote->any, address_size(remote)) != 0 && errno != EINPROGRESS)
		return unreachable(medium, error);
	return true;
}

static bool open_tcp(struct medium *medium, struct error *error)
{
	return open_socket(medium, SOCK_STREAM, error);
}

static bool send_tcp(struct medium *medium, struct buf *out, struct error *error)
{
	ssize_t sent = send(medium->fd, out->data, out->size, MSG_NOSIGNAL);

	if (sent < 0)
		return would_block() || unreachable(medium, error);
	buf_consume(out, (size_t)sent);
	return true;
}

static bool receive_tcp(struct medium *medium, struct buf *frames, struct error *error)
{
	struct buf *stream = &medium->stream;
	enum gsmp_piece piece;
	struct cursor cursor;
	struct bytes frame;
	ssize_t got;

	buf_reserve(stream, READ_SIZE);
	got = recv(medium->fd, stream->data + stream->size, READ_SIZE, 0);
	if (got < 0)
		return would_block() || unreachable(medium, error);
	if (!got)
		return error_set(error, "the switch at %s closed the connection",
				 medium->settings->place);
	stream->size += (size_t)got;
	cursor = cursor_over(stream->data, stream->size);
	while ((piece = gsmp_stream_next(&cursor, &frame)) == GSMP_PIECE_WHOLE)
		gsmp_queue_put(frames, frame);
	buf_consume(stream, stream->size - cursor.left);
	return piece == GSMP_PIECE_PARTIAL ||
	       error_set(error, "%s does not speak GSMP", medium->settings->place);
}

/* A far end that is not up yet is no failure: the adjacency protocol tries again. */
static bool tolerate(struct medium *medium, struct error *error)
{
	return errno == ECONNREFUSED || would_block() || unreachable(medium, error);
}

/* Sends a queue of datagrams for as long as the socket takes them. */
static bool send_datagrams(struct medium *medium, struct buf *queue, struct error *error)
{
	struct cursor cursor = cursor_over(queue->data, queue->size);
	size_t left = cursor.left;
	struct bytes datagram;
	bool good = true;

	while (gsmp_queue_next(&cursor, &datagram)) {
		if (send(medium->fd, datagram.data, datagram.size, 0) < 0) {
			good = tolerate(medium, error);
			break;
		}
		left = cursor.left;
	}
	buf_consume(queue, queue->size - left);
	return good;
}

static bool open_ethernet(struct medium *medium, struct error *error)
{
	bool opened = packet_open(&medium->packets, medium->settings->place, GSMP_ETHERTYPE, error);

	medium->fd = medium->packets.fd;
	return opened;
}

static bool receive_ethernet(struct medium *medium, struct buf *frames, UNUSED struct error *error)
{
	uint8_t frame[GSMP_MAX_FRAME];

	for (size_t i = 0; i < DATAGRAMS_AT_ONCE; i++) {
		size_t size = packet_receive(&medium->packets, frame, sizeof(frame));

		if (!size)
			break;
		gsmp_queue_put(frames, (struct bytes){ frame, size });
	}
	return true;
}

static bool open_atm(struct medium *medium, struct error *error)
{
	medium->aal5.limit = MAX_CONTROL_FRAME;
	return open_socket(medium, SOCK_DGRAM, error);
}

static uint32_t control_header(const struct medium *medium)
{
	return header_make(medium->settings->vpi, medium->settings->vci);
}

static bool send_atm(struct medium *medium, struct buf *out, struct error *error)
{
	struct cursor frames = cursor_over(out->data, out->size);
	struct buf cells = { 0 };
	struct bytes frame;

	while (gsmp_queue_next(&frames, &frame))
		aal5_segment(&cells, control_header(medium), frame.data, frame.size);
	for (size_t at = 0; at < cells.size; at += CELL_SIZE)
		gsmp_queue_put(&medium->cells, (struct bytes){ cells.data + at, CELL_SIZE });
	buf_free(&cells);
	out->size = 0;
	return send_datagrams(medium, &medium->cells, error);
}

static bool receive_atm(struct medium *medium, struct buf *frames, struct error *error)
{
	const struct buf *frame = &medium->aal5.frame;
	uint8_t cell[CELL_SIZE];

	for (size_t i = 0; i < DATAGRAMS_AT_ONCE; i++) {
		ssize_t size = recv(medium->fd, cell, sizeof(cell), MSG_TRUNC);

		if (size < 0)
			return tolerate(medium, error);
		if (size == CELL_SIZE && cell_hec_is_right(cell) &&
		    (cell_header(cell) & (HEADER_VPI | HEADER_VCI)) == control_header(medium) &&
		    aal5_receive(&medium->aal5, cell_header(cell), cell + CELL_HEADER_SIZE) ==
			    AAL5_FRAME)
			gsmp_queue_put(frames, (struct bytes){ frame->data, frame->size });
	}
	return true;
}

static const struct {
	bool (*open)(struct medium *medium, struct error *error);
	bool (*send)(struct medium *medium, struct buf *out, struct error *error);
	bool (*receive)(struct medium *medium, struct buf *frames, struct error *error);
} kinds[] = {
	[ENCAPSULATION_TCP] = { open_tcp, send_tcp, receive_tcp },
	[ENCAPSULATION_ETHERNET] = { open_ethernet, send_datagrams, receive_ethernet },
	[ENCAPSULATION_ATM] = { open_atm, send_atm, receive_atm },
};

bool medium_open(struct medium *medium, const struct settings *settings, struct error *error)
{
	*medium = (struct medium){ .settings = settings, .fd = -1 };
	return kinds[settings->encapsulation].open(medium, error);
}

void medium_close(struct medium *medium)
{
	if (medium->fd >= 0)
		close(medium->fd);
	buf_free(&medium->aal5.frame);
	buf_free(&medium->cells);
	buf_free(&medium->stream);
}

bool medium_send(struct medium *medium, struct buf *out, struct error *error)
{
	return !medium_has_unsent(medium, out) ||
	       kinds[medium->settings->encapsulation].send(medium, out, error);
}

bool medium_receive(struct medium *medium, struct buf *frames, struct error *error)
{
	return kinds[medium->settings->encapsulation].receive(medium, frames, error);
}
