#include "show/topic.h"

static const struct column columns[] = {
	LABEL_COLUMNS("in"),
	LABEL_COLUMNS("out"),
	{ "origin", COLUMN_EVERYWHERE },
	{ "partition", COLUMN_TABLE_ONLY },
	{ "partition_id", COLUMN_DATA_ONLY },
	{ "branch_id", COLUMN_DATA_ONLY },
	{ "cross_connect", COLUMN_DATA_ONLY },
	{ "qos", COLUMN_EVERYWHERE },
	TRAFFIC_COLUMNS,
	{ "cells", COLUMN_DATA_ONLY },
};

void show_label(struct printer *printer, struct label label)
{
	print_text(printer, label.port ? label_format(label).text : NULL);
	print_number_if(printer, label.port, label.port);
	print_number_if(printer, label.port, label.vpi);
	print_number_if(printer, label.port && !label.path, label.vci);
}

void show_traffic(struct printer *printer, const struct traffic *traffic)
{
	print_number(printer, traffic->in_cells);
	print_number(printer, traffic->out_cells);
	print_number(printer, traffic_dropped(traffic));
	print_number(printer, traffic->in_frames);
	print_number(printer, traffic->out_frames);
	print_number(printer, traffic->in_discards);
	print_number(printer, traffic->out_discards);
	print_number(printer, traffic->tagged);
}

void show_service(const struct show *show, const struct service *service)
{
	const struct profile *profile = config_profile(show->config, service->id);
	const char *kind = names_word(&service_kind_names, service->kind);
	char text[sizeof("profile ") + MAX_NAME];

	if (service->kind == SERVICE_PROFILE && profile)
		snprintf(text, sizeof(text), "%s %s", kind, profile->name);
	else if (service->kind == SERVICE_ROOM && service->id < ROOM_FIRST_ESTABLISHED)
		snprintf(text, sizeof(text), "priority %u", service->id);
	else if (service->kind == SERVICE_FLOW && service->flow.class_id != CLASS_NONE)
		snprintf(text, sizeof(text), "class %u", service->flow.class_id);
	else if (service->kind == SERVICE_FLOW || service->kind == SERVICE_DEFAULT)
		text_copy(text, sizeof(text), kind);
	else
		snprintf(text, sizeof(text), "%s %u", kind, service->id);
	print_text(show->printer, text);
}

static bool print_branch(const struct record *record, void *context)
{
	const struct show *show = context;
	const struct branch_state *state = &record->branch.state;
	struct printer *printer = show->printer;

	show_label(printer, state->in);
	show_label(printer, state->out);
	print_text(printer, names_word(&origin_names, state->origin));
	print_number(printer, state->partition);
	print_number(printer, state->partition);
	print_number(printer, state->id);
	print_number(printer, state->cross_connect);
	show_service(show, &state->service);
	show_traffic(printer, &record->branch.traffic);
	print_number(printer, state->cells);
	return print_end_row(printer);
}

bool show_branches(struct show *show, record_visitor *visit, struct error *error)
{
	struct command command = {
		.type = COMMAND_LIST_BRANCHES,
		.scan = { .scope = show->scope, .from = show->label, .limit = MAX_PAGE },
	};

	return remote_list(&show->remote, &command, visit, show, error);
}

static bool list_connections(struct show *show, struct error *error)
{
	return show_branches(show, print_branch, error);
}

const struct topic connections_topic = { columns, ARRAY_SIZE(columns), .list = list_connections };
