#include "configure/pvcs.h"

#include "commands/connect.h"
#include "commands/disconnect.h"

static void keep(const struct fabric *fabric, struct label in, struct label out)
{
	struct branch *branch = branch_find(fabric, in, out);

	if (branch && branch->connection->origin == ORIGIN_CONFIG)
		branch->in_file = true;
}

void pvcs_prune(struct transaction *transaction)
{
	struct fabric *fabric = transaction->fabric;
	const struct config *config = fabric->config;
	struct branch_walk walk = { .side = SIDE_IN };
	struct branch *branch;

	for (size_t i = 0; i < config->n_pvcs; i++) {
		keep(fabric, config->pvcs[i].in, config->pvcs[i].out);
		if (!config->pvcs[i].one_way)
			keep(fabric, config->pvcs[i].out, config->pvcs[i].in);
		fabric_breathe(fabric);
	}
	while (fabric->configured_branches && (branch = branch_next(fabric, &walk))) {
		if (branch->connection->origin == ORIGIN_CONFIG && !branch->in_file)
			disconnect_branch(transaction, branch);
		else
			branch->in_file = false;
		fabric_breathe(fabric);
	}
}

/* Passes by a branch that is not of the kind asked for: one that exists, or one that does not. */
static enum reason connect_way(struct transaction *transaction, struct label in, struct label out,
			       const struct service *service, bool existing)
{
	if (existing != (branch_find(transaction->fabric, in, out) != NULL))
		return REASON_OK;
	return connect_branch(transaction, in, out, service, 0);
}

static enum reason connect_pvc(struct transaction *transaction, const struct pvc_config *pvc,
			       bool existing)
{
	enum reason reason = connect_way(transaction, pvc->in, pvc->out, &pvc->service, existing);

	if (reason != REASON_OK || pvc->one_way)
		return reason;
	return connect_way(transaction, pvc->out, pvc->in, &pvc->service, existing);
}

static enum reason connect_all(struct transaction *transaction, bool existing)
{
	const struct config *config = transaction->fabric->config;

	for (const struct pvc_config *pvc = config->pvcs; pvc < config->pvcs + config->n_pvcs;
	     pvc++) {
		enum reason reason = connect_pvc(transaction, pvc, existing);

		if (reason != REASON_OK)
			return transaction_refuse(
				transaction, reason, "%s:%u: pvc %s %s: %s%s%s", config->path,
				pvc->line, label_format(pvc->in).text, label_format(pvc->out).text,
				reason_text(reason), transaction->detail[0] ? ": " : "",
				transaction->detail);
		fabric_breathe(transaction->fabric);
	}
	return REASON_OK;
}

/* Those that stay change first, so that a new one is judged beside what they have become. */
enum reason pvcs_connect(struct transaction *transaction)
{
	enum reason reason = connect_all(transaction, true);

	return reason ? reason : connect_all(transaction, false);
}
