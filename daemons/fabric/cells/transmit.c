#include "cells/transmit.h"

#include "cells/capture.h"
#include "qos/outlet.h"

/* A connection can lead a looped port back to itself, so what goes round must be bounded. */
enum { LOOP_BYTES = 8192 * CELL_SIZE };

void transmit_flush(struct fabric *fabric, struct port *port)
{
	size_t count = port->batched, sent = 0;

	if (!count)
		return;
	port->batched = 0;
	if (port->hears) {
		sent = link_write(port->link, port->batch[0], count);
	} else if (port->loops) {
		sent = MIN(count, (LOOP_BYTES - port->looped.size) / CELL_SIZE);
		buf_put(&port->looped, port->batch, sent * CELL_SIZE);
	}
	port->shares[0]->input.out_discards += count - sent;
	if (port->capture_until)
		capture_sent(fabric, port, port->batch[0], sent);
}

void transmit_drain(struct fabric *fabric, struct port *port, mono_time time)
{
	for (;;) {
		port->batched += outlet_drain(port->output, time, port->batch[port->batched],
					      LINK_BATCH - port->batched);
		if (port->batched < LINK_BATCH)
			return;
		transmit_flush(fabric, port);
	}
}

void transmit_due(struct fabric *fabric, mono_time now, mono_time unread)
{
	shapers_release(&fabric->shapers, MIN(now, unread));
	LIST_FOR_EACH (link, &fabric->busy_ports) {
		struct port *port = CONTAINER_OF(link, struct port, busy);

		if (outlet_is_busy(port->output))
			transmit_drain(fabric, port, outlet_replay_time(port->output, now, unread));
		transmit_flush(fabric, port);
		if (!outlet_is_busy(port->output) && !port->looped.size)
			list_remove(link);
	}
}

mono_time transmit_deadline(const struct fabric *fabric)
{
	mono_time deadline = shapers_deadline(&fabric->shapers);

	LIST_FOR_EACH (link, &fabric->busy_ports) {
		const struct port *port = CONTAINER_OF(link, struct port, busy);

		deadline = MIN(deadline, port->looped.size ? 0 : outlet_deadline(port->output));
	}
	return deadline;
}
