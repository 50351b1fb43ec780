/* GSMP 1.1: RFC 1987. */
#include "gsmp/codec.h"

enum { PORT_RECORD_SIZE = 24 };

/* There is no More: each message of a long response is a Success (section 6.3). */
static void header(struct fields *fields, struct gsmp_message *message)
{
	if (!fields_reading(fields) && message->result == GSMP_MORE)
		field_number(fields, GSMP_SUCCESS, 8);
	else
		field_u8(fields, &message->result, 8);
	field_u8(fields, &message->code, 8);
	field_u32(fields, &message->transaction, 32);
}

static void connection_message(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_connection *connection = &message->connection;

	field_u32(fields, &message->session_number, 32);
	gsmp_port_and_label(fields, &connection->in);
	if (message->type == GSMP_MOVE_BRANCH)
		gsmp_port_and_label(fields, &connection->old_out);
	gsmp_port_and_label(fields, &connection->out);
	if (message->type == GSMP_VERIFY_TREE)
		field_u16(fields, &connection->branches, 16);
	else
		field_unused(fields, 16);
	field_unused(fields, 8);
	field_u32(fields, &connection->class_of_service, 8);
}

static void statistics_request(struct fields *fields, struct gsmp_message *message)
{
	field_u32(fields, &message->port, 32);
	field_unused(fields, 4);
	gsmp_vpi_vci(fields, &message->statistics.vpi, &message->statistics.vci);
}

static void statistics(struct fields *fields, struct gsmp_message *message)
{
	statistics_request(fields, message);
	gsmp_counters(fields, &message->statistics);
}

static void switch_configuration(struct fields *fields, struct gsmp_message *message)
{
	field_u16(fields, &message->whole.firmware, 16);
	field_unused(fields, 16);
	field_u16(fields, &message->whole.type, 16);
	field_u64(fields, &message->whole.name, 48);
}

static void port_record(struct fields *fields, struct gsmp_ports *ports, size_t index)
{
	struct gsmp_port_record *record = &ports->records[index];

	field_u32(fields, &record->port, 32);
	field_u32(fields, &record->session_number, 32);
	field_unused(fields, 4);
	field_u16(fields, &record->labels.min_vpi, 12);
	field_unused(fields, 4);
	field_u16(fields, &record->labels.max_vpi, 12);
	field_u16(fields, &record->labels.min_vci, 16);
	field_u16(fields, &record->labels.max_vci, 16);
	field_u32(fields, &record->receive_rate, 32);
	gsmp_port_status(fields, record);
	if (fields_reading(fields))
		record->transmit_rate = record->receive_rate;
}

static void port_configuration(struct fields *fields, struct gsmp_message *message)
{
	gsmp_one_port(fields, message, port_record);
}

static void all_ports(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_ports *ports = &message->ports;

	field_u16(fields, fields_reading(fields) ? &ports->total : &ports->count, 16);
	gsmp_port_records(fields, ports, PORT_RECORD_SIZE, port_record);
}

static const struct gsmp_form forms[] = {
	{ GSMP_ADD_BRANCH, connection_message, NULL },
	{ GSMP_DELETE_BRANCH, connection_message, NULL },
	{ GSMP_DELETE_TREE, connection_message, NULL },
	{ GSMP_VERIFY_TREE, connection_message, NULL },
	{ GSMP_DELETE_ALL, connection_message, NULL },
	{ GSMP_MOVE_BRANCH, connection_message, NULL },
	{ GSMP_PORT_MANAGEMENT, gsmp_basic_management, NULL },
	{ GSMP_CONNECTION_ACTIVITY, gsmp_plain_activity, NULL },
	{ GSMP_PORT_STATISTICS, statistics_request, statistics },
	{ GSMP_CONNECTION_STATISTICS, statistics_request, statistics },
	{ GSMP_SWITCH_CONFIGURATION, gsmp_port_unused, switch_configuration },
	{ GSMP_PORT_CONFIGURATION, gsmp_port_alone, port_configuration },
	{ GSMP_ALL_PORTS, gsmp_port_unused, all_ports },
	{ GSMP_PORT_UP, gsmp_event_body, NULL },
	{ GSMP_PORT_DOWN, gsmp_event_body, NULL },
	{ GSMP_INVALID_LABEL, gsmp_event_body, NULL },
	{ GSMP_NEW_PORT, gsmp_event_body, NULL },
	{ GSMP_DEAD_PORT, gsmp_event_body, NULL },
};

static const uint8_t codes[REASON_COUNT] = {
	[REASON_INVALID_REQUEST] = 2,
	[REASON_PERMANENT] = 2,
	[REASON_CONFIGURED] = 2,
	[REASON_OWNER_ONLY] = 2,
	[REASON_NO_PARTITION] = 2,
	[REASON_SERVICE] = 2,
	[REASON_NOT_IMPLEMENTED] = 3,
	[REASON_READ_ONLY] = 3,
	[REASON_WRONG_SESSION] = 4,
	[REASON_NO_PORT] = 5,
	[REASON_PORT_DOWN] = 6,
	[REASON_INPUT_VPI] = 7,
	[REASON_INPUT_VCI] = 7,
	[REASON_OUTPUT_VPI] = 7,
	[REASON_OUTPUT_VCI] = 7,
	[REASON_CHANNEL_IN_PATH] = 7,
	[REASON_NO_CONNECTION] = 8,
	[REASON_NO_BRANCH] = 9,
	[REASON_TOO_MANY_BRANCHES] = 12,
	[REASON_MULTIPOINT] = 14,
	[REASON_QOS_BRANCHES_DIFFER] = 14,
	[REASON_NO_RESOURCES] = 15,
	[REASON_STORE_FAILING] = 15,
	[REASON_QOS_RESOURCES] = 15,
};

static const struct gsmp_codec codec = {
	.header = header,
	.forms = forms,
	.n_forms = ARRAY_SIZE(forms),
	.codes = codes,
};

const struct gsmp_dialect gsmp_v1 = {
	.name = "1.1",
	.version = 1,
	.mtu = GSMP_MAX_MESSAGE,
	.codec = &codec,
	.last_function = GSMP_RESET_EVENT_FLAGS,
	.nearest_priority = true,
	.repeats_take_down = true,
};
