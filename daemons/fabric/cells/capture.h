/*
 * Publishes a port's cells while someone holds a lease on them. The bus drops what a slow
 * subscriber has no room for, so a capture never holds up the switch.
 */
#pragma once

#include "port.h"
#include "transaction.h"

/* Its result's `count` is the low half of the next cell's sequence number. */
command_handler capture;

/* Call these while port->capture_until is set. */
void capture_received(struct fabric *fabric, struct port *port, const struct delivery *delivery);
void capture_sent(struct fabric *fabric, struct port *port, const uint8_t *cells, size_t count);
