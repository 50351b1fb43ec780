#include "top/panels.h"

#include <string.h>

static size_t count_ports(const struct sample *sample)
{
	return sample->n_ports;
}

static void print_port(struct printer *printer, const struct sample *sample, size_t row)
{
	const struct port_sample *port = &sample->ports[row];
	const struct port_state *state = &port->info.state;
	uint32_t limit = port->info.transmit_rate;
	char condition[32];

	if (state->status == PORT_AVAILABLE)
		snprintf(condition, sizeof(condition), "%s%s",
			 state->line == LINE_UP ? "" : "line ",
			 names_word(&line_status_names, state->line));
	else
		text_copy(condition, sizeof(condition),
			  names_word(&port_status_names, state->status));
	print_number(printer, state->port);
	print_text(printer, condition);
	print_number(printer, port->in_rate);
	print_number(printer, port->out_rate);
	print_number(printer, port->drop_rate);
	print_number_if(printer, limit != RATE_UNLIMITED,
			(200 * port->out_rate / MAX(limit, 1) + 1) / 2);
	print_number(printer, port->info.queued);
	print_number(printer, port->info.connections);
	print_number(printer, port->info.traffic.in_cells);
	print_number(printer, port->info.traffic.out_cells);
}

static size_t count_busiest(const struct sample *sample)
{
	return sample->busiest.n_leaders;
}

static void print_busiest(struct printer *printer, const struct sample *sample, size_t row)
{
	const struct busy_connection *connection = &sample->busiest.leaders[row];
	struct label_text out = label_format(connection->out);

	if (connection->branches > 1)
		text_append(out.text, sizeof(out.text), " +%u", connection->branches - 1U);
	print_text(printer, label_format(connection->in).text);
	print_number(printer, connection->rate);
	print_text(printer, out.text);
	print_text(printer, names_word(&origin_names, connection->origin));
	print_number(printer, connection->cells);
}

static size_t count_rooms(const struct sample *sample)
{
	return sample->n_rooms;
}

static void print_room(struct printer *printer, const struct sample *sample, size_t row)
{
	const struct room_info *room = &sample->rooms[row];

	print_number(printer, room->state.port);
	print_number(printer, room->state.id);
	print_number(printer, room->depth);
	print_number(printer, room->discards);
	print_number(printer, room->peak_depth);
	print_number(printer, room->state.size);
	print_number(printer, room->state.priority);
	print_number(printer, room->state.partition);
}

static size_t count_sessions(const struct sample *sample)
{
	return sample->n_sessions;
}

static void print_session(struct printer *printer, const struct sample *sample, size_t row)
{
	const struct session_info *session = &sample->sessions[row];

	print_text(printer, mac_format(session->controller).text);
	print_text(printer, session->version);
	print_number(printer, session->counters.received);
	print_number(printer, session->counters.failures_sent);
	print_text(printer, session->peer);
	print_number(printer, session->partition);
	print_text(printer, session->listener);
}

static size_t count_events(const struct sample *sample)
{
	return sample->n_events;
}

static void print_event(struct printer *printer, const struct sample *sample, size_t row)
{
	const struct port_event *event = &sample->events[sample->n_events - 1 - row];
	struct label stray = { .port = event->port, .vpi = event->vpi, .vci = event->vci };
	char time[sizeof("hh:mm:ss")], date[sizeof("yyyy-mm-dd")];
	struct time_text when = wall_format(event->time);

	text_copy(date, sizeof(date), when.text);
	text_copy(time, sizeof(time), when.text + sizeof(date));
	print_text(printer, time);
	print_number(printer, event->port);
	print_text(printer, names_word(&port_event_names, event->type));
	print_text(printer, event->type == EVENT_INVALID_LABEL ? label_format(stray).text : NULL);
	print_number(printer, event->count);
	print_text(printer, date);
}

const struct panel panels[PANEL_COUNT] = {
	[PANEL_PORTS] = { "Ports",
			  "none",
			  { "port", "state", "in/s", "out/s", "drop/s", "load%", "queued", "conns",
			    "in", "out" },
			  count_ports,
			  print_port },
	[PANEL_BUSIEST] = { "Busiest connections",
			    "no traffic",
			    { "in", "cells/s", "out", "origin", "cells" },
			    count_busiest,
			    print_busiest },
	[PANEL_QUEUES] = { "Queues",
			   "no cell has waited",
			   { "port", "room", "depth", "discards", "peak", "size", "priority",
			     "partition" },
			   count_rooms,
			   print_room },
	[PANEL_CONTROLLERS] = { "Controllers",
				"none",
				{ "name", "version", "received", "failed", "peer", "partition",
				  "listener" },
				count_sessions,
				print_session },
	[PANEL_EVENTS] = { "Recent events",
			   "none",
			   { "utc", "port", "event", "label", "count", "date" },
			   count_events,
			   print_event },
};
