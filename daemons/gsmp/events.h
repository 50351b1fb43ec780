/* Event messages, and their flow control by the ports' Event Flags (RFC 2297 section 8). */
#pragma once

#include "server.h"

/* Asks the fabric to set a published event's flag, or leaves the event to events_catch_up(). */
void events_hear(struct server *server, const struct port_event *event);

/* Call it before fabric_heard(). What happened before a boot's first heartbeat is not sent. */
void events_hear_heartbeat(struct server *server, const struct switch_info *whole);

/* Takes a page of missed events from the database. True if it can take another at once. */
bool events_catch_up(struct server *server);

/* Handles the reply. If the flag was clear, each of the partition's controllers gets the event. */
void events_deliver(struct server *server, const struct reply *reply);
