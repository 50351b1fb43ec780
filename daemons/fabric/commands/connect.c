#include "commands/connect.h"

#include "commands/disconnect.h"
#include "commands/label_rules.h"
#include "provision/provision.h"
#include "qos/service.h"

/* One branch to make, and what the checks have found out about it. */
struct setup {
	struct label in, out;
	struct service service;
	uint32_t cross_connect;
	struct service_request request;
	struct branch *existing; /* on these two labels */
	struct branch *moving;	 /* to be deleted once this one is made */
};

static enum origin origin_of(const struct transaction *transaction)
{
	return transaction->requester->actor.origin;
}

/* Anyone but a controller works in the partition that has the input label. */
static enum reason locate(struct transaction *transaction, struct setup *setup)
{
	struct fabric *fabric = transaction->fabric;
	const struct port *in = port_find(fabric, setup->in.port);
	const struct port *out = port_find(fabric, setup->out.port);
	struct service_request *request = &setup->request;
	uint8_t partition = transaction->requester->partition;

	if (!in || !out)
		return REASON_NO_PORT;
	if (!transaction_is_gsmp(transaction))
		partition = plan_owner(&in->plan, SIDE_IN, setup->in);
	request->in = in->shares[partition];
	request->out = out->shares[partition];
	if (!request->in || !request->out) {
		transaction_refuse(transaction, REASON_OUTPUT_VPI,
				   "%s is in partition %u, which has nothing on port %u",
				   label_format(setup->in).text, partition, out->number);
		return REASON_OUTPUT_VPI;
	}
	request->connection = connection_find(fabric, setup->in);
	if (request->connection && request->connection->share != request->in)
		request->connection = NULL;
	if (request->connection)
		setup->existing = connection_branch(request->connection, setup->out);
	request->replaced = setup->existing ? setup->existing : setup->moving;
	request->reviewed = setup->existing && origin_of(transaction) == ORIGIN_CONFIG;
	return REASON_OK;
}

static enum reason check_end(struct transaction *transaction, const struct share *share,
			     enum side side, struct label label)
{
	enum reason reason = check_label(share, origin_of(transaction), side, label);

	if (reason != REASON_OK && !transaction_is_gsmp(transaction))
		return transaction_refuse(transaction, reason,
					  "%s is reserved, too wide for the port's header, or "
					  "outside partition %u",
					  label_format(label).text, share->state.partition);
	return reason;
}

/* A label that a manager has provisioned and not yet connected is kept for that manager. */
static enum reason check_reservation(struct transaction *transaction, const struct setup *setup,
				     enum side side)
{
	struct label label = side == SIDE_IN ? setup->in : setup->out;

	if (origin_of(transaction) == ORIGIN_SNMP ||
	    (side == SIDE_IN && setup->request.connection) ||
	    !provision_reserves(transaction->fabric, label))
		return REASON_OK;
	return transaction_refuse(transaction, label_fault(side, label.path),
				  "an SNMP manager has reserved %s", label_format(label).text);
}

static enum reason check_labels(struct transaction *transaction, const struct setup *setup)
{
	enum reason reason = check_end(transaction, setup->request.in, SIDE_IN, setup->in);

	if (reason != REASON_OK && setup->request.connection)
		reason = REASON_OK; /* a permanent one, outside GSMP's range: see check_owner() */
	if (reason == REASON_OK)
		reason = check_reservation(transaction, setup, SIDE_IN);
	if (reason != REASON_OK || setup->existing)
		return reason;
	reason = check_end(transaction, setup->request.out, SIDE_OUT, setup->out);
	if (reason == REASON_OK)
		reason = check_output_free(transaction, setup->out, setup->moving);
	return reason ? reason : check_reservation(transaction, setup, SIDE_OUT);
}

static enum reason check_multipoint(const struct transaction *transaction,
				    const struct setup *setup)
{
	const struct connection *connection = setup->request.connection;
	bool grows = connection && !setup->request.replaced;
	bool merges = !setup->existing && output_branches(transaction->fabric, setup->out).word;

	if (grows && branch_set_count(connection->branches) >= MAX_BRANCHES)
		return REASON_TOO_MANY_BRANCHES;
	if ((grows && !multipoint_is_allowed(setup->request.in, SIDE_IN, setup->in)) ||
	    (merges && !multipoint_is_allowed(setup->request.out, SIDE_OUT, setup->out)))
		return REASON_MULTIPOINT;
	return REASON_OK;
}

