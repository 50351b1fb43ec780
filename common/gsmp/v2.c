/* GSMP 2.0: RFC 2297. */
#include "gsmp/codec.h"

enum { PORT_RECORD_SIZE = 32 };

static void connection_message(struct fields *fields, struct gsmp_message *message, bool moves)
{
	struct gsmp_connection *connection = &message->connection;
	bool profile = connection->selector == GSMP_SELECT_PROFILE;

	gsmp_flagged_input(fields, message, &profile);
	if (moves)
		gsmp_port_and_label(fields, &connection->old_out);
	gsmp_port_and_label(fields, &connection->out);
	field_u16(fields, &connection->branches, 16);
	field_u32(fields, &connection->class_of_service, 16);
	gsmp_mark_paths(fields, message);
	if (!fields_reading(fields))
		return;
	if (profile)
		connection->selector = GSMP_SELECT_PROFILE;
	else if (connection->class_of_service >= ROOM_FIRST_ESTABLISHED)
		connection->selector = GSMP_SELECT_SCHEDULER;
}

static void branch(struct fields *fields, struct gsmp_message *message)
{
	connection_message(fields, message, false);
}

static void move(struct fields *fields, struct gsmp_message *message)
{
	connection_message(fields, message, true);
}

static void element(struct fields *fields, struct gsmp_element *deletion)
{
	field_u32(fields, &deletion->session_number, 32);
	field_u32(fields, &deletion->in.port, 32);
	field_u8(fields, &deletion->error, 4);
	gsmp_vpi_vci(fields, &deletion->in.vpi, &deletion->in.vci);
	gsmp_port_and_label(fields, &deletion->out);
}

static void deletions(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_deletions *list = &message->deletions;

	field_unused(fields, 16);
	field_u16(fields, &list->count, 16);
	for (size_t i = 0; i < fields_bound(fields, list->count, GSMP_MAX_ELEMENTS); i++)
		element(fields, &list->elements[i]);
}

static void management(struct fields *fields, struct gsmp_message *message)
{
	gsmp_basic_management(fields, message);
	field_u32(fields, &message->management.rate, 32);
}

static void label_range(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_label_range *body = &message->label_range;

	gsmp_port_and_session(fields, message);
	field_flag(fields, &body->query);
	field_flag(fields, &body->vpis);
	field_unused(fields, 2);
	field_u16(fields, &body->range.min_vpi, 12);
	field_unused(fields, 4);
	field_u16(fields, &body->range.max_vpi, 12);
	field_u16(fields, &body->range.min_vci, 16);
	field_u16(fields, &body->range.max_vci, 16);
	field_u16(fields, &body->remaining_vpis, 16);
	field_u16(fields, &body->remaining_vcis, 16);
}

static void statistics_request(struct fields *fields, struct gsmp_message *message)
{
	field_u32(fields, &message->port, 32);
	field_unused(fields, 4);
	gsmp_vpi_vci(fields, &message->statistics.vpi, &message->statistics.vci);
	field_u32(fields, &message->statistics.class_id, 32);
}

static void statistics(struct fields *fields, struct gsmp_message *message)
{
	statistics_request(fields, message);
	gsmp_counters(fields, &message->statistics);
}

void gsmp_report_request(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_report *body = &message->report;

	field_u32(fields, &message->port, 32);
	field_flag(fields, &body->all);
	field_flag(fields, &body->whole_path);
	field_unused(fields, 2);
	gsmp_vpi_vci(fields, &body->vpi, &body->vci);
}

static void report(struct fields *fields, struct gsmp_message *message)
{
	field_u32(fields, &message->port, 32);
	field_u32(fields, &message->report.sequence, 32);
	gsmp_connection_records(fields, message, SIZE_MAX);
}

static void switch_configuration(struct fields *fields, struct gsmp_message *message)
{
	field_u16(fields, &message->whole.firmware, 16);
	field_u16(fields, &message->whole.window, 16);
	field_u16(fields, &message->whole.type, 16);
	field_u64(fields, &message->whole.name, 48);
}

static void port_record(struct fields *fields, struct gsmp_ports *ports, size_t index)
{
	struct gsmp_port_record *record = &ports->records[index];

	field_u32(fields, &record->port, 32);
	field_u32(fields, &record->session_number, 32);
	field_flag(fields, &record->vp_switching);
	field_flag(fields, &record->multicast_labels);
	field_flag(fields, &record->logical_multicast);
	field_flag(fields, &record->label_range);
	field_u16(fields, &record->labels.min_vpi, 12);
	field_flag(fields, &record->qos);
	field_unused(fields, 3);
	field_u16(fields, &record->labels.max_vpi, 12);
	field_u16(fields, &record->labels.min_vci, 16);
	field_u16(fields, &record->labels.max_vci, 16);
	gsmp_port_rates_onward(fields, record);
}

static void port_configuration(struct fields *fields, struct gsmp_message *message)
{
	gsmp_one_port(fields, message, port_record);
}

