/* Port events, their sequence numbers and their flags (RFC 2297 section 8). */
#pragma once

#include "port.h"
#include "transaction.h"

command_handler reset_event_flags, claim_event;

void event_raise(struct transaction *transaction, struct share *share, enum port_event_type type);

/* Counts a cell with an unknown label. A flood of them becomes one event row each second. */
void event_note_stray(struct fabric *fabric, struct share *share, uint32_t header);

/* Records the strays that are due, or with `all` every one. Returns when more will be due. */
mono_time event_record_strays(struct transaction *transaction, struct share *share, bool all);

void event_install(struct fabric *fabric, const struct port_event *before,
		   const struct port_event *after);
