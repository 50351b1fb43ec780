#include "commands/disconnect.h"

#include "provision/provision.h"

struct connection *connection_named(const struct transaction *transaction, struct label in)
{
	struct connection *connection = connection_find(transaction->fabric, in);

	if (!connection && transaction_is_gsmp(transaction)) {
		in.path = true;
		connection = connection_find(transaction->fabric, in);
	}
	if (connection && transaction_sees(transaction, connection->share->state.partition))
		return connection;
	return NULL;
}

void disconnect_branch(struct transaction *transaction, struct branch *branch)
{
	struct row row = { .type = ROW_BRANCH };

	branch_describe(branch, &row.branch);
	transaction_apply(transaction, "delete-branch", &row, NULL);
}

enum reason disconnect_if_allowed(struct transaction *transaction, struct branch *branch)
{
	enum origin origin = branch->connection->origin;

	if (origin != ORIGIN_GSMP && transaction_is_gsmp(transaction))
		return REASON_PERMANENT;
	if (origin == ORIGIN_CONFIG)
		return transaction_refuse(transaction, REASON_CONFIGURED,
					  "remove its pvc line and reload");
	if (origin == ORIGIN_SNMP)
		provision_disconnect(transaction, branch);
	else
		disconnect_branch(transaction, branch);
	return REASON_OK;
}

static enum reason delete_pair(struct transaction *transaction, struct branch *branch, bool reverse)
{
	struct label in = branch_end(branch, SIDE_IN), out = branch_end(branch, SIDE_OUT);
	enum reason reason = disconnect_if_allowed(transaction, branch);

	branch = reverse ? branch_find(transaction->fabric, out, in) : NULL;
	if (reason != REASON_OK || !branch || branch->connection->origin == ORIGIN_CONFIG ||
	    !transaction_sees(transaction, branch->share->state.partition))
		return reason;
	return disconnect_if_allowed(transaction, branch);
}

enum reason delete_branch(struct transaction *transaction, const struct command *command)
{
	const struct connection *connection = connection_named(transaction, command->branch.in);
	struct label out = command->branch.out;
	struct branch *branch;

	if (!connection)
		return REASON_NO_CONNECTION;
	out.path = connection_label(connection).path;
	branch = connection_branch(connection, out);
	return branch ? delete_pair(transaction, branch, command->branch.both_ways)
		      : REASON_NO_BRANCH;
}

enum reason delete_tree(struct transaction *transaction, const struct command *command)
{
	const struct connection *connection = connection_named(transaction, command->branch.in);
	enum reason reason = REASON_OK;
	struct label in;

	if (!connection)
		return REASON_NO_CONNECTION;
	in = connection_label(connection);
	while (reason == REASON_OK && (connection = connection_find(transaction->fabric, in)))
		reason = delete_pair(transaction, branch_set_at(connection->branches, 0),
				     command->branch.both_ways);
	return reason;
}

/* Deletes the branches on one side of a port: those of a share that are dynamic, or all. */
static void sweep(struct transaction *transaction, uint32_t port, enum side side,
		  const struct share *only)
{
	struct branch_walk walk = { .side = side, .lead = { .port = port, .path = true } };
	struct branch *branch;

	while ((branch = branch_next(transaction->fabric, &walk)) && walk.lead.port == port) {
		if (!only || (branch->connection->origin == ORIGIN_GSMP &&
			      branch->share->state.partition == only->state.partition))
			disconnect_branch(transaction, branch);
		fabric_breathe(transaction->fabric);
	}
}

void disconnect_dynamic(struct transaction *transaction, const struct share *share, enum side side)
{
	/* It cannot be refused, and cells would miss the branches until they were put back. */
	if (!transaction->requester->rehearse)
		sweep(transaction, share->port->number, side, share);
}

void disconnect_port(struct transaction *transaction, uint32_t port)
{
	sweep(transaction, port, SIDE_IN, NULL);
	sweep(transaction, port, SIDE_OUT, NULL);
}

enum reason delete_all(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);

	if (command->direction != DIRECTION_LEAVING)
		disconnect_dynamic(transaction, share, SIDE_IN);
	if (command->direction != DIRECTION_ARRIVING)
		disconnect_dynamic(transaction, share, SIDE_OUT);
	return REASON_OK;
}

enum reason clear_partition(struct transaction *transaction, UNUSED const struct command *command)
{
	PORTS_FOR_EACH (port, transaction->fabric) {
		const struct share *share = port->shares[transaction->requester->partition];

		if (share)
			disconnect_dynamic(transaction, share, SIDE_IN);
	}
	return REASON_OK;
}
