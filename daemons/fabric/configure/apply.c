#include "configure/apply.h"

#include "commands/disconnect.h"
#include "commands/ports.h"
#include "commands/ranges.h"
#include "configure/pvcs.h"
#include "configure/review.h"
#include "events.h"
#include "provision/provision.h"
#include "qos/service.h"

/* A port that is leaving keeps its keys until it has gone, since cells may yet cross it. */
static void use_config(struct fabric *fabric, struct config *config)
{
	fabric->config = config;
	fabric->ports_changed = true;
	PORTS_FOR_EACH (port, fabric) {
		struct plan old = port->plan;

		plan_make(&port->plan, config, port->number);
		if (!port->plan.present)
			port->plan.config = old.config;
		plan_inherit(&port->plan, &old);
		plan_free(&old);
	}
}

static void add_share(struct transaction *transaction, struct port *port, uint8_t partition,
		      bool announce)
{
	uint32_t session = next_session_number(0);
	struct row row = { ROW_PORT, .port = { .port = port->number,
					       .partition = partition,
					       .status = PORT_AVAILABLE,
					       .session_number = session,
					       .steady_session_number = session,
					       .changed_at = transaction->time,
					       .line = LINE_UP,
					       .link_traps = true } };

	if (port->shares[partition])
		return;
	transaction_apply(transaction, "add-port", NULL, &row);
	if (announce)
		event_raise(transaction, port->shares[partition], EVENT_NEW_PORT);
}

static void add_ports(struct transaction *transaction, bool announce)
{
	struct fabric *fabric = transaction->fabric;

	for (size_t i = 0; i < fabric->config->n_ports; i++) {
		uint32_t number = fabric->config->ports[i].number;
		struct port *port = port_find(fabric, number);

		if (!port)
			port = port_create(fabric, number);
		add_share(transaction, port, 0, announce);
		for (size_t r = 0; r < port->plan.n_ranges; r++)
			add_share(transaction, port, port->plan.ranges[r].partition, announce);
	}
}

static bool is_leaving(const struct share *share)
{
	return !plan_has_partition(&share->port->plan, share->state.partition);
}

static void empty_leaving_ports(struct transaction *transaction)
{
	PORTS_FOR_EACH (port, transaction->fabric) {
		if (port->plan.present)
			continue;
		provision_forget_port(transaction, port->number);
		disconnect_port(transaction, port->number);
		ranges_reset(transaction, port);
	}
}

/* All that can be refused. A partition that leaves a port which stays must have emptied it. */
static enum reason fit_connections(struct transaction *transaction)
{
	enum reason reason;

	empty_leaving_ports(transaction);
	pvcs_prune(transaction);
	if ((reason = review_connections(transaction)) || (reason = provision_review(transaction)))
		return reason;
	PORTS_FOR_EACH (port, transaction->fabric)
		SHARES_FOR_EACH (share, port)
			if (is_leaving(share))
				service_forget_share(transaction, share);
	reason = pvcs_connect(transaction);
	return reason ? reason : service_review(transaction);
}

/* Partition 0's share goes last. */
static void remove_shares(struct transaction *transaction, struct port *port, bool announce)
{
	for (int partition = MAX_PARTITIONS - 1; partition >= 0; partition--) {
		struct share *share = port->shares[partition];

		if (!share || !is_leaving(share))
			continue;
		if (announce)
			event_raise(transaction, share, EVENT_DEAD_PORT);
		transaction_apply(transaction, "remove-port",
				  &(struct row){ ROW_PORT, .port = share->state }, NULL);
	}
}

static void destroy_absent_ports(struct fabric *fabric)
{
	for (struct port *port = port_after(fabric, 0), *next; port; port = next) {
		next = port_after(fabric, port->number);
		if (!port->shares[0])
			port_destroy(fabric, port);
	}
}

enum reason configure(struct transaction *transaction, struct config *config,
		      struct cabling *cabling)
{
	struct fabric *fabric = transaction->fabric;
	struct savepoint start = transaction_mark(transaction);
	struct config *old = fabric->config;
	bool reloading = config != old;
	enum reason reason;

	transaction->reversible = reloading;
	use_config(fabric, config);
	add_ports(transaction, reloading);
	service_reconfigure(fabric);
	provision_reconfigure(fabric);
	reason = fit_connections(transaction);
	if (reason == REASON_OK) {
		PORTS_FOR_EACH (port, fabric)
			remove_shares(transaction, port, reloading);
		cabling_plug(cabling, fabric);
	} else if (reloading) {
		use_config(fabric, old);
		service_reconfigure(fabric);
		provision_reconfigure(fabric);
		transaction_undo(transaction, start);
	}
	transaction->reversible = false;
	destroy_absent_ports(fabric);
	ports_settle(fabric);
	return reason;
}
