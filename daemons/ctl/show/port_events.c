#include "events.h"
#include "show/topic.h"

enum { RECENT_EVENTS = 100 };

static const struct column columns[] = {
	{ "id", COLUMN_EVERYWHERE },
	{ "time", COLUMN_EVERYWHERE },
	{ "port", COLUMN_EVERYWHERE },
	{ "event", COLUMN_EVERYWHERE },
	{ "partition", COLUMN_TABLE_ONLY },
	{ "partition_id", COLUMN_DATA_ONLY },
	{ "session_number", COLUMN_DATA_ONLY },
	{ "sequence", COLUMN_DATA_ONLY },
	{ "vpi", COLUMN_EVERYWHERE },
	{ "vci", COLUMN_EVERYWHERE },
	{ "count", COLUMN_EVERYWHERE },
};

static bool print_event(const struct port_event *event, void *printer)
{
	bool stray = event->type == EVENT_INVALID_LABEL;

	print_number(printer, event->id);
	print_text(printer, wall_format(event->time).text);
	print_number(printer, event->port);
	print_text(printer, names_word(&port_event_names, event->type));
	print_number(printer, event->partition);
	print_number(printer, event->partition);
	print_number(printer, event->session_number);
	print_number(printer, event->sequence);
	print_number_if(printer, stray, event->vpi);
	print_number_if(printer, stray, event->vci);
	print_number(printer, event->count);
	return print_end_row(printer);
}

static bool list_events(struct show *show, struct error *error)
{
	sqlite3 *db = history_open(show->config, error);
	bool listed = db && events_visit(db, show->all ? ALL_EVENTS : RECENT_EVENTS, print_event,
					 show->printer, error);

	sqlite3_close(db);
	return listed;
}

const struct topic events_topic = { columns, ARRAY_SIZE(columns), .stored = true,
				    .list = list_events };
