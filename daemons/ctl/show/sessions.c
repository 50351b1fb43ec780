#include "show/topic.h"

static const struct column columns[] = {
	{ "id", COLUMN_DATA_ONLY },
	{ "controller", COLUMN_EVERYWHERE },
	{ "version", COLUMN_EVERYWHERE },
	{ "listener", COLUMN_EVERYWHERE },
	{ "partition", COLUMN_TABLE_ONLY },
	{ "partition_id", COLUMN_DATA_ONLY },
	{ "peer", COLUMN_EVERYWHERE },
	{ "opened_at", COLUMN_EVERYWHERE },
	{ "received", COLUMN_EVERYWHERE },
	{ "sent", COLUMN_EVERYWHERE },
	{ "failures_sent", COLUMN_EVERYWHERE },
	{ "failures_received", COLUMN_DATA_ONLY },
};

static bool print_session(const struct record *record, void *printer)
{
	const struct session_info *session = &record->session;

	print_number(printer, session->id);
	print_text(printer, mac_format(session->controller).text);
	print_text(printer, session->version);
	print_text(printer, session->listener);
	print_number(printer, session->partition);
	print_number(printer, session->partition);
	print_text(printer, session->peer);
	print_text(printer, wall_format(session->opened_at).text);
	print_number(printer, session->counters.received);
	print_number(printer, session->counters.sent);
	print_number(printer, session->counters.failures_sent);
	print_number(printer, session->counters.failures_received);
	return print_end_row(printer);
}

static bool list_sessions(struct show *show, struct error *error)
{
	struct command command = { .type = COMMAND_LIST_SESSIONS };

	return remote_list(&show->remote, &command, print_session, show->printer, error);
}

const struct topic sessions_topic = { columns, ARRAY_SIZE(columns), .list = list_sessions };
