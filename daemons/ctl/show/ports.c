#include "show/topic.h"

static const struct column columns[] = {
	{ "port", COLUMN_EVERYWHERE },		 { "status", COLUMN_EVERYWHERE },
	{ "line", COLUMN_EVERYWHERE },		 { "session_number", COLUMN_DATA_ONLY },
	{ "alias", COLUMN_DATA_ONLY },		 { "changed_at", COLUMN_DATA_ONLY },
	{ "header", COLUMN_DATA_ONLY },		 { "priorities", COLUMN_DATA_ONLY },
	{ "labels", COLUMN_DATA_ONLY },		 { "rate", COLUMN_TABLE_ONLY },
	{ "line_rate", COLUMN_DATA_ONLY },	 { "transmit_rate", COLUMN_DATA_ONLY },
	{ "guaranteed_rate", COLUMN_DATA_ONLY }, { "connections", COLUMN_EVERYWHERE },
	{ "queued", COLUMN_DATA_ONLY },		 TRAFFIC_COLUMNS,
	{ "hec_errors", COLUMN_DATA_ONLY },	 { "bad_datagrams", COLUMN_DATA_ONLY },
	{ "unknown_labels", COLUMN_DATA_ONLY },
};

static void print_rates(struct printer *printer, const struct port_info *port)
{
	if (port->transmit_rate == RATE_UNLIMITED)
		print_text(printer, "unlimited");
	else
		print_number(printer, port->transmit_rate);
	print_number_if(printer, port->line_rate != RATE_UNLIMITED, port->line_rate);
	print_number_if(printer, port->transmit_rate != RATE_UNLIMITED, port->transmit_rate);
	print_number(printer, port->guaranteed_rate);
}

static void print_traffic(struct printer *printer, const struct traffic *traffic)
{
	show_traffic(printer, traffic);
	print_number(printer, traffic->hec_errors);
	print_number(printer, traffic->bad_datagrams);
	print_number(printer, traffic->unknown_labels);
}

static bool print_port(const struct record *record, void *printer)
{
	const struct port_info *port = &record->port;

	print_number(printer, port->state.port);
	print_text(printer, names_word(&port_status_names, port->state.status));
	print_text(printer, names_word(&line_status_names, port->state.line));
	print_number(printer, port->state.session_number);
	print_text(printer, port->state.alias);
	print_text(printer, wall_format(port->state.changed_at).text);
	print_text(printer, port->uni ? "uni" : "nni");
	print_number(printer, port->priorities);
	print_text(printer, label_range_format(&port->labels, false).text);
	print_rates(printer, port);
	print_number(printer, port->connections);
	print_number(printer, port->queued);
	print_traffic(printer, &port->traffic);
	return print_end_row(printer);
}

static bool list_ports(struct show *show, struct error *error)
{
	struct command command = { .type = COMMAND_LIST_PORTS };

	return remote_list(&show->remote, &command, print_port, show->printer, error);
}

const struct topic ports_topic = { columns, ARRAY_SIZE(columns), .list = list_ports };
