#include "cells/link.h"

#include <errno.h>
#include <linux/sock_diag.h>
#include <netinet/udp.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/alloc.h"

enum { SOCKET_BUFFER = 4 << 20 };

/* What the kernel says of a datagram, or of several of one size that it has joined. */
struct ancillary {
	size_t segment;
	int64_t wall_ns;
};

struct slot {
	_Alignas(CACHE_LINE) uint8_t control[2 * CACHE_LINE];
	uint8_t data[LINK_SLOT];
};

static struct slot slots[LINK_BATCH];
static struct iovec vectors[LINK_BATCH];
static struct mmsghdr messages[LINK_BATCH];

static void prepare_message(size_t i)
{
	vectors[i] = (struct iovec){ slots[i].data, LINK_SLOT };
	messages[i].msg_hdr = (struct msghdr){ .msg_iov = &vectors[i],
					       .msg_iovlen = 1,
					       .msg_control = slots[i].control,
					       .msg_controllen = sizeof(slots[i].control) };
}

static bool set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value)) == 0;
}

static int open_socket(const struct port_config *config)
{
	return socket(config->local.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static bool connect_socket(int fd, const struct port_config *config, struct error *error)
{
	if (connect(fd, &config->remote.any, address_size(&config->remote)) == 0)
		return true;
	return error_errno(error, "port %u: cannot send from %s to %s", config->number,
			   address_format(&config->local).text,
			   address_format(&config->remote).text);
}

bool link_can_connect(const struct port_config *config, struct error *error)
{
	struct address any_port = config->local;
	int fd = open_socket(config);
	bool can;

	any_port.v4.sin_port = 0; /* in the same place for IPv6 */
	if (fd >= 0 && bind(fd, &any_port.any, address_size(&any_port)) == 0)
		can = connect_socket(fd, config, error);
	else
		can = error_errno(error, "port %u: cannot use %s", config->number,
				  address_format(&config->local).text);
	if (fd >= 0)
		close(fd);
	return can;
}

bool link_connect(struct link *link, const struct port_config *config, struct error *error)
{
	set_option(link->fd, SOL_UDP, UDP_GRO, config->offload);
	link->segments =
		set_option(link->fd, SOL_UDP, UDP_SEGMENT, config->offload ? CELL_SIZE : 0) &&
		config->offload;
	return connect_socket(link->fd, config, error);
}

struct link *link_open(const struct port_config *config, struct error *error)
{
	struct link *link = xcalloc(1, sizeof(*link));

	for (size_t i = 0; i < LINK_BATCH; i++)
		prepare_message(i);
	link->fd = open_socket(config);
	link->local = config->local;
	if (link->fd < 0 || bind(link->fd, &link->local.any, address_size(&link->local)) != 0) {
		error_errno(error, "port %u: cannot listen on %s", config->number,
			    address_format(&link->local).text);
	} else if (link_connect(link, config, error)) {
		set_option(link->fd, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER);
		set_option(link->fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER);
		set_option(link->fd, SOL_SOCKET, SO_TIMESTAMPNS, true);
		return link;
	}
	link_close(link);
	return NULL;
}

void link_close(struct link *link)
{
	if (link->fd >= 0)
		close(link->fd);
	free(link);
}

static void read_ancillary(struct msghdr *message, struct ancillary *out)
{
	for (struct cmsghdr *c = CMSG_FIRSTHDR(message); c; c = CMSG_NXTHDR(message, c)) {
		struct timespec time;
		uint32_t number;

		if (c->cmsg_level == SOL_SOCKET && c->cmsg_type == SCM_TIMESTAMPNS) {
			memcpy(&time, CMSG_DATA(c), sizeof(time));
			out->wall_ns = time.tv_sec * SECOND + time.tv_nsec;
		} else if (c->cmsg_level == SOL_UDP && c->cmsg_type == UDP_GRO) {
			memcpy(&number, CMSG_DATA(c), sizeof(number));
			out->segment = number;
		}
	}
}

static void take_message(struct link *link, size_t i, struct delivery *delivery)
{
	size_t size = messages[i].msg_len;
	struct ancillary said = { size, delivery->wall_ns };
	size_t datagrams, cells;
	mono_time time;

	read_ancillary(&messages[i].msg_hdr, &said);
	messages[i].msg_hdr.msg_controllen = sizeof(slots[i].control);
	cells = said.segment == CELL_SIZE ? MIN(size, LINK_SLOT) / CELL_SIZE : 0;
	if (cells * CELL_SIZE != size || !size) {
		datagrams = size && said.segment ? (size + said.segment - 1) / said.segment : 1;
		delivery->bad_datagrams += datagrams - cells;
	}
	if (!cells)
		return;

	/* The kernel's stamp is by the wall clock, which may have stepped since. */
	time = delivery->now - MAX(delivery->wall_ns - said.wall_ns, 0);
	link->last_arrival = MAX(link->last_arrival, time);
	delivery->arrivals[delivery->count++] =
		(struct arrival){ slots[i].data, cells, link->last_arrival };
}

bool link_read(struct link *link, struct delivery *delivery)
{
	/* An error here tells of an earlier write to a peer that is not there. Carry on. */
	int count = recvmmsg(link->fd, messages, LINK_BATCH, MSG_TRUNC, NULL);

	delivery->wall_ns = wall_now_ns();
	delivery->now = mono_now();
	delivery->count = 0;
	delivery->bad_datagrams = 0;
	for (int i = 0; i < count; i++)
		take_message(link, (size_t)i, delivery);
	return count == LINK_BATCH;
}

uint32_t link_overflows(struct link *link)
{
	uint32_t memory[SK_MEMINFO_VARS] = { 0 }, before = link->dropped;
	socklen_t size = sizeof(memory);

	if (getsockopt(link->fd, SOL_SOCKET, SO_MEMINFO, memory, &size) == 0)
		link->dropped = memory[SK_MEMINFO_DROPS];
	return link->dropped - before;
}

static ssize_t write_singly(const struct link *link, const uint8_t *cells, size_t count)
{
	struct iovec each[LINK_BATCH];
	struct mmsghdr batch[LINK_BATCH];

	for (size_t i = 0; i < count; i++) {
		each[i] = (struct iovec){ (void *)(cells + i * CELL_SIZE), CELL_SIZE };
		batch[i] = (struct mmsghdr){ .msg_hdr = { .msg_iov = &each[i], .msg_iovlen = 1 } };
	}
	return sendmmsg(link->fd, batch, (unsigned int)count, 0);
}

static ssize_t write_some(struct link *link, const uint8_t *cells, size_t count)
{
	if (!link->segments)
		return write_singly(link, cells, count);
	if (send(link->fd, cells, count * CELL_SIZE, 0) >= 0)
		return (ssize_t)count;
	if (errno != EIO && errno != EINVAL)
		return -1;
	link->segments = false; /* this route's device cannot segment */
	set_option(link->fd, SOL_UDP, UDP_SEGMENT, 0);
	return write_singly(link, cells, count);
}

size_t link_write(struct link *link, const uint8_t *cells, size_t count)
{
	size_t done = 0;
	bool retried = false;

	while (done < count) {
		ssize_t sent = write_some(link, cells + done * CELL_SIZE, count - done);

		/* ECONNREFUSED is news of an earlier datagram, and cancels this one. */
		if (sent <= 0 && (retried || errno != ECONNREFUSED))
			break;
		retried = sent <= 0;
		done += (size_t)MAX(sent, 0);
	}
	return done;
}