static void all_ports(struct fields *fields, struct gsmp_message *message)
{
	field_u16(fields, &message->ports.total, 16);
	gsmp_port_records(fields, &message->ports, PORT_RECORD_SIZE, port_record);
}

static const struct gsmp_form forms[] = {
	{ GSMP_ADD_BRANCH, branch, NULL },
	{ GSMP_DELETE_BRANCHES, deletions, NULL },
	{ GSMP_DELETE_TREE, branch, NULL },
	{ GSMP_DELETE_ALL, branch, NULL },
	{ GSMP_MOVE_BRANCH, move, NULL },
	{ GSMP_ADD_PATH_BRANCH, branch, NULL },
	{ GSMP_MOVE_PATH_BRANCH, move, NULL },
	{ GSMP_PORT_MANAGEMENT, management, NULL },
	{ GSMP_LABEL_RANGE, label_range, NULL },
	{ GSMP_CONNECTION_ACTIVITY, gsmp_plain_activity, NULL },
	{ GSMP_PORT_STATISTICS, statistics_request, statistics },
	{ GSMP_CONNECTION_STATISTICS, statistics_request, statistics },
	{ GSMP_CLASS_STATISTICS, statistics_request, statistics },
	{ GSMP_REPORT_STATE, gsmp_report_request, report },
	{ GSMP_SWITCH_CONFIGURATION, gsmp_port_unused, switch_configuration },
	{ GSMP_PORT_CONFIGURATION, gsmp_port_alone, port_configuration },
	{ GSMP_ALL_PORTS, gsmp_port_unused, all_ports },
	{ GSMP_PORT_UP, gsmp_event_body, NULL },
	{ GSMP_PORT_DOWN, gsmp_event_body, NULL },
	{ GSMP_INVALID_LABEL, gsmp_event_body, NULL },
	{ GSMP_NEW_PORT, gsmp_event_body, NULL },
	{ GSMP_DEAD_PORT, gsmp_event_body, NULL },
	{ GSMP_QOS_CONFIGURATION, gsmp_port_alone, gsmp_qos_configuration },
	{ GSMP_SCHEDULER, gsmp_scheduler, NULL },
	{ GSMP_QOS_CLASS, gsmp_qos_class, NULL },
	{ GSMP_QOS_RELEASE, gsmp_qos_release, NULL },
	{ GSMP_QOS_BRANCH, gsmp_qos_branch, NULL },
	{ GSMP_QOS_PATH_BRANCH, gsmp_qos_branch, NULL },
};

static const uint8_t codes[REASON_COUNT] = {
	[REASON_INVALID_REQUEST] = 2,
	[REASON_PERMANENT] = 2,
	[REASON_CONFIGURED] = 2,
	[REASON_OWNER_ONLY] = 2,
	[REASON_NO_PARTITION] = 2,
	[REASON_NOT_IMPLEMENTED] = 3,
	[REASON_READ_ONLY] = 3,
	[REASON_WRONG_SESSION] = 4,
	[REASON_NO_PORT] = 5,
	[REASON_PORT_DOWN] = 6,
	[REASON_NO_CONNECTION] = 8,
	[REASON_NO_BRANCH] = 9,
	[REASON_TOO_MANY_BRANCHES] = 12,
	[REASON_MULTIPOINT] = 14,
	[REASON_NO_RESOURCES] = 15,
	[REASON_STORE_FAILING] = 15,
	[REASON_INPUT_VPI] = 18,
	[REASON_INPUT_VCI] = 19,
	[REASON_OUTPUT_VPI] = 20,
	[REASON_OUTPUT_VCI] = 21,
	[REASON_SERVICE] = 22,
	[REASON_NO_BANDWIDTH] = 23,
	[REASON_PATH_OVER_CHANNELS] = 26,
	[REASON_CHANNEL_IN_PATH] = 27,
	[REASON_ALREADY_CONNECTED] = 28,
	[REASON_VPI_RANGE] = 29,
	[REASON_VCI_RANGE] = 30,
	[REASON_RATE_FIXED] = 31,
	[REASON_RATE_RANGE] = 32,
	[REASON_ROOM_WEIGHTS] = 128,
	[REASON_CLASS_WEIGHT] = 129,
	[REASON_CONNECTION_WEIGHT] = 130,
	[REASON_ROOM_IN_USE] = 131,
	[REASON_CLASS_IN_USE] = 132,
	[REASON_QOS_PARAMETER] = 133,
	[REASON_QOS_RESOURCES] = 134,
	[REASON_QOS_BRANCHES_DIFFER] = 135,
};

const struct gsmp_codec gsmp_v2_codec = {
	.header = gsmp_plain_header,
	.forms = forms,
	.n_forms = ARRAY_SIZE(forms),
	.codes = codes,
};

const struct gsmp_dialect gsmp_v2 = {
	.name = "2.0",
	.version = 2,
	.older = &gsmp_v1,
	.mtu = 1492,
	.codec = &gsmp_v2_codec,
	.last_function = GSMP_SET_TRANSMIT_RATE,
	.timed_adjacency = true,
};
