#include "commands/label_rules.h"

enum reason check_label(const struct share *share, enum origin origin, enum side side,
			struct label label)
{
	uint8_t partition = share->state.partition;
	enum reason reason = plan_check(&share->port->plan, partition, side, label);
	struct label_range range;

	if (side == SIDE_OUT || origin != ORIGIN_GSMP || partition != 0)
		return reason;
	range = port_range(share->port, label.vpi);
	if (label.vpi < range.min_vpi || label.vpi > range.max_vpi)
		return REASON_INPUT_VPI;
	if (reason == REASON_OK && !label_range_contains(&range, label))
		return REASON_INPUT_VCI;
	return reason;
}

enum reason check_input_kind(struct transaction *transaction, struct label in)
{
	const struct branch *other = branch_clashing(transaction->fabric, SIDE_IN, in);

	if (!other || !transaction_sees(transaction, other->share->state.partition))
		return REASON_OK;
	return transaction_refuse(transaction,
				  in.path ? REASON_PATH_OVER_CHANNELS : REASON_CHANNEL_IN_PATH,
				  "%s is connected", label_format(branch_end(other, SIDE_IN)).text);
}

enum reason check_output_free(struct transaction *transaction, struct label out,
			      const struct branch *replaced)
{
	const struct branch *other = branch_clashing(transaction->fabric, SIDE_OUT, out);

	if (other)
		return transaction_refuse(transaction, REASON_OUTPUT_VPI, "%s leaves by %s",
					  label_format(branch_end(other, SIDE_IN)).text,
					  label_format(branch_label(other)).text);

	/* So the inputs of one output are all dynamic or all permanent, and the first will tell. */
	other = branch_set_at(output_branches(transaction->fabric, out), 0);
	if (!other || other == replaced ||
	    (other->connection->origin == ORIGIN_GSMP) == transaction_is_gsmp(transaction))
		return REASON_OK;
	return transaction_refuse(
		transaction, label_fault(SIDE_OUT, out.path), "the %s connection %s leaves by %s",
		transaction_is_gsmp(transaction) ? "permanent" : "dynamic",
		label_format(branch_end(other, SIDE_IN)).text, label_format(out).text);
}

bool multipoint_is_allowed(const struct share *share, enum side side, struct label label)
{
	const struct owned_range *owned = plan_range_over(&share->port->plan, side, label);

	if (!owned)
		return true;
	return side == SIDE_IN ? owned->range.point_to_multipoint
			       : owned->range.multipoint_to_point;
}
