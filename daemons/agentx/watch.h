/* Turns what happens in the switch into notifications. */
#pragma once

#include "bus/message.h"

void watch_notice(const struct notice *notice);

/* All the ports as they are now, in order. A port that is new here is not announced. */
void watch_ports(const struct port_state *ports, size_t count);
