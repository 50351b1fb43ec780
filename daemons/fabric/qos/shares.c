/* Each port's outlet, and each partition's scheduler in it. */
#include <stdlib.h>

#include "base/alloc.h"
#include "qos/state.h"

void services_open(struct fabric *fabric)
{
	fabric->services = xcalloc(1, sizeof(*fabric->services));
	fabric->services->policers.size = sizeof(struct policer);
}

void service_open_share(struct share *share)
{
	struct port *port = share->port;

	if (!port->output) {
		port->output = xmalloc(sizeof(*port->output));
		outlet_init(port->output, RATE_UNLIMITED);
	}
	share->qos = xcalloc(1, sizeof(*share->qos));
	share->qos->priorities = port->plan.config.priorities;
	scheduler_init(&share->qos->scheduler, port->output);
}

void service_close_share(struct share *share)
{
	struct port *port = share->port;

	scheduler_destroy(&share->qos->scheduler);
	free(share->qos);
	if (port->output->n_schedulers)
		return;
	outlet_destroy(port->output);
	free(port->output);
	port->output = NULL;
}

void service_settle_port(struct port *port)
{
	outlet_set_rate(port->output, port_transmit_rate(port));
	if (port->shares[0]->state.line != LINE_UP)
		outlet_flush_raw(port->output);
	SHARES_FOR_EACH (share, port)
		if (!share->sends)
			scheduler_flush(&share->qos->scheduler);
}

void service_install(struct fabric *fabric, const struct row *before, const struct row *after)
{
	if ((after ? after : before)->type == ROW_ROOM)
		room_install(fabric, before ? &before->room : NULL, after ? &after->room : NULL);
	else
		class_install(fabric, before ? &before->class : NULL, after ? &after->class : NULL);
}

void service_forget_share(struct transaction *transaction, struct share *share)
{
	classes_forget(transaction, share);
	rooms_forget(transaction, share);
}

void share_promise(const struct share *share, int64_t change)
{
	struct qos_share *qos = share->qos;

	qos->guaranteed += (uint64_t)change;
	scheduler_set_guarantee(&qos->scheduler, (uint32_t)MIN(qos->guaranteed, UINT32_MAX));
}

void service_count_share(const struct share *share, struct port_info *info)
{
	const struct scheduler *scheduler = &share->qos->scheduler;

	output_counts_add_to(&scheduler->counts, &info->traffic);
	info->traffic.tagged += scheduler->tagged;
	info->queued += scheduler->queued;
	info->buffer = scheduler->outlet->allowance;
	info->guaranteed_rate += share->qos->guaranteed;
	if (share->state.partition)
		return;
	output_counts_add_to(&scheduler->outlet->raw_counts, &info->traffic);
	info->queued += scheduler->outlet->raw.count;
}
