#include "commands/questions.h"

#include "commands/disconnect.h"
#include "counters.h"
#include "peers.h"
#include "qos/service.h"
#include "server.h"

void switch_describe(const struct fabric *fabric, mono_time now, struct switch_info *info)
{
	*info = (struct switch_info){
		.name = fabric->config->name,
		.boot = fabric->boot,
		.generation = fabric->generation,
		.ports = (uint32_t)fabric->config->n_ports,
		.connections = (uint32_t)fabric->connections.count,
		.branches = (uint32_t)fabric->n_branches,
		.last_event = server_last_event(fabric->server),
		.store = fabric->stored.info,
	};
	peers_describe(fabric->peers, now, info->daemons);
}

enum reason get_switch(struct transaction *transaction, UNUSED const struct command *command)
{
	struct record record = { .type = RECORD_SWITCH };

	switch_describe(transaction->fabric, transaction->now, &record.whole);
	transaction_answer(transaction, &record);
	return REASON_OK;
}

static void answer_partition(struct transaction *transaction, const struct partition_config *config)
{
	struct record record = { RECORD_PARTITION,
				 .partition = { .id = config->id,
						.max_connections = config->max_connections,
						.max_rate = config->max_rate } };
	struct partition_info *info = &record.partition;

	if (!transaction_sees(transaction, config->id))
		return;
	PORTS_FOR_EACH (port, transaction->fabric) {
		struct port_info own = { 0 };

		if (!port->shares[config->id])
			continue;
		service_count_share(port->shares[config->id], &own);
		info->guaranteed_rate = MAX(info->guaranteed_rate, own.guaranteed_rate);
		info->ports++;
	}
	info->connections = transaction->fabric->partitions[config->id].connections;
	transaction_answer(transaction, &record);
}

enum reason list_partitions(struct transaction *transaction, UNUSED const struct command *command)
{
	const struct config *config = transaction->fabric->config;

	answer_partition(transaction, &(struct partition_config){ .id = 0 });
	for (size_t i = 0; i < config->n_partitions; i++)
		answer_partition(transaction, &config->partitions[i]);
	return REASON_OK;
}

enum reason get_connection(struct transaction *transaction, const struct command *command)
{
	const struct connection *connection = connection_named(transaction, command->branch.in);
	struct record record = { .type = RECORD_CONNECTION };

	if (!connection)
		return REASON_NO_CONNECTION;
	if (command->need_service && share_status(connection->share) == PORT_UNAVAILABLE)
		return REASON_PORT_DOWN;
	connection_inspect(transaction->fabric, connection, &record.connection);
	transaction_answer(transaction, &record);
	return REASON_OK;
}

static bool in_scope(enum scope scope, struct label from, struct label label)
{
	if (scope == SCOPE_LABEL)
		return label_equal(from, label);
	return scope == SCOPE_SWITCH ||
	       (label.port == from.port && (scope == SCOPE_PORT || label.vpi == from.vpi));
}

static enum reason scan_side(struct transaction *transaction, const struct scan *scan,
			     enum side side)
{
	struct fabric *fabric = transaction->fabric;
	struct record record = { .type = RECORD_BRANCH };
	struct label from = scan->from;
	struct branch_walk walk;
	const struct branch *branch;
	unsigned int left = scan->limit;

	if (scan->limit < 1 || scan->limit > MAX_PAGE)
		return REASON_INVALID_REQUEST;
	if (scan->scope == SCOPE_LABEL && transaction_is_gsmp(transaction) && !from.path)
		from.path = branch_clashing(fabric, side, from) != NULL;
	walk = (struct branch_walk){ side, from, scan->other, scan->after };
	while ((branch = branch_next(fabric, &walk)) && in_scope(scan->scope, from, walk.lead)) {
		fabric_breathe(fabric);
		if (!transaction_sees(transaction, branch->share->state.partition))
			continue;
		transaction->result.more = left == 0;
		if (left-- == 0)
			break;
		branch_inspect(fabric, branch, &record.branch);
		transaction_answer(transaction, &record);
	}
	return REASON_OK;
}

enum reason list_branches(struct transaction *transaction, const struct command *command)
{
	return scan_side(transaction, &command->scan, SIDE_IN);
}

enum reason list_inputs(struct transaction *transaction, const struct command *command)
{
	return scan_side(transaction, &command->scan, SIDE_OUT);
}
