#include "gsmp/link.h"

#include <string.h>

#define BROADCAST UINT64_C(0xffffffffffff)
#define LLC_SNAP UINT64_C(0xaaaa03000000880c)

enum {
	MAC_SIZE = 6,
	LLC_SNAP_SIZE = 8,
	INSTANCES_SIZE = 8,
	ETHERNET_HEADER_SIZE = 14,
	ETHERNET_MIN_DATA = 46,
	ETHERNET_MAX_DATA = 1500,
};

void gsmp_queue_put(struct buf *queue, struct bytes frame)
{
	buf_put_number(queue, frame.size, 2);
	buf_put(queue, frame.data, frame.size);
}

bool gsmp_queue_next(struct cursor *queue, struct bytes *frame)
{
	if (!queue->left)
		return false;
	frame->size = cursor_u16(queue);
	frame->data = cursor_take(queue, frame->size);
	return !queue->failed;
}

enum gsmp_piece gsmp_stream_next(struct cursor *stream, struct bytes *frame)
{
	struct cursor rest = *stream;

	if (cursor_u16(&rest) != GSMP_ETHERTYPE && !rest.failed)
		return GSMP_PIECE_CORRUPT;
	frame->size = cursor_u16(&rest);
	if (!rest.failed && (frame->size < GSMP_MIN_MESSAGE || frame->size > GSMP_MAX_MESSAGE))
		return GSMP_PIECE_CORRUPT;
	frame->data = cursor_take(&rest, frame->size);
	if (rest.failed)
		return GSMP_PIECE_PARTIAL;
	*stream = rest;
	return GSMP_PIECE_WHOLE;
}

uint64_t gsmp_ethernet_source(struct bytes frame)
{
	struct cursor cursor = cursor_over(frame.data, frame.size);

	cursor_take(&cursor, MAC_SIZE);
	return cursor_number(&cursor, MAC_SIZE);
}

static bool is_hello(struct bytes message)
{
	return message.data[1] == GSMP_ADJACENCY;
}

static void put_ethernet(struct gsmp_link *link, struct bytes message, uint64_t destination)
{
	const struct gsmp_adjacency *adjacency = &link->adjacency;
	size_t data = message.size + (is_hello(message) ? 0 : INSTANCES_SIZE);
	size_t pad = data < ETHERNET_MIN_DATA ? ETHERNET_MIN_DATA - data : 0;
	struct buf *out = &link->out;

	buf_put_number(out, ETHERNET_HEADER_SIZE + data + pad, 2);
	buf_put_number(out, destination, MAC_SIZE);
	buf_put_number(out, adjacency->self.name, MAC_SIZE);
	buf_put_number(out, GSMP_ETHERTYPE, 2);
	buf_put(out, message.data, message.size);
	if (!is_hello(message)) {
		buf_put_number(out, adjacency->self.instance, 4);
		buf_put_number(out, adjacency->peer.instance, 4);
	}
	buf_put_zeros(out, pad);
}

static void put_frame(struct gsmp_link *link, struct bytes message, uint64_t destination)
{
	link->sent++;
	switch (link->encapsulation) {
	case ENCAPSULATION_TCP:
		buf_put_number(&link->out, GSMP_ETHERTYPE, 2);
		gsmp_queue_put(&link->out, message);
		break;
	case ENCAPSULATION_ETHERNET:
		put_ethernet(link, message, destination);
		break;
	case ENCAPSULATION_ATM:
		buf_put_number(&link->out, LLC_SNAP_SIZE + message.size, 2);
		buf_put_number(&link->out, LLC_SNAP, LLC_SNAP_SIZE);
		buf_put(&link->out, message.data, message.size);
		break;
	}
}

/* On Ethernet, names are addresses. Only a SYN has no receiver. */
static void put_hello(struct gsmp_link *link, struct gsmp_hello hello)
{
	uint64_t anyone = link->far_end ? link->far_end : BROADCAST;
	uint8_t bytes[GSMP_HELLO_SIZE];

	if (!hello.code)
		return;
	gsmp_hello_encode(&hello, bytes);
	put_frame(link, (struct bytes){ bytes, sizeof(bytes) },
		  hello.code == GSMP_SYN ? anyone : hello.receiver.name);
}

