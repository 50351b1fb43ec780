/* Moves a link's frames over TCP, Ethernet or cells in UDP. Nothing here blocks. */
#pragma once

#include "atm/aal5.h"
#include "base/packet.h"
#include "settings.h"

struct medium {
	const struct settings *settings;
	int fd;
	struct packet_socket packets; /* on Ethernet */
	struct aal5_receiver aal5;
	struct buf cells;  /* a queue of those not yet sent */
	struct buf stream; /* received by TCP, and not yet a whole frame */
};

/* A TCP connection is only begun. Call medium_close() whether or not this succeeds. */
bool medium_open(struct medium *medium, const struct settings *settings, struct error *error);
void medium_close(struct medium *medium);

/* Sends what it can of a link's `out`, and removes that. */
bool medium_send(struct medium *medium, struct buf *out, struct error *error);

static inline bool medium_has_unsent(const struct medium *medium, const struct buf *out)
{
	return out->size || medium->cells.size;
}

/* Adds frames that have arrived to a queue, as gsmp_queue_put() does. */
bool medium_receive(struct medium *medium, struct buf *frames, struct error *error);
