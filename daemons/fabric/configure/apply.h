/* Brings the switch into line with a configuration: the same way at start and on a reload. */
#pragma once

#include "configure/cabling.h"
#include "transaction.h"

/*
 * Puts a configuration in force, whole or not at all. At start it is fabric->config itself, and no
 * port event is raised. On a reload the one that loses its place is the caller's to free.
 */
enum reason configure(struct transaction *transaction, struct config *config,
		      struct cabling *cabling);
