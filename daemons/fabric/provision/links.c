/* Virtual links that a manager makes, each of which reserves its label both ways. */
#include "provision/records.h"

static bool is_connected(const struct fabric *fabric, struct label label)
{
	return connection_find(fabric, label) || output_branches(fabric, label).word;
}

static enum reason check_plan(const struct port *port, struct label label)
{
	uint8_t partition = plan_owner(&port->plan, SIDE_IN, label);
	enum reason reason = plan_check(&port->plan, partition, SIDE_IN, label);

	return reason ? reason : plan_check(&port->plan, partition, SIDE_OUT, label);
}

static enum reason check_new(struct transaction *transaction, struct label label)
{
	const struct fabric *fabric = transaction->fabric;
	const struct port *port = port_find(fabric, label.port);
	enum reason reason = port ? check_plan(port, label) : REASON_NO_PORT;

	if (reason != REASON_OK)
		return reason;
	if (is_connected(fabric, label))
		return transaction_refuse(transaction, REASON_ROW_IN_USE, "%s is connected",
					  label_format(label).text);
	if (provision_reserves(fabric, label) || branch_clashing(fabric, SIDE_IN, label) ||
	    branch_clashing(fabric, SIDE_OUT, label))
		return label.path ? REASON_PATH_OVER_CHANNELS : REASON_CHANNEL_IN_PATH;
	if (fabric->provision->n_links >= MAX_LINKS)
		return transaction_refuse(transaction, REASON_NO_RESOURCES,
					  "the switch holds %d provisioned links", MAX_LINKS);
	return REASON_OK;
}

static enum reason check_descriptor(struct transaction *transaction, uint32_t index)
{
	const struct descriptor_state *descriptor =
		provision_descriptor(transaction->fabric, index);

	if (!index || (descriptor && descriptor->active))
		return REASON_OK;
	return transaction_refuse(transaction, REASON_NO_ROW, "traffic descriptor %u is not active",
				  index);
}

/* RFC 2515 wants one service category both ways. A direction without a peak rate has no say. */
static enum reason check_descriptors(struct transaction *transaction, const struct link_state *link)
{
	const struct descriptor_state *receive =
		provision_descriptor(transaction->fabric, link->receive_descriptor);
	const struct descriptor_state *transmit =
		provision_descriptor(transaction->fabric, link->transmit_descriptor);
	enum reason reason;

	if ((reason = check_descriptor(transaction, link->receive_descriptor)) ||
	    (reason = check_descriptor(transaction, link->transmit_descriptor)))
		return reason;
	if (!receive || !transmit || !receive->parameters[0] || !transmit->parameters[0] ||
	    receive->service_category == transmit->service_category)
		return REASON_OK;
	return transaction_refuse(transaction, REASON_INCONSISTENT,
				  "the receive and transmit service categories differ");
}

/* RFC 2515: a link's parameters change only once its cross-connect is released. */
static enum reason check_unconnected(struct transaction *transaction,
				     const struct virtual_link *link)
{
	if (!link->n_rows)
		return REASON_OK;
	return transaction_refuse(transaction, REASON_ROW_IN_USE, "%s is in cross-connect %u",
				  label_format(link->state.label).text, link->rows[0].index);
}

/* It may become active, though, since a cross-connect can be made before that and wait for it. */
static enum reason check_change(struct transaction *transaction, const struct virtual_link *old,
				const struct link_state *wanted)
{
	const struct link_state *now = &old->state;

	if (wanted->active >= now->active && wanted->cast_type == now->cast_type &&
	    wanted->receive_descriptor == now->receive_descriptor &&
	    wanted->transmit_descriptor == now->transmit_descriptor)
		return REASON_OK;
	return check_unconnected(transaction, old);
}

enum reason set_link(struct transaction *transaction, const struct command *command)
{
	const struct virtual_link *old =
		virtual_link_find(transaction->fabric, command->link.label);
	struct row after = { ROW_LINK, .link = command->link }, before = after;
	enum reason reason;

	if (after.link.cast_type < CAST_POINT_TO_POINT || after.link.cast_type > CAST_LEAF)
		return REASON_INVALID_REQUEST;
	after.link.changed_at = old ? old->state.changed_at : transaction->time;
	if (old) {
		before.link = old->state;
		if (row_equal(&before, &after))
			return REASON_OK;
	}
	reason = old ? check_change(transaction, old, &after.link)
		     : check_new(transaction, after.link.label);
	if (reason || (reason = check_descriptors(transaction, &after.link)))
		return reason;
	transaction_apply(transaction, "set-link", old ? &before : NULL, &after);
	return REASON_OK;
}

static void remove_link(struct transaction *transaction, const struct virtual_link *link)
{
	transaction_apply(transaction, "delete-link",
			  &(struct row){ ROW_LINK, .link = link->state }, NULL);
}

enum reason delete_link(struct transaction *transaction, const struct command *command)
{
	const struct virtual_link *link =
		virtual_link_find(transaction->fabric, command->link.label);
	enum reason reason;

	if (!link)
		return is_connected(transaction->fabric, command->link.label) ? REASON_ROW_IN_USE
									      : REASON_OK;
	if ((reason = check_unconnected(transaction, link)) == REASON_OK)
		remove_link(transaction, link);
	return reason;
}

void provision_forget_port(struct transaction *transaction, uint32_t port)
{
	const struct trie *links = &port_find(transaction->fabric, port)->provisioned;
	const struct virtual_link *link;

	for (uint32_t key = 0; (link = trie_next(links, &key));) {
		while (link->n_rows)
			cross_connect_remove(transaction, link->rows[0]);
		remove_link(transaction, link);
		fabric_breathe(transaction->fabric);
	}
}

enum reason provision_review(struct transaction *transaction)
{
	PORTS_FOR_EACH (port, transaction->fabric) {
		const struct virtual_link *link;

		for (uint32_t key = 0; (link = trie_next(&port->provisioned, &key)); key++) {
			if (check_plan(port, link->state.label) != REASON_OK)
				return transaction_refuse(transaction, REASON_BAD_CONFIG,
							  "it would strand the SNMP link %s",
							  label_format(link->state.label).text);
			fabric_breathe(transaction->fabric);
		}
	}
	return REASON_OK;
}
