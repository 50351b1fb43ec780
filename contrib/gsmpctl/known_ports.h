/* What requests need to know of the switch's ports, asked for when it is first needed. */
#pragma once

#include "base/trie.h"
#include "controller.h"

/* Set `controller`, and zero the rest. */
struct known_ports {
	struct controller *controller;
	struct trie ports;
};

void known_ports_free(struct known_ports *known);

/*
 * Gives a request its port session numbers, unless the user has, and turns its nanoseconds into
 * the units of the port's Scaling Factor. Returns false if the controller has failed.
 */
bool known_ports_complete(struct known_ports *known, struct request *request);

/* Drops the session numbers that a response or an event may have made stale. */
void known_ports_notice(struct known_ports *known, const struct gsmp_message *message);
