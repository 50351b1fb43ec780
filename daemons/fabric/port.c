#include "port.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "qos/service.h"

struct port *port_create(struct fabric *fabric, uint32_t number)
{
	struct port *port = xcalloc(1, sizeof(*port));

	port->number = number;
	port->counting_since = wall_now();
	plan_make(&port->plan, fabric->config, number);
	list_init(&port->busy);
	trie_set(&fabric->ports, number, port);
	return port;
}

void port_destroy(struct fabric *fabric, struct port *port)
{
	trie_set(&fabric->ports, port->number, NULL);
	list_remove(&port->busy);
	plan_free(&port->plan);
	buf_free(&port->looped);
	free(port);
}

struct port *port_find(const struct fabric *fabric, uint32_t number)
{
	return number <= MAX_PORT_NUMBER ? trie_get(&fabric->ports, number) : NULL;
}

struct port *port_after(const struct fabric *fabric, uint32_t number)
{
	uint32_t next = number + 1;

	return next ? trie_next(&fabric->ports, &next) : NULL;
}

struct share *share_find(const struct fabric *fabric, uint32_t port, uint8_t partition)
{
	const struct port *found = port_find(fabric, port);

	return found ? found->shares[partition] : NULL;
}

struct share *share_from(const struct port *port, unsigned int partition)
{
	for (; partition < MAX_PARTITIONS; partition++)
		if (port->shares[partition])
			return port->shares[partition];
	return NULL;
}

void port_install(struct fabric *fabric, const struct port_state *before,
		  const struct port_state *after)
{
	const struct port_state *key = after ? after : before;
	struct port *port = port_find(fabric, key->port);
	struct share **share = &port->shares[key->partition];

	fabric->ports_changed = true;
	if (!after) {
		struct port_info last;

		share_describe(*share, false, &last);
		traffic_add(&port->departed, &last.traffic);
		service_close_share(*share);
		free(*share);
		*share = NULL;
	} else if (!before) {
		*share = xmalloc(sizeof(**share));
		**share = (struct share){ .port = port, .state = *after };
		service_open_share(*share);
	} else {
		(*share)->state = *after;
	}
}

void range_install(struct fabric *fabric, const struct range_state *before,
		   const struct range_state *after)
{
	const struct range_state *row = after ? after : before;
	struct trie *ranges = &port_find(fabric, row->port)->ranges;
	uint32_t key = range_key(row->vpis, row->range.min_vpi);

	free(trie_get(ranges, key));
	trie_set(ranges, key, after ? xmemdup(after, sizeof(*after)) : NULL);
}

struct label_range port_range(const struct port *port, uint16_t vpi)
{
	const struct range_state *vpis = trie_get(&port->ranges, range_key(true, 0));
	const struct range_state *vcis = trie_get(&port->ranges, range_key(false, vpi));
	const struct label_range *wide = vpis ? &vpis->range : &port->plan.config.labels;
	const struct label_range *deep = vcis ? &vcis->range : &port->plan.config.labels;
	uint16_t widest = plan_max_vpi(&port->plan); /* the header may have narrowed since */

	return (struct label_range){ MIN(wide->min_vpi, widest), MIN(wide->max_vpi, widest),
				     deep->min_vci, deep->max_vci };
}

/* The wall clock is read once for each loopback, so a later step of it does not move the end. */
static void time_loopback(struct port *port, wall_time ends)
{
	wall_time left = MIN(ends - wall_now(), (wall_time)UINT8_MAX * 1000);

	if (!ends)
		port->loopback_ends = NEVER;
	else if (ends != port->loopback_stamp)
		port->loopback_ends = mono_now() + MAX(left, 0) * MILLISECOND;
	port->loopback_stamp = ends;
}

static void settle(struct port *port)
{
	const struct port_state *physical = &port->shares[0]->state;
	bool bothway = physical->status == PORT_BOTHWAY_LOOPBACK;

	port->hears = physical->line == LINE_UP && physical->status == PORT_AVAILABLE;
	port->echoes = physical->line == LINE_UP &&
		       (bothway || physical->status == PORT_EXTERNAL_LOOPBACK);
	port->loops = bothway || physical->status == PORT_INTERNAL_LOOPBACK;
	time_loopback(port, physical->loopback_ends);
	if (!port->loops)
		buf_free(&port->looped);
	SHARES_FOR_EACH (share, port) {
		share->open = share->state.status != PORT_UNAVAILABLE;
		share->sends = share->open && (port->hears || port->loops);
	}
	service_settle_port(port);
}

void ports_settle(struct fabric *fabric)
{
	if (!fabric->ports_changed)
		return;
	PORTS_FOR_EACH (port, fabric)
		settle(port);
	fabric->ports_changed = false;
	fabric->next_port_timer = 0;
}

uint32_t port_transmit_rate(const struct port *port)
{
	uint32_t chosen = port->shares[0]->state.rate;

	return chosen ? MIN(chosen, port->plan.config.rate) : port->plan.config.rate;
}

enum port_status share_status(const struct share *share)
{
	enum port_status physical = share->port->shares[0]->state.status;

	return physical == PORT_AVAILABLE ? share->state.status : physical;
}

/* The RFCs' port record has room for one block of labels: a numbered partition shows its first. */
static struct label_range default_labels(const struct share *share)
{
	const struct plan *plan = &share->port->plan;
	const struct partition_range *shown = NULL;

	for (size_t i = 0; i < plan->n_ranges; i++) {
		const struct owned_range *owned = &plan->ranges[i];

		if (owned->partition == share->state.partition &&
		    (!shown || (shown->path && !owned->range.path)))
			shown = &owned->range;
	}
	return shown ? shown->in : plan->config.labels;
}

static void add_counts(const struct share *share, struct port_info *info)
{
	info->connections += share->connections;
	traffic_add(&info->traffic, &share->input);
	service_count_share(share, info);
}

void share_describe(const struct share *share, bool whole, struct port_info *info)
{
	const struct port *port = share->port;

	*info = (struct port_info){
		.state = share->state,
		.uni = port->plan.config.uni,
		.priorities = port->plan.config.priorities,
		.line_rate = port->plan.config.rate,
		.transmit_rate = port_transmit_rate(port),
		.labels = default_labels(share),
		.event_sequence = share->event_sequence,
		.event_flags = share->event_flags,
		.channel_links = whole ? port->channel_links : 0,
		.path_links = whole ? port->path_links : 0,
		.counting_since = port->counting_since,
		.traffic = whole ? port->departed : (struct traffic){ 0 },
	};
	info->state.status = share_status(share);
	info->state.line = port->shares[0]->state.line;
	SHARES_FOR_EACH (each, port)
		if (whole || each == share)
			add_counts(each, info);
}
