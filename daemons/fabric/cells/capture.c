#include "cells/capture.h"

#include "server.h"

/* Cells that arrive this close together share a notice, and so a timestamp. */
#define GRAIN (50 * MICROSECOND)

enum reason capture(struct transaction *transaction, const struct command *command)
{
	struct port *port = port_find(transaction->fabric, command->port);

	port->capture_until = transaction->now + CAPTURE_LEASE;
	transaction->result.count = (uint32_t)port->captured;
	return REASON_OK;
}

static void publish(struct fabric *fabric, struct port *port, bool sent, int64_t wall_ns,
		    struct bytes cells)
{
	struct notice notice = { NOTICE_CELLS,
				 .cells = { port->number, sent, port->captured, wall_ns, cells } };

	port->captured += cells.size / CELL_SIZE;
	server_publish(fabric->server, &notice);
}

static bool lease_holds(struct port *port, mono_time now)
{
	if (now > port->capture_until)
		port->capture_until = 0;
	return port->capture_until != 0;
}

void capture_received(struct fabric *fabric, struct port *port, const struct delivery *delivery)
{
	const struct arrival *next = delivery->arrivals, *end = next + delivery->count;
	struct buf cells = { 0 };

	while (next < end && lease_holds(port, delivery->now)) {
		mono_time first = next->time;

		for (cells.size = 0; next < end && next->time - first < GRAIN; next++)
			buf_put(&cells, next->cells, next->count * CELL_SIZE);
		publish(fabric, port, false, delivery->wall_ns - (delivery->now - first),
			(struct bytes){ cells.data, cells.size });
	}
	buf_free(&cells);
}

void capture_sent(struct fabric *fabric, struct port *port, const uint8_t *cells, size_t count)
{
	if (count && lease_holds(port, mono_now()))
		publish(fabric, port, true, wall_now_ns(),
			(struct bytes){ cells, count * CELL_SIZE });
}
