/*
 * One end of a GSMP link: an encapsulation with an adjacency on it. The owner moves the bytes.
 *
 * A frame is what the medium carries: on TCP a bare message, on Ethernet everything from the
 * destination address on, and on ATM the AAL5 payload from its LLC header on.
 */
#pragma once

#include "base/cursor.h"
#include "config/config.h"
#include "gsmp/adjacency.h"

enum { GSMP_MAX_FRAME = 1514 };

/* Fill in the first three, as adjacency.h says for the third. buf_free() `out` at the end. */
struct gsmp_link {
	enum encapsulation encapsulation;
	uint64_t far_end; /* on Ethernet, the one address to talk to; 0 to broadcast for anyone */
	struct gsmp_adjacency adjacency; /* on Ethernet, its name must be the interface's address */

	/* For the owner to send and consume: on TCP the byte stream, else a queue of frames. */
	struct buf out;
	uint64_t sent, received; /* messages of every kind, for the owner to read and clear */
};

enum gsmp_piece { GSMP_PIECE_WHOLE, GSMP_PIECE_PARTIAL, GSMP_PIECE_CORRUPT };

/*
 * Takes the next frame from a TCP stream in RFC 3293's framing. The cursor moves only past a whole
 * one. After a corrupt one the stream is of no further use.
 */
enum gsmp_piece gsmp_stream_next(struct cursor *stream, struct bytes *frame);

/* A queue of frames or messages in a buffer. The second returns false at its end. */
void gsmp_queue_put(struct buf *queue, struct bytes frame);
bool gsmp_queue_next(struct cursor *queue, struct bytes *frame);

/* The source address of an Ethernet frame, or 0. */
uint64_t gsmp_ethernet_source(struct bytes frame);

/* Starts or restarts the adjacency protocol; stops it; runs its timers. */
void gsmp_link_reset(struct gsmp_link *link, const char *why, mono_time now);
void gsmp_link_stop(struct gsmp_link *link, const char *why);
void gsmp_link_tick(struct gsmp_link *link, mono_time now);

/*
 * Handles a frame. Returns true, with the message inside it, if that is for the owner: it passed
 * the encapsulation's checks, it is not the adjacency protocol's, and the link is synchronised.
 */
bool gsmp_link_receive(struct gsmp_link *link, struct bytes frame, mono_time now,
		       struct bytes *message);

/* Queues an encoded message. The link must be synchronised. */
void gsmp_link_send(struct gsmp_link *link, struct bytes message);

/* The longest message, in the agreed dialect. */
size_t gsmp_link_mtu(const struct gsmp_link *link);

static inline bool gsmp_link_is_up(const struct gsmp_link *link)
{
	return link->adjacency.state == GSMP_ESTAB;
}

static inline mono_time gsmp_link_deadline(const struct gsmp_link *link)
{
	return gsmp_adjacency_deadline(&link->adjacency);
}
