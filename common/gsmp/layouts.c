/* The pieces of layout that more than one dialect uses. */
#include "gsmp/codec.h"

void gsmp_plain_header(struct fields *fields, struct gsmp_message *message)
{
	field_u8(fields, &message->result, 8);
	field_u8(fields, &message->code, 8);
	field_u32(fields, &message->transaction, 32);
}

void gsmp_vpi_vci(struct fields *fields, uint16_t *vpi, uint16_t *vci)
{
	field_u16(fields, vpi, 12);
	field_u16(fields, vci, 16);
}

void gsmp_port_and_label(struct fields *fields, struct label *label)
{
	field_u32(fields, &label->port, 32);
	field_unused(fields, 4);
	gsmp_vpi_vci(fields, &label->vpi, &label->vci);
}

void gsmp_port_alone(struct fields *fields, struct gsmp_message *message)
{
	field_u32(fields, &message->port, 32);
}

void gsmp_port_unused(struct fields *fields, UNUSED struct gsmp_message *message)
{
	field_unused(fields, 32);
}

void gsmp_port_and_session(struct fields *fields, struct gsmp_message *message)
{
	field_u32(fields, &message->port, 32);
	field_u32(fields, &message->session_number, 32);
}

void gsmp_flagged_input(struct fields *fields, struct gsmp_message *message, bool *profile)
{
	struct gsmp_connection *connection = &message->connection;

	field_u32(fields, &message->session_number, 32);
	field_u32(fields, &connection->in.port, 32);
	field_flag(fields, &connection->multicast);
	if (profile)
		field_flag(fields, profile);
	else
		field_unused(fields, 1);
	field_flag(fields, &connection->bidirectional);
	field_flag(fields, &connection->mark_congestion);
	gsmp_vpi_vci(fields, &connection->in.vpi, &connection->in.vci);
}

void gsmp_mark_paths(const struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_connection *connection = &message->connection;

	if (fields_reading(fields) && gsmp_is_about_paths(message->type)) {
		connection->in.path = connection->out.path = true;
		connection->old_out.path = message->type == GSMP_MOVE_PATH_BRANCH;
	}
}

void gsmp_basic_management(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_management *management = &message->management;

	gsmp_port_and_session(fields, message);
	field_u32(fields, &management->event_sequence, 32);
	field_u8(fields, &management->event_flags, 8);
	field_u8(fields, &management->duration, 8);
	field_u16(fields, &management->function, 16);
}

void gsmp_activity_of(struct fields *fields, struct gsmp_activity *activity,
		      gsmp_activity_layout *layout)
{
	size_t count;

	field_u16(fields, &activity->count, 16);
	field_unused(fields, 16);
	count = fields_bound(fields, activity->count, GSMP_MAX_ACTIVITY);
	for (size_t i = 0; i < count; i++)
		layout(fields, &activity->records[i]);
}

static void activity_record(struct fields *fields, struct gsmp_activity_record *record)
{
	field_u32(fields, &record->in.port, 32);
	field_flag(fields, &record->valid);
	field_flag(fields, &record->uncounted);
	field_flag(fields, &record->active);
	field_unused(fields, 1);
	gsmp_vpi_vci(fields, &record->in.vpi, &record->in.vci);
	field_u64(fields, &record->input_count, 64);
}

void gsmp_plain_activity(struct fields *fields, struct gsmp_message *message)
{
	gsmp_activity_of(fields, &message->activity, activity_record);
}

void gsmp_counters(struct fields *fields, struct gsmp_statistics *statistics)
{
	for (size_t i = 0; i < GSMP_COUNTERS; i++)
		field_u64(fields, &statistics->counters[i], 64);
}

void gsmp_port_status(struct fields *fields, struct gsmp_port_record *record)
{
	field_u8(fields, &record->status, 8);
	field_u8(fields, &record->type, 8);
	field_u8(fields, &record->line, 8);
	field_u8(fields, &record->priorities, 8);
}

void gsmp_port_rates_onward(struct fields *fields, struct gsmp_port_record *record)
{
	field_u32(fields, &record->receive_rate, 32);
	field_u32(fields, &record->transmit_rate, 32);
	gsmp_port_status(fields, record);
	field_u16(fields, &record->slot, 16);
	field_u16(fields, &record->physical_port, 16);
}

void gsmp_one_port(struct fields *fields, struct gsmp_message *message, gsmp_port_layout *layout)
{
	struct gsmp_ports *ports = &message->ports;

	layout(fields, ports, 0);
	if (fields_reading(fields)) {
		message->port = ports->records[0].port;
		message->session_number = ports->records[0].session_number;
		ports->count = ports->total = 1;
	}
}

/* A later version may have longer records, whose ends we pass over (section 7.3). */
static void read_port_records(struct fields *fields, struct gsmp_ports *ports, size_t length,
			      gsmp_port_layout *layout)
{
	while (ports->count < ports->total && fields_left(fields) &&
	       fields_bound(fields, ports->count + 1U, GSMP_MAX_PORTS)) {
		size_t start = fields_used(fields);

		layout(fields, ports, ports->count++);
		if (length)
			field_unused(fields, 8 * (start + length - fields_used(fields)));
	}
}

void gsmp_port_records(struct fields *fields, struct gsmp_ports *ports, size_t length,
		       gsmp_port_layout *layout)
{
	size_t stated = field_number(fields, length, 16);

	if (stated < length)
		fields->failed = true;
	else if (fields_reading(fields))
		read_port_records(fields, ports, length ? stated : 0, layout);
	else
		for (size_t i = 0; i < fields_bound(fields, ports->count, GSMP_MAX_PORTS); i++)
			layout(fields, ports, i);
}

void gsmp_event_body(struct fields *fields, struct gsmp_message *message)
{
	gsmp_port_and_session(fields, message);
	field_u32(fields, &message->event.sequence, 32);
	field_unused(fields, 4);
	gsmp_vpi_vci(fields, &message->event.vpi, &message->event.vci);
}