void gsmp_link_send(struct gsmp_link *link, struct bytes message)
{
	message.size = MIN(message.size, gsmp_link_mtu(link));
	put_frame(link, message, link->adjacency.peer.name);
}

size_t gsmp_link_mtu(const struct gsmp_link *link)
{
	size_t mtu = link->adjacency.dialect->mtu;

	if (link->encapsulation == ENCAPSULATION_ETHERNET)
		return MIN(mtu, ETHERNET_MAX_DATA - INSTANCES_SIZE);
	return mtu;
}

void gsmp_link_reset(struct gsmp_link *link, const char *why, mono_time now)
{
	put_hello(link, gsmp_adjacency_reset(&link->adjacency, why, now));
}

void gsmp_link_stop(struct gsmp_link *link, const char *why)
{
	put_hello(link, gsmp_adjacency_stop(&link->adjacency, why));
}

void gsmp_link_tick(struct gsmp_link *link, mono_time now)
{
	put_hello(link, gsmp_adjacency_tick(&link->adjacency, now));
}

/* Takes off the encapsulation's header. Only Ethernet has a source. */
static bool unwrap(const struct gsmp_link *link, struct bytes frame, struct bytes *message,
		   uint64_t *source)
{
	struct cursor cursor = cursor_over(frame.data, frame.size);
	bool ours = true;

	if (link->encapsulation == ENCAPSULATION_ATM) {
		ours = cursor_number(&cursor, LLC_SNAP_SIZE) == LLC_SNAP;
	} else if (link->encapsulation == ENCAPSULATION_ETHERNET) {
		uint64_t destination = cursor_number(&cursor, MAC_SIZE);

		*source = cursor_number(&cursor, MAC_SIZE);
		ours = cursor_u16(&cursor) == GSMP_ETHERTYPE &&
		       (destination == link->adjacency.self.name || destination == BROADCAST) &&
		       (!link->far_end || *source == link->far_end);
	}
	*message = (struct bytes){ cursor.at, cursor.left };
	return ours && cursor.left >= GSMP_MIN_MESSAGE && cursor.left <= GSMP_MAX_MESSAGE;
}

/*
 * Section 2.2: the instance numbers follow the message, and in a short frame padding follows them.
 * We know what they must be, so finding them also ends a message whose type we do not know.
 */
static bool strip_instances(const struct gsmp_adjacency *adjacency, struct bytes *message)
{
	bool padded = message->size <= ETHERNET_MIN_DATA;
	uint8_t expected[INSTANCES_SIZE];

	store_number(expected, (uint64_t)adjacency->peer.instance << 32 | adjacency->self.instance,
		     INSTANCES_SIZE);
	for (size_t size = message->size - INSTANCES_SIZE; size >= GSMP_MIN_MESSAGE; size--) {
		if (memcmp(message->data + size, expected, INSTANCES_SIZE) == 0) {
			message->size = size;
			return true;
		}
		if (!padded)
			break;
	}
	return false;
}

static void receive_hello(struct gsmp_link *link, struct bytes message, uint64_t source,
			  mono_time now)
{
	struct gsmp_hello hello;

	if (!gsmp_hello_decode(link->adjacency.highest, message, &hello))
		return;
	/* Section 10.1. An RSTACK's Sender Name is only an echo. */
	if (link->encapsulation == ENCAPSULATION_ETHERNET && hello.code != GSMP_RSTACK &&
	    hello.sender.name != source)
		return;
	link->received++;
	put_hello(link, gsmp_adjacency_receive(&link->adjacency, &hello, now));
}

bool gsmp_link_receive(struct gsmp_link *link, struct bytes frame, mono_time now,
		       struct bytes *message)
{
	struct gsmp_adjacency *adjacency = &link->adjacency;
	uint64_t source = 0;

	if (!unwrap(link, frame, message, &source))
		return false;
	if (is_hello(*message)) {
		receive_hello(link, *message, source, now);
		return false;
	}
	if (link->encapsulation == ENCAPSULATION_ETHERNET && gsmp_link_is_up(link) &&
	    (source != adjacency->peer.name || !strip_instances(adjacency, message)))
		return false;
	link->received++;
	put_hello(link, gsmp_adjacency_traffic(adjacency, now));
	return gsmp_link_is_up(link);
}
