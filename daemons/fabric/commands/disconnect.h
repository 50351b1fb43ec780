/* Commands that delete branches. */
#pragma once

#include "table.h"
#include "transaction.h"

command_handler delete_branch, delete_tree, delete_all, clear_partition;

/* Deletes a branch, whoever made it, with its audit row. */
void disconnect_branch(struct transaction *transaction, struct branch *branch);

/* Deletes a branch if the requester may. One that a manager made takes its cross-connect along. */
enum reason disconnect_if_allowed(struct transaction *transaction, struct branch *branch);

/* Deletes a share's dynamic branches that arrive at it, or that leave by it. */
void disconnect_dynamic(struct transaction *transaction, const struct share *share, enum side side);

/* Deletes every branch that arrives at a port or leaves by it. */
void disconnect_port(struct transaction *transaction, uint32_t port);

/* The connection that the requester means by a label, if it may see it, or NULL. */
struct connection *connection_named(const struct transaction *transaction, struct label in);
