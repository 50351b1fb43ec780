#include "plan.h"

#include <stdlib.h>

#include "base/alloc.h"

static void add_ranges(struct plan *plan, const struct partition_config *partition)
{
	for (size_t i = 0; i < partition->n_ranges; i++) {
		if (partition->ranges[i].port != plan->config.number)
			continue;
		plan->ranges = xgrow(plan->ranges, plan->n_ranges, sizeof(*plan->ranges));
		plan->ranges[plan->n_ranges++] =
			(struct owned_range){ partition->id, partition->ranges[i] };
	}
}

static void add_channel(struct plan *plan, const struct listener_config *listener)
{
	if (listener->encapsulation != ENCAPSULATION_ATM ||
	    listener->atm.port != plan->config.number)
		return;
	plan->channels = xgrow(plan->channels, plan->n_channels, sizeof(*plan->channels));
	plan->channels[plan->n_channels++] =
		(struct control_channel){ listener->atm, { .limit = MAX_CONTROL_FRAME } };
}

void plan_make(struct plan *plan, const struct config *config, uint32_t port)
{
	const struct port_config *keys = config_port(config, port);

	*plan = (struct plan){
		.config = { .number = port, .rate = RATE_UNLIMITED, .priorities = MAX_PRIORITIES }
	};
	if (!keys)
		return;
	plan->present = true;
	plan->config = *keys;
	for (size_t i = 0; i < config->n_partitions; i++)
		add_ranges(plan, &config->partitions[i]);
	for (size_t i = 0; i < config->n_listeners; i++)
		add_channel(plan, &config->listeners[i]);
}

void plan_inherit(struct plan *plan, struct plan *old)
{
	for (size_t i = 0; i < plan->n_channels; i++) {
		struct control_channel *former = plan_channel(old, plan->channels[i].label);

		if (former) {
			plan->channels[i].receiver = former->receiver;
			former->receiver.frame = (struct buf){ 0 };
		}
	}
}

void plan_free(struct plan *plan)
{
	for (size_t i = 0; i < plan->n_channels; i++)
		buf_free(&plan->channels[i].receiver.frame);
	free(plan->channels);
	free(plan->ranges);
}

bool plan_has_partition(const struct plan *plan, uint8_t partition)
{
	for (size_t i = 0; i < plan->n_ranges; i++)
		if (plan->ranges[i].partition == partition)
			return true;
	return plan->present && partition == 0;
}

static bool range_touches(const struct partition_range *range, enum side side, struct label label)
{
	label.path |= range->path;
	return label_range_contains(side == SIDE_IN ? &range->in : &range->out, label);
}

const struct owned_range *plan_range_over(const struct plan *plan, enum side side,
					  struct label label)
{
	const struct owned_range *found = NULL;

	for (size_t i = 0; i < plan->n_ranges; i++) {
		if (!range_touches(&plan->ranges[i].range, side, label))
			continue;
		found = &plan->ranges[i];
		if (found->range.path == label.path)
			break;
	}
	return found;
}

uint8_t plan_owner(const struct plan *plan, enum side side, struct label label)
{
	const struct owned_range *owned = plan_range_over(plan, side, label);

	return owned ? owned->partition : 0;
}

struct control_channel *plan_channel(const struct plan *plan, struct label label)
{
	for (size_t i = 0; i < plan->n_channels; i++) {
		struct label own = plan->channels[i].label;

		if (own.vpi == label.vpi && (label.path || own.vci == label.vci))
			return &plan->channels[i];
	}
	return NULL;
}

static bool holds(const struct plan *plan, uint8_t partition, enum side side, struct label label)
{
	const struct owned_range *owned = plan_range_over(plan, side, label);

	if (!owned)
		return partition == 0;
	return owned->partition == partition && owned->range.path == label.path;
}

/* Whether the partition may have any channel in the label's VPI. */
static bool holds_vpi(const struct plan *plan, uint8_t partition, enum side side,
		      struct label label)
{
	label.path = true;
	for (size_t i = 0; i < plan->n_ranges; i++) {
		const struct owned_range *owned = &plan->ranges[i];

		if (!range_touches(&owned->range, side, label))
			continue;
		if (owned->range.path ? partition == 0 : owned->partition == partition)
			return !owned->range.path;
	}
	return partition == 0;
}

enum reason plan_check(const struct plan *plan, uint8_t partition, enum side side,
		       struct label label)
{
	bool is_idle = !label.path && label.vpi == 0 && label.vci == 0;

	if (label.vpi > plan_max_vpi(plan))
		return label_fault(side, true);
	if (holds(plan, partition, side, label) && !is_idle && !plan_channel(plan, label))
		return REASON_OK;
	return label_fault(side, label.path || !holds_vpi(plan, partition, side, label));
}
