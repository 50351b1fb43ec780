/* Cells on their way out: each port gathers a batch, and the engine says what may join it when. */
#pragma once

#include "port.h"

/* Sends a port's batch to its link, or back to its input. */
void transmit_flush(struct fabric *fabric, struct port *port);

/* Moves the cells that the engine lets go by that time into the batch. */
void transmit_drain(struct fabric *fabric, struct port *port, mono_time time);

/* Drains and flushes every port that has cells. Arrivals are unread from a time, or NEVER. */
void transmit_due(struct fabric *fabric, mono_time now, mono_time unread);

/* When that is next needed, or NEVER. */
mono_time transmit_deadline(const struct fabric *fabric);

/* Must follow whatever gives a port a cell. */
static inline void transmit_wake(struct fabric *fabric, struct port *port)
{
	if (list_is_empty(&port->busy))
		list_append(&fabric->busy_ports, &port->busy);
}

static inline void transmit_cell(struct fabric *fabric, struct port *port, uint32_t header,
				 const uint8_t *payload)
{
	uint8_t *cell = port->batch[port->batched];

	cell_set_header(cell, header);
	memcpy(cell + CELL_HEADER_SIZE, payload, CELL_PAYLOAD_SIZE);
	if (++port->batched == LINK_BATCH)
		transmit_flush(fabric, port);
}
