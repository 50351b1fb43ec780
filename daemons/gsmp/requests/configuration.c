/* The Configuration messages (RFC 2297 section 7). */
#include <string.h>

#include "base/alloc.h"
#include "base/version.h"
#include "requests/exchange.h"
#include "requests/ranges.h"

/* Neither half of a physical location may be 0xffff, which means unknown. */
enum { PORTS_IN_SLOT = 0xffff };

static enum reason ask_switch(struct exchange *exchange)
{
	ask(exchange, COMMAND_GET_SWITCH);
	return REASON_OK;
}

static void answer_switch(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_SWITCH);

	if (!record)
		return;
	exchange->message.whole = (struct gsmp_switch){ .firmware = CELLGATE_FIRMWARE,
							.window = GSMP_WINDOW,
							.type = GSMP_SWITCH_TYPE,
							.name = record->whole.name };
	respond_with_message(exchange);
}

static struct gsmp_port_record port_record(const struct exchange *exchange,
					   const struct port_info *port)
{
	return (struct gsmp_port_record){
		.port = port->state.port,
		.session_number = session_number_of(exchange, &port->state),
		.vp_switching = true,
		.multicast_labels = true,
		.logical_multicast = true,
		.label_range = !exchange->dialect->lists_ranges && !exchange_partition(exchange),
		.qos = true,
		.labels = port->labels,
		.receive_rate = port->line_rate,
		.transmit_rate = port->transmit_rate,
		.status = (uint8_t)port->state.status,
		.type = GSMP_PORT_TYPE_ATM,
		.line = (uint8_t)port->state.line,
		.priorities = port->priorities,
		.slot = (uint16_t)(port->state.port / PORTS_IN_SLOT),
		.physical_port = (uint16_t)(port->state.port % PORTS_IN_SLOT),
		.event_sequence = port->event_sequence,
		.event_flags = port->event_flags,
	};
}

/* Returns false, and leaves the message as it was, if its arrays are full. */
static bool append_port(struct gsmp_ports *ports, struct gsmp_port_record record,
			const struct port_ranges *ranges)
{
	size_t count = ranges->n_vc + ranges->n_vp;

	if (ports->count) {
		const struct gsmp_port_record *last = &ports->records[ports->count - 1];

		record.first_range =
			(uint16_t)(last->first_range + last->n_vc_ranges + last->n_vp_ranges);
	}
	if (ports->count == GSMP_MAX_PORTS || record.first_range + count > GSMP_MAX_RANGES)
		return false;
	record.n_vc_ranges = (uint16_t)ranges->n_vc;
	record.n_vp_ranges = (uint16_t)ranges->n_vp;
	memcpy(&ports->ranges[record.first_range], ranges->all, count * sizeof(ranges->all[0]));
	ports->records[ports->count++] = record;
	return true;
}

static void add_port(struct exchange *exchange, const struct port_info *port)
{
	struct listing *listing = exchange->listing;
	struct gsmp_ports *ports = &listing->draft.ports;
	struct gsmp_port_record record = port_record(exchange, port);
	struct port_ranges ranges = { 0 };

	if (exchange->dialect->lists_ranges)
		ranges_of_port(port, listing->ranges, listing->n_ranges, &ranges);
	if (append_port(ports, record, &ranges)) {
		if (measure_draft(exchange) != SIZE_MAX)
			return;
		ports->count--;
	}
	respond_with_part(exchange, false);
	ports->count = 0;
	append_port(ports, record, &ranges);
}

/* Where port records list their ranges, those are asked for first. */
static enum reason ask_ports(struct exchange *exchange)
{
	bool all = exchange->message.type == GSMP_ALL_PORTS;

	if (exchange->dialect->lists_ranges)
		ask(exchange, COMMAND_LIST_RANGES);
	else
		ask(exchange, all ? COMMAND_LIST_PORTS : COMMAND_GET_PORT);
	exchange->blocks = true;
	return REASON_OK;
}

static void keep_ranges(struct exchange *exchange, const struct result *result)
{
	struct listing *listing = exchange->listing;
	bool all = exchange->message.type == GSMP_ALL_PORTS;

	listing->ranges = xcalloc(result->n_records, sizeof(*listing->ranges));
	listing->n_ranges = result->n_records;
	for (size_t i = 0; i < result->n_records; i++)
		listing->ranges[i] = result->records[i].owned;
	listing->next = (struct command){ .type = all ? COMMAND_LIST_PORTS : COMMAND_GET_PORT,
					  .port = exchange->message.port };
	listing->unfinished = true;
}

static void answer_ports(struct exchange *exchange)
{
	const struct result *result = &exchange->results[0];

	if (exchange->reason) {
		respond_with_refusal(exchange);
	} else if (exchange->dialect->lists_ranges && !exchange->listing->pages) {
		keep_ranges(exchange, result);
	} else {
		start_parts(exchange)->ports.total = (uint16_t)result->n_records;
		for (size_t i = 0; i < result->n_records; i++)
			add_port(exchange, &result->records[i].port);
		respond_with_part(exchange, true);
	}
}

const struct handler switch_configuration_handler = { ask_switch, answer_switch };
const struct handler ports_handler = { ask_ports, answer_ports };
