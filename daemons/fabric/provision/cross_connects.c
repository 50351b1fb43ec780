/* Cross-connects that a manager makes. One that is active and up has branches. */
#include "commands/connect.h"
#include "commands/disconnect.h"
#include "provision/records.h"

struct ends {
	const struct virtual_link *low, *high;
};

static struct ends ends_of(const struct fabric *fabric, const struct cross_connect_state *row)
{
	return (struct ends){ virtual_link_find(fabric, row->low),
			      virtual_link_find(fabric, row->high) };
}

static bool forwards(const struct cross_connect_state *row)
{
	return row->active && row->admin_up;
}

static bool same_contract(const struct fabric *fabric, uint32_t one, uint32_t other)
{
	struct row a = { ROW_DESCRIPTOR, .descriptor = *provision_descriptor(fabric, one) };
	struct row b = { ROW_DESCRIPTOR, .descriptor = *provision_descriptor(fabric, other) };

	b.descriptor.index = a.descriptor.index;
	return row_equal(&a, &b);
}

/* What one end receives, the other transmits. */
static bool traffic_agrees(const struct fabric *fabric, const struct virtual_link *from,
			   const struct virtual_link *to)
{
	uint32_t receive = from->state.receive_descriptor, transmit = to->state.transmit_descriptor;

	return !carries_from(from) || !receive || !transmit ||
	       same_contract(fabric, receive, transmit);
}

static bool casts_agree(struct ends ends)
{
	uint8_t low = ends.low->state.cast_type, high = ends.high->state.cast_type;

	return low == CAST_POINT_TO_POINT ? high == low
					  : high != CAST_POINT_TO_POINT && high != low;
}

/* A connection has one policer, so a tree's leaves must ask the same of their root. */
static bool suits_tree(const struct fabric *fabric, const struct virtual_link *root,
		       const struct virtual_link *leaf)
{
	struct ends first = ends_of(fabric, &root->rows[0]);
	uint32_t theirs = direction_descriptor(root, first.low == root ? first.high : first.low);
	uint32_t own = direction_descriptor(root, leaf);

	return own && theirs ? same_contract(fabric, own, theirs) : own == theirs;
}

static enum reason check_topology(struct transaction *transaction,
				  const struct cross_connect_state *row, struct ends ends)
{
	const struct virtual_link *root = carries_from(ends.low) ? ends.low : ends.high;
	const struct virtual_link *leaf = root == ends.low ? ends.high : ends.low;
	bool adds_leaf = root->state.cast_type == CAST_ROOT && root->n_rows &&
			 root->rows[0].index == row->index;

	if (!casts_agree(ends))
		return transaction_refuse(transaction, REASON_INCONSISTENT,
					  "the links' cast types do not match");
	if (leaf->n_rows || (root->n_rows && !adds_leaf))
		return transaction_refuse(
			transaction, REASON_ROW_IN_USE, "%s is cross-connected already",
			label_format((leaf->n_rows ? leaf : root)->state.label).text);
	if (!adds_leaf && index_is_used(transaction->fabric, row))
		return transaction_refuse(transaction, REASON_ROW_IN_USE, "index %u is taken",
					  row->index);
	if (adds_leaf && !suits_tree(transaction->fabric, root, leaf))
		return transaction_refuse(
			transaction, REASON_INCONSISTENT,
			"the leaf's transmit descriptor differs from the other leaves'");
	return root->n_rows < MAX_BRANCHES ? REASON_OK : REASON_TOO_MANY_BRANCHES;
}

static enum reason check_new(struct transaction *transaction, const struct cross_connect_state *row,
			     struct ends ends)
{
	const struct fabric *fabric = transaction->fabric;

	if (row->index < 1 || row->index > MAX_MANAGER_INDEX || row->low.path != row->high.path ||
	    label_compare(row->low, row->high) >= 0)
		return transaction_refuse(transaction, REASON_INVALID_REQUEST,
					  "an index runs from 1 to %d, and the low end comes first",
					  MAX_MANAGER_INDEX);
	if (!traffic_agrees(fabric, ends.low, ends.high) ||
	    !traffic_agrees(fabric, ends.high, ends.low))
		return transaction_refuse(transaction, REASON_INCONSISTENT,
					  "one link's receive descriptor differs from the other's "
					  "transmit descriptor");
	return check_topology(transaction, row, ends);
}

