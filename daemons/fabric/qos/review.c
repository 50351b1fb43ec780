/* What a new configuration means for the QoS of what is already there. */
#include "qos/state.h"

/* Returns whether any profile is in use. */
static bool reread_profiles(struct fabric *fabric)
{
	struct profile_use *use;

	for (uint32_t id = 0; (use = trie_next(&fabric->services->profiles, &id)); id++) {
		use->former_guarantee = use->contract.guarantee;
		use->contract = contract_of_profile(config_profile(fabric->config, id));
	}
	return fabric->services->profiles.root != NULL;
}

/* Returns whether any port has a new number of them. */
static bool reread_priorities(struct fabric *fabric)
{
	bool changed = false;

	PORTS_FOR_EACH (port, fabric)
		SHARES_FOR_EACH (share, port) {
			changed |= share->qos->priorities != port->plan.config.priorities;
			share->qos->priorities = port->plan.config.priorities;
		}
	return changed;
}

void service_reconfigure(struct fabric *fabric)
{
	bool profiles = reread_profiles(fabric), priorities = reread_priorities(fabric);
	struct branch_walk walk = { .side = SIDE_IN };
	struct branch *branch;

	while ((profiles || priorities) && (branch = branch_next(fabric, &walk))) {
		if (branch->service_kind == SERVICE_PROFILE) {
			const struct profile_use *use =
				trie_get(&fabric->services->profiles, branch->service_id);

			share_promise(branch->share,
				      (int64_t)use->contract.guarantee - use->former_guarantee);
		}
		if (branch->service_kind == SERVICE_PROFILE ||
		    branch->service_kind == SERVICE_DESCRIPTOR)
			branch_configure(fabric, branch);
		fabric_breathe(fabric);
	}
}

static bool is_lost(const struct share *share, const struct room *room)
{
	return room && !room_offered(share, room->state.id);
}

static enum reason review_branch(struct transaction *transaction, const struct branch *branch)
{
	const struct fabric *fabric = transaction->fabric;
	struct treatment own = branch_treatment(fabric, branch);
	struct treatment first =
		branch_treatment(fabric, branch_set_at(branch->connection->branches, 0));
	const char *fault = NULL;

	if (branch->service_kind == SERVICE_PROFILE &&
	    !config_profile(fabric->config, branch->service_id))
		fault = "uses a profile that is gone";
	else if (is_lost(branch->share, own.flow.room) ||
		 is_lost(branch->share, own.flow.excess_room))
		fault = "uses a priority that its output port would not have";
	else if (!policer_spec_equal(&own.policer, &first.policer))
		fault = "would have another policer than the other branches of its connection";
	if (!fault)
		return REASON_OK;
	return transaction_refuse(transaction, REASON_BAD_CONFIG, "the branch from %s to %s %s",
				  label_format(connection_label(branch->connection)).text,
				  label_format(branch_label(branch)).text, fault);
}

static enum reason review_branches(struct transaction *transaction)
{
	struct branch_walk walk = { .side = SIDE_IN };
	enum reason reason = REASON_OK;
	const struct branch *branch;

	while (!reason && (branch = branch_next(transaction->fabric, &walk))) {
		reason = review_branch(transaction, branch);
		fabric_breathe(transaction->fabric);
	}
	return reason;
}

/* A room that is established or used at a priority that the port no longer has, or NULL. */
static const struct room *lost_room(const struct share *share)
{
	const struct room *room;

	for (uint32_t id = 0; (room = trie_next(&share->qos->rooms, &id)); id++)
		if (is_lost(share, room))
			return room;
	for (uint32_t id = share->port->plan.config.priorities; id < MAX_PRIORITIES; id++)
		if (room_find(share, id)->users)
			return room_find(share, id);
	return NULL;
}

static enum reason review_share(struct transaction *transaction, const struct share *share)
{
	const struct room *room = lost_room(share);

	if (room && review_branches(transaction))
		return REASON_BAD_CONFIG;
	if (room)
		return transaction_refuse(transaction, REASON_BAD_CONFIG,
					  "waiting room %u needs priority %u on port %u",
					  room->state.id, room->state.priority,
					  share->port->number);
	return check_promises(transaction, share, port_transmit_rate(share->port), 0)
		       ? REASON_BAD_CONFIG
		       : REASON_OK;
}

enum reason service_review(struct transaction *transaction)
{
	PORTS_FOR_EACH (port, transaction->fabric)
		SHARES_FOR_EACH (share, port)
			if (port->plan.present && review_share(transaction, share))
				return REASON_BAD_CONFIG;
	return transaction->fabric->services->profiles.root ? review_branches(transaction)
							    : REASON_OK;
}
