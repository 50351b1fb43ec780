/*
 * The CPlane dialect: RFC 2297 with the changes of draft-sydir-cplane-gsmp-enhancements-00, whose
 * sections are cited here. docs/cplane.md marks what we chose where the draft is silent.
 */
#include "gsmp/codec.h"

enum { LABEL_SIZE = 4, LENGTH_OFFSET = 10 };

/* Section 2.2. */
static void header(struct fields *fields, struct gsmp_message *message)
{
	bool first = message->part == 0;
	uint16_t number = first ? MAX(message->parts, 1) : message->part;

	field_u8(fields, &message->result, 8);
	field_u8(fields, &message->code, 8);
	field_u8(fields, &message->partition, 8);
	field_u32(fields, &message->transaction, 24);
	field_flag(fields, &first);
	field_u16(fields, &number, 15);
	field_fixed(fields, fields->size, 16);
	if (fields_reading(fields))
		*(first ? &message->parts : &message->part) = number;
}

static void seal(uint8_t *message, size_t size)
{
	store_number(message + LENGTH_OFFSET, size, 2);
}

static void label_length(struct fields *fields)
{
	field_fixed(fields, LABEL_SIZE, 16);
}

/* Sections 2.4 and 5. */
static void connection_flags(struct fields *fields, struct gsmp_message *message, bool moves)
{
	struct gsmp_connection *connection = &message->connection;

	field_u8(fields, &connection->selector, 2);
	if (moves) {
		field_unused(fields, 14);
		return;
	}
	field_flag(fields, &connection->multicast);
	field_flag(fields, &connection->bidirectional);
	field_unused(fields, 10);
	if (message->type == GSMP_DELETE_ALL)
		field_u8(fields, &connection->direction, 2);
	else
		field_unused(fields, 2);
}

static void connection_message(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_connection *connection = &message->connection;
	bool moves = message->type == GSMP_MOVE_BRANCH || message->type == GSMP_MOVE_PATH_BRANCH;

	field_u32(fields, &message->session_number, 32);
	connection_flags(fields, message, moves);
	label_length(fields);
	gsmp_port_and_label(fields, &connection->in);
	if (moves)
		gsmp_port_and_label(fields, &connection->old_out);
	gsmp_port_and_label(fields, &connection->out);
	field_u32(fields, &connection->class_of_service, 32);
	gsmp_mark_paths(fields, message);
}

static void statistics_request(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_statistics *body = &message->statistics;

	field_unused(fields, 16);
	label_length(fields);
	field_u32(fields, &message->port, 32);
	if (message->type == GSMP_CLASS_STATISTICS) {
		field_u32(fields, &body->class_id, 32);
	} else {
		field_unused(fields, 4);
		gsmp_vpi_vci(fields, &body->vpi, &body->vci);
	}
}

static void statistics(struct fields *fields, struct gsmp_message *message)
{
	statistics_request(fields, message);
	gsmp_counters(fields, &message->statistics);
}

/* Section 3.6. */
static void range_flags(struct fields *fields, struct partition_range *range)
{
	field_flag(fields, &range->multipoint_to_point);
	field_flag(fields, &range->point_to_multipoint);
	field_unused(fields, 14);
}

static void range_side(struct fields *fields, struct label_range *labels, bool path)
{
	field_u16(fields, &labels->min_vpi, 8);
	field_u16(fields, &labels->max_vpi, 8);
	if (!path) {
		field_u16(fields, &labels->min_vci, 16);
		field_u16(fields, &labels->max_vci, 16);
	}
}

static void ranges(struct fields *fields, struct gsmp_ports *ports, struct gsmp_port_record *record,
		   bool path)
{
	uint16_t *count = path ? &record->n_vp_ranges : &record->n_vc_ranges;
	size_t first = record->first_range + (path ? record->n_vc_ranges : 0U);

	field_u16(fields, count, 16);
	for (size_t i = first; i < fields_bound(fields, first + *count, GSMP_MAX_RANGES); i++) {
		struct partition_range *range = &ports->ranges[i];

		if (fields_reading(fields))
			*range = (struct partition_range){ .port = record->port, .path = path };
		range_flags(fields, range);
		range_side(fields, &range->in, path);
		range_side(fields, &range->out, path);
		if (!path)
			field_unused(fields, 16);
	}
	if (path && *count % 2 == 0)
		field_unused(fields, 16);
}

