/* Commands on a port's status, line and rate (RFC 2297 section 5.1). */
#pragma once

#include "port.h"
#include "transaction.h"

command_handler bring_up, take_down, loop_back, reset_port, set_rate, set_line;
command_handler set_alias, set_link_traps, get_port, list_ports;

/* Stores a share's new state under an audit verb. */
void share_change(struct transaction *transaction, const char *action, const struct share *share,
		  const struct port_state *state);

/* Bring Up: a share becomes Available, with a new session number and no dynamic connection. */
void share_bring_up(struct transaction *transaction, const char *action, const struct share *share);

/* `silent` says that the keepalive took the line down, and may bring it up again. */
void port_change_line(struct transaction *transaction, struct port *port, enum line_status line,
		      bool silent);

/* A session number that differs from the old one. */
uint32_t next_session_number(uint32_t old);
