/* The cell path: check, look up, police, relabel, and copy to each branch. It takes no lock. */
#pragma once

#include "port.h"

/* Forwards one read from a port's link. Returns true if there may be more. */
bool forward_arrivals(struct fabric *fabric, struct port *port);

/* Forwards the cells that ports in internal loopback have sent to themselves. */
void forward_looped(struct fabric *fabric, mono_time now);
