/* The input labels that controllers may use (RFC 2297 section 5.2). */
#pragma once

#include "port.h"
#include "transaction.h"

command_handler set_label_range, get_label_range, list_ranges;

/* Returns a port to its default range. */
void ranges_reset(struct transaction *transaction, const struct port *port);
