/* The records of a result on the wire. */
#include "bus/wire_model.h"

static void wire_traffic(struct wire *wire, struct traffic *traffic)
{
	wire_u64(wire, &traffic->in_cells);
	wire_u64(wire, &traffic->in_frames);
	wire_u64(wire, &traffic->in_discards);
	wire_u64(wire, &traffic->tagged);
	wire_u64(wire, &traffic->out_cells);
	wire_u64(wire, &traffic->out_frames);
	wire_u64(wire, &traffic->out_discards);
	wire_u64(wire, &traffic->out_frame_discards);
	wire_u64(wire, &traffic->hec_errors);
	wire_u64(wire, &traffic->bad_datagrams);
	wire_u64(wire, &traffic->unknown_labels);
}

static void wire_port_info(struct wire *wire, struct port_info *port)
{
	wire_port_state(wire, &port->state);
	wire_bool(wire, &port->uni);
	wire_u8(wire, &port->priorities);
	wire_u32(wire, &port->line_rate);
	wire_u32(wire, &port->transmit_rate);
	wire_u64(wire, &port->guaranteed_rate);
	wire_label_range(wire, &port->labels);
	wire_u32(wire, &port->event_sequence);
	wire_u8(wire, &port->event_flags);
	wire_u32(wire, &port->connections);
	wire_u32(wire, &port->channel_links);
	wire_u32(wire, &port->path_links);
	wire_u32(wire, &port->queued);
	wire_u32(wire, &port->buffer);
	wire_time(wire, &port->counting_since);
	wire_traffic(wire, &port->traffic);
}

static void wire_label_range_info(struct wire *wire, struct label_range_info *info)
{
	wire_label_range(wire, &info->range);
	wire_u16(wire, &info->remaining_vpis);
	wire_u16(wire, &info->remaining_vcis);
}

static void wire_owned_range(struct wire *wire, struct owned_range *owned)
{
	wire_u8(wire, &owned->partition);
	wire_u32(wire, &owned->range.port);
	wire_bool(wire, &owned->range.path);
	wire_bool(wire, &owned->range.point_to_multipoint);
	wire_bool(wire, &owned->range.multipoint_to_point);
	wire_label_range(wire, &owned->range.in);
	wire_label_range(wire, &owned->range.out);
}

static void wire_connection_info(struct wire *wire, struct connection_info *connection)
{
	wire_label(wire, &connection->in);
	wire_named(wire, &connection->origin, &origin_names);
	wire_u8(wire, &connection->partition);
	wire_u16(wire, &connection->branches);
	wire_traffic(wire, &connection->traffic);
	wire_u64(wire, &connection->output_label_cells);
}

static void wire_branch_info(struct wire *wire, struct branch_info *branch)
{
	wire_branch_state(wire, &branch->state);
	wire_u16(wire, &branch->branches);
	wire_bool(wire, &branch->merged);
	wire_traffic(wire, &branch->traffic);
}

static void wire_room_info(struct wire *wire, struct room_info *room)
{
	wire_room_state(wire, &room->state);
	wire_u32(wire, &room->users);
	wire_u32(wire, &room->depth);
	wire_u32(wire, &room->peak_depth);
	wire_u64(wire, &room->cells);
	wire_u64(wire, &room->discards);
	wire_u64(wire, &room->frame_discards);
	wire_u64(wire, &room->congestion_marks);
}

static void wire_class_info(struct wire *wire, struct class_info *class)
{
	wire_class_state(wire, &class->state);
	wire_u32(wire, &class->members);
	wire_u32(wire, &class->depth);
	wire_traffic(wire, &class->traffic);
}

static void wire_partition_info(struct wire *wire, struct partition_info *partition)
{
	wire_u8(wire, &partition->id);
	wire_u32(wire, &partition->ports);
	wire_u32(wire, &partition->connections);
	wire_u32(wire, &partition->max_connections);
	wire_u64(wire, &partition->guaranteed_rate);
	wire_u32(wire, &partition->max_rate);
}

static void wire_trace_step(struct wire *wire, struct trace_step *step)
{
	wire_text(wire, step->stage, sizeof(step->stage));
	wire_text(wire, step->text, sizeof(step->text));
	wire_bool(wire, &step->drops);
}

void wire_record(struct wire *wire, struct record *record)
{
	wire_enum(wire, &record->type, RECORD_STEP);
	switch (record->type) {
	case RECORD_SWITCH:
		wire_switch_info(wire, &record->whole);
		break;
	case RECORD_PORT:
		wire_port_info(wire, &record->port);
		break;
	case RECORD_LABEL_RANGE:
		wire_label_range_info(wire, &record->label_range);
		break;
	case RECORD_PARTITION_RANGE:
		wire_owned_range(wire, &record->owned);
		break;
	case RECORD_CONNECTION:
		wire_connection_info(wire, &record->connection);
		break;
	case RECORD_BRANCH:
		wire_branch_info(wire, &record->branch);
		break;
	case RECORD_ROOM:
		wire_room_info(wire, &record->room);
		break;
	case RECORD_CLASS:
		wire_class_info(wire, &record->class);
		break;
	case RECORD_PARTITION:
		wire_partition_info(wire, &record->partition);
		break;
	case RECORD_SESSION:
		wire_session_info(wire, &record->session);
		break;
	case RECORD_STEP:
		wire_trace_step(wire, &record->step);
		break;
	}
}
