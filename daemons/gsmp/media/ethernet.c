/*
 * GSMP over Ethernet (RFC 2297 section 2.2). Each controller on the segment has a link of its own,
 * found by the source address of its frames.
 */
#include <errno.h>
#include <sys/socket.h>

#include "controller.h"

enum { FRAMES_IN_TURN = 256, BYTES_A_SECOND = 100000000 / 8 };

static bool ethernet_open(struct listener *listener, struct error *error)
{
	if (!packet_open(&listener->packets, listener->config->ethernet, GSMP_ETHERTYPE, error))
		return false;
	listener->fd = listener->packets.fd;
	listener->name = listener->packets.address;
	listener->port = listener->packets.ifindex;
	return true;
}

/* The link that has this peer, or else one that has none. */
static struct controller *find_link(struct listener *listener, uint64_t source)
{
	struct controller *searching = NULL;

	LIST_FOR_EACH (node, &listener->server->controllers) {
		struct controller *controller = controller_at(node);

		if (controller->listener != listener)
			continue;
		if (controller->link.adjacency.state == GSMP_SYNSENT)
			searching = controller;
		else if (controller->link.adjacency.peer.name == source)
			return controller;
	}
	return searching;
}

void ethernet_deliver(struct listener *listener, struct bytes frame, mono_time now)
{
	struct controller *controller = find_link(listener, gsmp_ethernet_source(frame));

	if (!listener->server->online)
		return;
	if (!controller) {
		/* The newcomer has spoken first, so the others are spared a broadcast SYN. */
		controller = controller_add(listener);
		gsmp_adjacency_reset(&controller->link.adjacency, "it has started", now);
	}
	controller_receive(controller, frame, now);
}

static void ethernet_read(struct listener *listener, mono_time now)
{
	uint8_t frame[GSMP_MAX_FRAME];

	for (int i = 0; i < FRAMES_IN_TURN; i++) {
		size_t size = packet_receive(&listener->packets, frame, sizeof(frame));

		if (!size)
			return;
		ethernet_deliver(listener, (struct bytes){ frame, size }, now);
	}
}

/* A frame is lost, as on the wire, if the interface is down. */
static size_t ethernet_write(struct controller *controller, struct bytes output)
{
	struct cursor queue = cursor_over(output.data, output.size);
	struct bytes frame;
	size_t done = 0;

	while (done < BURST_BYTES && gsmp_queue_next(&queue, &frame)) {
		if (send(controller->listener->fd, frame.data, frame.size, 0) < 0 &&
		    errno == EAGAIN)
			break;
		done = output.size - queue.left;
	}
	return done;
}

static uint64_t ethernet_pace(UNUSED const struct listener *listener)
{
	return BYTES_A_SECOND;
}

const struct medium ethernet_medium = {
	.open = ethernet_open,
	.read = ethernet_read,
	.write = ethernet_write,
	.pace = ethernet_pace,
};
