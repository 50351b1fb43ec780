/* The AgentX session. The master need not be running: the subagent joins it when it comes. */
#pragma once

#include "config/config.h"
#include "table.h"

void master_open(const struct snmp_config *config);
void master_close(void);

/* Registers these ports' rows of the shared tables, and withdraws any others. */
void master_offer_ports(const struct port_state *ports, size_t count);

/* Differs for each session with the master, and is 0 without one. */
unsigned int master_session(void);

/* Whether the master has turned a registration down, and why. */
bool master_refused(struct error *error);

/* Serves the master until something happens or the deadline comes. True if either is readable. */
bool master_serve(const int fds[2], mono_time deadline);