static enum reason connect_direction(struct transaction *transaction, uint32_t index,
				     const struct virtual_link *from, const struct virtual_link *to)
{
	uint32_t id = direction_descriptor(from, to);
	struct service service = { .kind = id ? SERVICE_DESCRIPTOR : SERVICE_DEFAULT, .id = id };

	if (!carries_from(from))
		return REASON_OK;
	return connect_branch(transaction, from->state.label, to->state.label, &service, index);
}

static enum reason connect_ends(struct transaction *transaction,
				const struct cross_connect_state *row, struct ends ends)
{
	enum reason reason;

	if (!ends.low->state.active || !ends.high->state.active)
		return transaction_refuse(transaction, REASON_INCONSISTENT,
					  "both links must be active");
	reason = connect_direction(transaction, row->index, ends.low, ends.high);
	return reason ? reason : connect_direction(transaction, row->index, ends.high, ends.low);
}

/* A row that becomes active while it is down forwards nothing, but must be one that could. */
static enum reason admit(struct transaction *transaction, const struct cross_connect_state *row,
			 struct ends ends)
{
	struct savepoint unconnected = transaction_mark(transaction);
	enum reason reason = connect_ends(transaction, row, ends);

	transaction_undo(transaction, unconnected);
	return reason;
}

static void disconnect_ends(struct transaction *transaction, const struct cross_connect_state *row)
{
	struct branch *branch;

	if ((branch = branch_find(transaction->fabric, row->low, row->high)))
		disconnect_branch(transaction, branch);
	if ((branch = branch_find(transaction->fabric, row->high, row->low)))
		disconnect_branch(transaction, branch);
}

enum reason set_cross_connect(struct transaction *transaction, const struct command *command)
{
	const struct cross_connect_state *row = &command->cross_connect;
	const struct cross_connect_state *old =
		cross_connect_find(transaction->fabric, row->low, row->high);
	struct row after = { ROW_CROSS_CONNECT, .cross_connect = *row }, before = after;
	struct ends ends = ends_of(transaction->fabric, row);
	enum reason reason;

	if (!ends.low || !ends.high)
		return transaction_refuse(transaction, REASON_NO_ROW,
					  "no manager has made a link %s",
					  label_format(ends.low ? row->high : row->low).text);
	if (old && (old->index != row->index || !label_equal(old->low, row->low)))
		old = NULL;
	if (!old && (reason = check_new(transaction, row, ends)) != REASON_OK)
		return reason;
	if (old && old->active == row->active && old->admin_up == row->admin_up)
		return REASON_OK;
	if (row->active && !row->admin_up && !(old && old->active) &&
	    (reason = admit(transaction, row, ends)) != REASON_OK)
		return reason;
	if (old)
		before.cross_connect = *old;
	after.cross_connect.changed_at =
		old && forwards(old) == forwards(row) ? old->changed_at : transaction->time;
	transaction_apply(transaction, "set-cross-connect", old ? &before : NULL, &after);
	if (forwards(row))
		return connect_ends(transaction, row, ends);
	disconnect_ends(transaction, row);
	return REASON_OK;
}

void cross_connect_remove(struct transaction *transaction, struct cross_connect_state row)
{
	disconnect_ends(transaction, &row);
	transaction_apply(transaction, "delete-cross-connect",
			  &(struct row){ ROW_CROSS_CONNECT, .cross_connect = row }, NULL);
}

void provision_disconnect(struct transaction *transaction, struct branch *branch)
{
	const struct cross_connect_state *row = cross_connect_find(
		transaction->fabric, branch_end(branch, SIDE_IN), branch_end(branch, SIDE_OUT));

	if (row)
		cross_connect_remove(transaction, *row);
	else
		disconnect_branch(transaction, branch);
}

static enum reason delete_direction(struct transaction *transaction, uint32_t index,
				    struct label in, struct label out)
{
	struct branch *branch = branch_find(transaction->fabric, in, out);

	if (!branch || branch->cross_connect != index)
		return REASON_OK;
	return disconnect_if_allowed(transaction, branch);
}

/* A row that no manager made is ATM-MIB's view of someone else's branches. */
enum reason delete_cross_connect(struct transaction *transaction, const struct command *command)
{
	const struct cross_connect_state *row = &command->cross_connect;
	const struct cross_connect_state *own =
		cross_connect_find(transaction->fabric, row->low, row->high);
	enum reason reason;

	if (own && own->index == row->index) {
		cross_connect_remove(transaction, *own);
		return REASON_OK;
	}
	reason = delete_direction(transaction, row->index, row->low, row->high);
	return reason ? reason : delete_direction(transaction, row->index, row->high, row->low);
}
