#include "commands/ranges.h"

#include "table.h"

static void widen(struct label_range *range, const struct label_range *more)
{
	range->min_vpi = MIN(range->min_vpi, more->min_vpi);
	range->max_vpi = MAX(range->max_vpi, more->max_vpi);
	range->min_vci = MIN(range->min_vci, more->min_vci);
	range->max_vci = MAX(range->max_vci, more->max_vci);
}

/* A numbered partition's VPIs from the lowest to the highest, or its first VCIs in one VPI. */
static bool partition_labels(const struct share *share, bool vpis, uint16_t vpi,
			     struct label_range *range)
{
	const struct plan *plan = &share->port->plan;
	bool found = false;

	for (size_t i = 0; i < plan->n_ranges; i++) {
		const struct partition_range *own = &plan->ranges[i].range;

		if (plan->ranges[i].partition != share->state.partition ||
		    (!vpis && (found || vpi < own->in.min_vpi || vpi > own->in.max_vpi)))
			continue;
		if (!found)
			*range = own->in;
		widen(range, &own->in);
		found = true;
	}
	return found;
}

/* The share's VPIs, or the VCIs of one of them. False if that VPI is not one of them. */
static bool current_range(const struct share *share, bool vpis, uint16_t vpi,
			  struct label_range *range)
{
	bool valid;

	if (share->state.partition != 0) {
		valid = partition_labels(share, vpis, vpi, range);
	} else {
		*range = port_range(share->port, vpi);
		valid = vpis || (vpi >= range->min_vpi && vpi <= range->max_vpi);
	}
	if (!vpis)
		range->min_vpi = range->max_vpi = vpi;
	return valid;
}

/* What remains is what the header could still carry, and a numbered partition can ask for none. */
static void answer_range(struct transaction *transaction, const struct share *share,
			 struct label_range range)
{
	struct label_range now = port_range(share->port, range.min_vpi);
	struct record record = { RECORD_LABEL_RANGE, .label_range.range = range };

	if (share->state.partition == 0) {
		record.label_range.remaining_vpis =
			(uint16_t)(plan_max_vpi(&share->port->plan) - (now.max_vpi - now.min_vpi));
		record.label_range.remaining_vcis =
			(uint16_t)(VCI_MAX - (now.max_vci - now.min_vci));
	}
	transaction_answer(transaction, &record);
}

enum reason get_label_range(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct label_range range = { 0 };

	if (!current_range(share, command->range.vpis, command->range.range.max_vpi, &range))
		return REASON_INPUT_VPI;
	answer_range(transaction, share, range);
	return REASON_OK;
}

/* Widens a range to hold the dynamic connections that it would strand. */
static void cover_connections(struct fabric *fabric, const struct share *share, bool vpis,
			      struct label_range *range)
{
	uint32_t key = vpis ? 0 : (uint32_t)range->min_vpi << KEY_VPI_SHIFT;
	const struct connection *connection;

	for (; (connection = trie_next(&share->port->inputs, &key)); key++) {
		struct label in = connection_label(connection);
		struct label_range point = { in.vpi, in.vpi, in.vci, in.vci };

		fabric_breathe(fabric);
		if (!vpis && in.vpi > range->max_vpi)
			break;
		if (vpis || in.path) {
			point.min_vci = range->min_vci;
			point.max_vci = range->max_vci;
		}
		if (connection->origin == ORIGIN_GSMP && connection->share == share)
			widen(range, &point);
	}
}

static uint16_t clamp(uint16_t value, uint16_t low, uint16_t high)
{
	return MIN(MAX(value, low), high);
}

/* The range nearest to the wish that the port could take. */
static struct label_range nearest_range(struct fabric *fabric, const struct share *share,
					const struct range_command *wish)
{
	struct label_range range = wish->range, bounds = port_range(share->port, 0);

	if (wish->vpis)
		bounds = (struct label_range){ .max_vpi = plan_max_vpi(&share->port->plan) };
	range.min_vpi = clamp(range.min_vpi, bounds.min_vpi, bounds.max_vpi);
	range.max_vpi = clamp(range.max_vpi, range.min_vpi, bounds.max_vpi);
	range.max_vci = MAX(range.max_vci, range.min_vci);
	cover_connections(fabric, share, wish->vpis, &range);
	return range;
}

/* Stores one departure from the default range. NULL, or the default itself, removes it. */
static void store_range(struct transaction *transaction, const struct port *port, uint32_t key,
			const struct label_range *range)
{
	const struct label_range *usual = &port->plan.config.labels;
	const struct range_state *old = trie_get(&port->ranges, key);
	struct row before = { .type = ROW_RANGE };
	struct row after = { ROW_RANGE, .range = { port->number, key == range_key(true, 0) } };
	bool departs = false;

	if (old)
		before.range = *old;
	if (range && after.range.vpis) {
		after.range.range = (struct label_range){ range->min_vpi, range->max_vpi, 0, 0 };
		departs = range->min_vpi != usual->min_vpi || range->max_vpi != usual->max_vpi;
	} else if (range) {
		after.range.range = *range;
		departs = range->min_vci != usual->min_vci || range->max_vci != usual->max_vci;
	}
	transaction_apply(transaction, "set-label-range", old ? &before : NULL,
			  departs ? &after : NULL);
}

static void store_wish(struct transaction *transaction, const struct port *port,
		       const struct range_command *wish)
{
	struct label_range one = wish->range;

	if (wish->vpis) {
		store_range(transaction, port, range_key(true, 0), &wish->range);
		return;
	}
	for (; one.min_vpi <= wish->range.max_vpi; one.min_vpi++) {
		one.max_vpi = one.min_vpi;
		store_range(transaction, port, range_key(false, one.min_vpi), &one);
		fabric_breathe(transaction->fabric);
	}
}

enum reason set_label_range(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	const struct range_command *wish = &command->range;
	struct label_range nearest = { 0 };
	bool granted = false;

	if (share->state.partition == 0) {
		nearest = nearest_range(transaction->fabric, share, wish);
		granted = memcmp(&nearest, &wish->range, sizeof(nearest)) == 0;
	} else if (!current_range(share, wish->vpis, wish->range.min_vpi, &nearest)) {
		current_range(share, true, 0, &nearest);
		current_range(share, false, nearest.min_vpi, &nearest);
	}
	if (granted)
		store_wish(transaction, share->port, wish);
	answer_range(transaction, share, nearest);
	if (granted)
		return REASON_OK;
	return transaction_refuse(transaction, wish->vpis ? REASON_VPI_RANGE : REASON_VCI_RANGE,
				  "%s would do", label_range_format(&nearest, wish->vpis).text);
}

void ranges_reset(struct transaction *transaction, const struct port *port)
{
	for (uint32_t key = 0; trie_next(&port->ranges, &key);)
		store_range(transaction, port, key, NULL);
}

/* Partition 0 is whatever the others do not hold, so its controllers are told of them all. */
enum reason list_ranges(struct transaction *transaction, const struct command *command)
{
	uint8_t partition = transaction->requester->partition;

	PORTS_FOR_EACH (port, transaction->fabric) {
		if (command->port && command->port != port->number)
			continue;
		for (size_t i = 0; i < port->plan.n_ranges; i++) {
			struct record record = { RECORD_PARTITION_RANGE,
						 .owned = port->plan.ranges[i] };

			if (partition == 0 || record.owned.partition == partition)
				transaction_answer(transaction, &record);
		}
	}
	return REASON_OK;
}
