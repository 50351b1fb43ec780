/* Commands that make and move branches. */
#pragma once

#include "table.h"
#include "transaction.h"

command_handler add_branch, move_branch;

/*
 * Checks and adds one branch in the requester's name, or gives an existing one the service. With a
 * `cross_connect` of 0, the fabric chooses the index.
 */
enum reason connect_branch(struct transaction *transaction, struct label in, struct label out,
			   const struct service *service, uint32_t cross_connect);
