/* The far end of a switch port's UDP link. */
#pragma once

#include "atm/cell.h"
#include "base/address.h"
#include "base/buf.h"
#include "base/clock.h"
#include "model/label.h"

enum { CABLE_BATCH = 64 };

struct cable {
	struct address local, remote;
	uint32_t rate;	     /* the port's, in cells/s */
	mono_time keepalive; /* the port expects a cell this often, or 0 */
	bool uni;

	int fd, signals;
	mono_time next_idle;
	uint64_t damaged; /* datagrams of a wrong size or with a wrong HEC */
};

struct cell {
	uint32_t header;
	uint8_t payload[CELL_PAYLOAD_SIZE];
};

enum cable_event { CABLE_TIMEOUT, CABLE_READY, CABLE_STOP };

/* Any number of senders may share an address with one receiver. Both last until the exit. */
bool cable_open_sender(struct cable *cable, struct error *error);
bool cable_open_receiver(struct cable *cable, struct error *error);

/* Sends whole cells, a datagram each. */
bool cable_send(struct cable *cable, const uint8_t *cells, size_t count, struct error *error);

/* Takes the cells that are waiting, but for idle and damaged ones. Returns their number. */
size_t cable_receive(struct cable *cable, struct cell cells[CABLE_BATCH]);

/*
 * Waits for a cell, for input on `other` unless that is -1, for the deadline or for a signal to
 * stop. Meanwhile it keeps the port's line up with idle cells.
 */
enum cable_event cable_wait(struct cable *cable, int other, mono_time deadline);
