/* Event messages, and their flow control by the ports' Event Flags (RFC 2297 section 8). */
#pragma once

#include "server.h"

/* Asks the fabric to set the event's flag, if there is a controller to send the event to. */
void events_claim(struct server *server, const struct port_event *event);

/* Handles the reply. If the flag was clear, each of the partition's controllers gets the event. */
void events_deliver(struct server *server, const struct reply *reply);
