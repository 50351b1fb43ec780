/* Waiting rooms, QoS classes and branches with QoS of their own, as three kinds of row. */
#include "show/topic.h"

static const struct column columns[] = {
	{ "kind", COLUMN_EVERYWHERE },
	{ "port", COLUMN_EVERYWHERE },
	{ "partition", COLUMN_TABLE_ONLY },
	{ "partition_id", COLUMN_DATA_ONLY },
	{ "id", COLUMN_DATA_ONLY },
	{ "qos", COLUMN_EVERYWHERE },
	LABEL_COLUMNS("in"),
	LABEL_COLUMNS("out"),
	{ "depth", COLUMN_EVERYWHERE },
	{ "cells", COLUMN_EVERYWHERE },
	{ "tagged", COLUMN_EVERYWHERE },
	{ "policed", COLUMN_EVERYWHERE },
	{ "discards", COLUMN_EVERYWHERE },
	{ "frame_discards", COLUMN_DATA_ONLY },
	{ "users", COLUMN_DATA_ONLY },
	{ "weight", COLUMN_DATA_ONLY },
	{ "priority", COLUMN_DATA_ONLY },
	{ "size", COLUMN_DATA_ONLY },
	{ "threshold", COLUMN_DATA_ONLY },
	{ "peak_depth", COLUMN_EVERYWHERE },
	{ "congestion_marks", COLUMN_DATA_ONLY },
};

/* What the kinds have in common. Just one of the three pointers is set. */
struct row {
	const struct room_info *room;
	const struct class_info *class;
	const struct branch_state *branch;

	uint32_t port;
	uint8_t partition;
	uint32_t id;
	struct service service;
	uint32_t depth, users;
	uint16_t weight;
	struct traffic traffic;
};

static void print_room_details(struct printer *printer, const struct room_info *room)
{
	print_number_if(printer, room, room ? room->state.priority : 0);
	print_number_if(printer, room, room ? room->state.size : 0);
	print_number_if(printer, room, room ? room->state.threshold : 0);
	print_number_if(printer, room, room ? room->peak_depth : 0);
	print_number_if(printer, room, room ? room->congestion_marks : 0);
}

static bool print_row(const struct show *show, const struct row *row)
{
	struct printer *printer = show->printer;

	print_text(printer, row->room ? "room" : row->class ? "class" : "branch");
	print_number_if(printer, row->port, row->port);
	print_number(printer, row->partition);
	print_number(printer, row->partition);
	print_number_if(printer, !row->branch, row->id);
	show_service(show, &row->service);
	show_label(printer, row->branch ? row->branch->in : (struct label){ 0 });
	show_label(printer, row->branch ? row->branch->out : (struct label){ 0 });
	print_number_if(printer, !row->branch, row->depth);
	print_number(printer, row->traffic.out_cells);
	print_number_if(printer, !row->room, row->traffic.tagged);
	print_number_if(printer, !row->room, row->traffic.in_discards);
	print_number(printer, row->traffic.out_discards);
	print_number(printer, row->traffic.out_frame_discards);
	print_number_if(printer, !row->branch, row->users);
	print_number_if(printer, row->weight, row->weight);
	print_room_details(printer, row->room);
	return print_end_row(printer);
}

static bool print_room(const struct record *record, void *context)
{
	const struct show *show = context;
	const struct room_info *room = &record->room;
	const struct row row = {
		.room = room,
		.port = room->state.port,
		.partition = room->state.partition,
		.id = room->state.id,
		.service = { .kind = SERVICE_ROOM, .id = room->state.id },
		.depth = room->depth,
		.users = room->users,
		.weight = room->state.weight,
		.traffic = { .out_cells = room->cells,
			     .out_discards = room->discards,
			     .out_frame_discards = room->frame_discards },
	};
	bool used = room->state.id >= ROOM_FIRST_ESTABLISHED || room->users || room->cells ||
		    room->discards;

	return (show->table && !show->all && !used) || print_row(show, &row);
}

static bool print_class(const struct record *record, void *show)
{
	const struct class_info *class = &record->class;
	const struct row row = {
		.class = class,
		.port = class->state.out_port,
		.partition = class->state.partition,
		.id = class->state.id,
		.service = { .kind = SERVICE_FLOW, .flow.class_id = class->state.id },
		.depth = class->depth,
		.users = class->members,
		.weight = class->state.weight,
		.traffic = class->traffic,
	};

	return print_row(show, &row);
}

static bool print_branch(const struct record *record, void *show)
{
	const struct branch_state *branch = &record->branch.state;
	const struct row row = {
		.branch = branch,
		.port = branch->out.port,
		.partition = branch->partition,
		.service = branch->service,
		.weight = branch->service.kind == SERVICE_FLOW ? branch->service.flow.weight : 0,
		.traffic = record->branch.traffic,
	};
	bool plain =
		branch->service.kind == SERVICE_ROOM || branch->service.kind == SERVICE_DEFAULT;

	return plain || print_row(show, &row);
}

static bool list_qos(struct show *show, struct error *error)
{
	struct command rooms = { .type = COMMAND_LIST_ROOMS, .page = { .limit = MAX_PAGE } };
	struct command classes = { .type = COMMAND_LIST_CLASSES, .page = { .limit = MAX_PAGE } };

	return remote_list(&show->remote, &rooms, print_room, show, error) &&
	       remote_list(&show->remote, &classes, print_class, show, error) &&
	       show_branches(show, print_branch, error);
}

const struct topic qos_topic = { columns, ARRAY_SIZE(columns), .list = list_qos };
