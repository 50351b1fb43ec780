/* Commands that make, move and delete branches. */
#pragma once

#include "table.h"
#include "transaction.h"

command_handler add_branch, move_branch, delete_branch, delete_tree;

/*
 * Checks and adds one branch in the requester's name, or gives an existing one the service. With a
 * `cross_connect` of 0, the fabric chooses the index.
 */
enum reason connect_branch(struct transaction *transaction, struct label in, struct label out,
			   const struct service *service, uint32_t cross_connect);

/* Deletes a branch, whoever made it, with its audit row. */
void disconnect_branch(struct transaction *transaction, struct branch *branch);

/* The connection that the requester means by a label, if it may see it, or NULL. */
struct connection *connection_named(const struct transaction *transaction, struct label in);