static enum reason check_owner(struct transaction *transaction, const struct setup *setup)
{
	const struct connection *connection = setup->request.connection;
	static const enum reason refusals[] = {
		[ORIGIN_GSMP] = REASON_DYNAMIC,	    [ORIGIN_SNMP] = REASON_ROW_IN_USE,
		[ORIGIN_CLI] = REASON_PERMANENT,    [ORIGIN_CONFIG] = REASON_CONFIGURED,
		[ORIGIN_FABRIC] = REASON_PERMANENT,
	};

	if (!connection || connection->origin == origin_of(transaction))
		return REASON_OK;
	return transaction_refuse(transaction,
				  transaction_is_gsmp(transaction) ? REASON_PERMANENT
								   : refusals[connection->origin],
				  "%s was made by %s", label_format(setup->in).text,
				  names_word(&origin_names, connection->origin));
}

static enum reason check_limits(struct transaction *transaction, const struct setup *setup)
{
	const struct fabric *fabric = transaction->fabric;
	uint8_t id = setup->request.in->state.partition;
	const struct partition_config *partition = config_partition(fabric->config, id);

	if (!setup->request.replaced && fabric->n_branches >= MAX_SWITCH_BRANCHES)
		return transaction_refuse(transaction, REASON_NO_RESOURCES,
					  "the switch holds %d branches", MAX_SWITCH_BRANCHES);
	if (setup->request.connection)
		return REASON_OK;
	if (fabric->connections.count >= MAX_CONNECTIONS)
		return transaction_refuse(transaction, REASON_NO_RESOURCES,
					  "the switch holds %d connections", MAX_CONNECTIONS);
	if (partition && partition->max_connections &&
	    fabric->partitions[id].connections >= partition->max_connections)
		return transaction_refuse(transaction, REASON_NO_RESOURCES,
					  "partition %u holds its %u connections", id,
					  partition->max_connections);
	return REASON_OK;
}

/* In the order of RFC 2297 section 3.2, where an invalid service comes before a QoS failure. */
static enum reason check(struct transaction *transaction, struct setup *setup)
{
	enum reason reason = check_input_kind(transaction, setup->in), service;

	if (reason == REASON_OK)
		reason = check_labels(transaction, setup);
	if (reason != REASON_OK)
		return reason;
	service = service_check(transaction, &setup->request, &setup->service);
	if (service == REASON_SERVICE ||
	    (service == REASON_NO_BANDWIDTH && setup->service.kind != SERVICE_FLOW))
		return service;
	if ((reason = check_multipoint(transaction, setup)) != REASON_OK) {
		transaction->detail[0] = '\0'; /* it may explain the service's lesser fault */
		return reason;
	}
	reason = service ? service : check_owner(transaction, setup);
	return reason ? reason : check_limits(transaction, setup);
}

static uint32_t choose_index(const struct fabric *fabric, const struct setup *setup)
{
	const struct branch *kin = branch_find(fabric, setup->out, setup->in);

	if (setup->cross_connect)
		return setup->cross_connect;
	if (!kin && setup->request.connection)
		kin = branch_set_at(setup->request.connection->branches, 0);
	return kin ? kin->cross_connect : table_free_index(fabric);
}

static void create(struct transaction *transaction, const struct setup *setup)
{
	struct row row = { ROW_BRANCH,
			   .branch = {
				   .id = transaction->fabric->last_branch + 1,
				   .in = setup->in,
				   .out = setup->out,
				   .origin = origin_of(transaction),
				   .partition = setup->request.in->state.partition,
				   .cross_connect = choose_index(transaction->fabric, setup),
				   .service = setup->service,
			   } };

	transaction_apply(transaction, "add-branch", NULL, &row);
}

static void give_service(struct transaction *transaction, const struct branch *branch,
			 const struct service *service)
{
	struct row before = { .type = ROW_BRANCH }, after;

	branch_describe(branch, &before.branch);
	after = before;
	after.branch.service = *service;
	transaction_apply(transaction, "change-branch", &before, &after);
}