static void port_record(struct fields *fields, struct gsmp_ports *ports, size_t index)
{
	struct gsmp_port_record *record = &ports->records[index];

	if (fields_reading(fields) && index > 0)
		record->first_range = (uint16_t)(record[-1].first_range + record[-1].n_vc_ranges +
						 record[-1].n_vp_ranges);
	field_u32(fields, &record->port, 32);
	field_u32(fields, &record->session_number, 32);
	field_u32(fields, &record->event_sequence, 32);
	field_u8(fields, &record->event_flags, 8);
	field_unused(fields, 24);
	field_flag(fields, &record->logical_multicast);
	field_flag(fields, &record->label_range);
	field_flag(fields, &record->qos);
	field_unused(fields, 13);
	ranges(fields, ports, record, false);
	ranges(fields, ports, record, true);
	gsmp_port_rates_onward(fields, record);
}

static void port_configuration(struct fields *fields, struct gsmp_message *message)
{
	gsmp_one_port(fields, message, port_record);
}

static void all_ports(struct fields *fields, struct gsmp_message *message)
{
	field_u16(fields, &message->ports.total, 16);
	gsmp_port_records(fields, &message->ports, 0, port_record);
}

/* Section 4.1. */
static void activity_record(struct fields *fields, struct gsmp_activity_record *record)
{
	field_flag(fields, &record->valid);
	field_flag(fields, &record->uncounted);
	field_flag(fields, &record->active);
	field_flag(fields, &record->has_input);
	field_flag(fields, &record->has_output);
	field_unused(fields, 11);
	label_length(fields);
	gsmp_port_and_label(fields, &record->in);
	field_u64(fields, &record->input_count, 64);
	field_u64(fields, &record->output_count, 64);
}

static void activity(struct fields *fields, struct gsmp_message *message)
{
	gsmp_activity_of(fields, &message->activity, activity_record);
}

/* Section 4.2. */
static void report(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_report *body = &message->report;
	size_t records;

	field_unused(fields, 15);
	field_flag(fields, &body->merged);
	records = field_number(fields, gsmp_count_connections(body), 16);
	field_u32(fields, &message->port, 32);
	label_length(fields);
	field_unused(fields, 4);
	gsmp_vpi_vci(fields, &body->vpi, &body->vci);
	field_unused(fields, 16);
	gsmp_connection_records(fields, message, records);
}

static const struct gsmp_form forms[] = {
	{ GSMP_ADD_BRANCH, connection_message, NULL },
	{ GSMP_DELETE_TREE, connection_message, NULL },
	{ GSMP_DELETE_ALL, connection_message, NULL },
	{ GSMP_MOVE_BRANCH, connection_message, NULL },
	{ GSMP_ADD_PATH_BRANCH, connection_message, NULL },
	{ GSMP_MOVE_PATH_BRANCH, connection_message, NULL },
	{ GSMP_CONNECTION_ACTIVITY, activity, NULL },
	{ GSMP_PORT_STATISTICS, statistics_request, statistics },
	{ GSMP_CONNECTION_STATISTICS, statistics_request, statistics },
	{ GSMP_CLASS_STATISTICS, statistics_request, statistics },
	{ GSMP_REPORT_STATE, gsmp_report_request, report },
	{ GSMP_PORT_CONFIGURATION, gsmp_port_alone, port_configuration },
	{ GSMP_ALL_PORTS, gsmp_port_unused, all_ports },
};

static const uint8_t codes[REASON_COUNT] = { [REASON_NO_PARTITION] = 7 };

static const struct gsmp_codec codec = {
	.base = &gsmp_v2_codec,
	.header = header,
	.seal = seal,
	.forms = forms,
	.n_forms = ARRAY_SIZE(forms),
	.codes = codes,
};

const struct gsmp_dialect gsmp_cplane = {
	.name = "cplane",
	.version = 2,
	.mtu = 1492,
	.codec = &codec,
	.last_function = GSMP_SET_TRANSMIT_RATE,
	.timed_adjacency = true,
	.partitions = true,
	.counts_parts = true,
	.always_answers = true,
	.lists_ranges = true,
	.reports_merges = true,
	.steady_sessions = true,
};
