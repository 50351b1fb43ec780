#include "configure/review.h"

#include "commands/label_rules.h"

/* Why the configuration no longer allows one end of a branch, or NULL. */
static const char *end_fault(const struct fabric *fabric, const struct branch *branch,
			     enum side side)
{
	const struct connection *connection = branch->connection;
	const struct share *share = side == SIDE_IN ? connection->share : branch->share;
	struct label label = branch_end(branch, side);
	enum reason reason = check_label(share, connection->origin, side, label);

	if (reason != REASON_OK)
		return reason_text(reason);
	if (!multipoint_is_allowed(share, side, label) &&
	    branch_set_count(side == SIDE_IN ? connection->branches
					     : output_branches(fabric, label)) > 1)
		return reason_text(REASON_MULTIPOINT);
	return NULL;
}

static enum reason review_branches(struct transaction *transaction)
{
	struct fabric *fabric = transaction->fabric;
	struct branch_walk walk = { .side = SIDE_IN };
	const struct branch *branch;

	for (size_t i = 0; (branch = branch_next(fabric, &walk)); i++) {
		const char *fault = end_fault(fabric, branch, SIDE_IN);

		if (fault || (fault = end_fault(fabric, branch, SIDE_OUT)))
			return transaction_refuse(
				transaction, REASON_BAD_CONFIG,
				"it would strand the connection from %s to %s in partition %u (%s)",
				label_format(walk.lead).text, label_format(walk.other).text,
				branch->share->state.partition, fault);
		fabric_breathe_at(fabric, i);
	}
	return REASON_OK;
}

enum reason review_connections(struct transaction *transaction)
{
	const struct fabric *fabric = transaction->fabric;

	for (size_t i = 0; i < fabric->config->n_partitions; i++) {
		const struct partition_config *partition = &fabric->config->partitions[i];
		uint32_t held = fabric->partitions[partition->id].connections;

		if (partition->max_connections && held > partition->max_connections)
			return transaction_refuse(
				transaction, REASON_BAD_CONFIG,
				"partition %u holds %u connections, more than a limit of %u",
				partition->id, held, partition->max_connections);
	}
	return review_branches(transaction);
}