/* Each of the connection's other branches must be able to take the service on its own port. */
static enum reason share_service(struct transaction *transaction, const struct setup *setup)
{
	struct connection *connection = connection_find(transaction->fabric, setup->in);

	for (size_t i = 0; i < branch_set_count(connection->branches); i++) {
		struct branch *branch = branch_set_at(connection->branches, i);
		struct service_request request = setup->request;
		struct service service = setup->service;
		enum reason reason;

		request.connection = connection;
		request.replaced = branch;
		request.out = branch->share;
		if ((reason = service_check(transaction, &request, &service)) != REASON_OK)
			return reason;
		give_service(transaction, branch, &service);
	}
	return REASON_OK;
}

static enum reason establish(struct transaction *transaction, struct setup *setup)
{
	enum reason reason;

	if (setup->in.path != setup->out.path)
		return transaction_refuse(transaction, REASON_INVALID_REQUEST,
					  "a path cannot be connected to a channel");
	reason = locate(transaction, setup);
	if (reason == REASON_OK)
		reason = check(transaction, setup);
	if (reason != REASON_OK)
		return reason;
	if (setup->existing)
		give_service(transaction, setup->existing, &setup->service);
	else
		create(transaction, setup);
	if (setup->moving && setup->moving != setup->existing)
		disconnect_branch(transaction, setup->moving);
	return setup->request.all_branches ? share_service(transaction, setup) : REASON_OK;
}

enum reason connect_branch(struct transaction *transaction, struct label in, struct label out,
			   const struct service *service, uint32_t cross_connect)
{
	struct setup setup = {
		.in = in, .out = out, .service = *service, .cross_connect = cross_connect
	};

	return establish(transaction, &setup);
}

static struct setup setup_for(const struct branch_command *wish, struct label in, struct label out)
{
	return (struct setup){ .in = in,
			       .out = out,
			       .service = wish->service,
			       .request = { .all_branches = wish->all_branches,
					    .nearest_priority = wish->nearest_priority } };
}

/* A failure names the request's own fields, and the reverse branch has them exchanged. */
static enum reason mirror(enum reason reason)
{
	switch (reason) {
	case REASON_INPUT_VPI:
		return REASON_OUTPUT_VPI;
	case REASON_INPUT_VCI:
		return REASON_OUTPUT_VCI;
	case REASON_OUTPUT_VPI:
		return REASON_INPUT_VPI;
	case REASON_OUTPUT_VCI:
		return REASON_INPUT_VCI;
	default:
		return reason;
	}
}

/* An operator may repeat a two-way connection, as to change its service. A controller may not. */
static enum reason check_free(struct transaction *transaction, struct label in, struct label out)
{
	const struct connection *connection = connection_find(transaction->fabric, in);

	if (!connection || !transaction_sees(transaction, connection->share->state.partition))
		return check_input_kind(transaction, in);
	if (!transaction_is_gsmp(transaction) && connection_branch(connection, out))
		return REASON_OK;
	return transaction_refuse(
		transaction, REASON_ALREADY_CONNECTED, "%s is connected to %s",
		label_format(in).text,
		label_format(branch_label(branch_set_at(connection->branches, 0))).text);
}

enum reason add_branch(struct transaction *transaction, const struct command *command)
{
	const struct branch_command *wish = &command->branch;
	struct setup setup = setup_for(wish, wish->in, wish->out);
	enum reason reason;

	if (!wish->both_ways)
		return establish(transaction, &setup);
	if ((reason = check_free(transaction, wish->in, wish->out)) ||
	    (reason = check_free(transaction, wish->out, wish->in)) ||
	    (reason = establish(transaction, &setup)))
		return reason;
	setup = setup_for(wish, wish->out, wish->in);
	return mirror(establish(transaction, &setup));
}

enum reason move_branch(struct transaction *transaction, const struct command *command)
{
	const struct branch_command *wish = &command->branch;
	const struct connection *connection = connection_named(transaction, wish->in);
	struct setup setup = setup_for(wish, wish->in, wish->out);

	if (!connection || connection_label(connection).path != wish->in.path)
		return REASON_NO_CONNECTION;
	setup.moving = connection_branch(connection, wish->old_out);
	if (!setup.moving)
		return REASON_NO_BRANCH;
	if (wish->keep_service)
		branch_service(setup.moving, &setup.service);
	return establish(transaction, &setup);
}
