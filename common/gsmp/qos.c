/* The layouts of the Quality of Service messages (RFC 2297 section 9). */
#include "gsmp/codec.h"

static void gcra(struct fields *fields, struct gcra_spec *spec)
{
	field_u64(fields, &spec->increment, 32);
	field_u64(fields, &spec->limit, 32);
}

static void policer(struct fields *fields, struct policer_spec *spec)
{
	gcra(fields, &spec->first);
	gcra(fields, &spec->second);
	field_unused(fields, 24);
	field_flag(fields, &spec->all_cells);
	field_flag(fields, &spec->tag);
	field_unused(fields, 6);
}

static void regulator_and_excess_action(struct fields *fields, struct regulator_spec *spec)
{
	field_u8(fields, &spec->function, 8);
	field_flag(fields, &spec->tag);
	field_flag(fields, &spec->discard);
	field_flag(fields, &spec->differentiated);
	field_unused(fields, 5);
}

void gsmp_qos_configuration(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_qos_configuration *qos = &message->qos;

	gsmp_port_and_session(fields, message);
	field_u16(fields, &qos->scheduler_flags, 16);
	field_u16(fields, &qos->regulator_flags, 16);
	field_u16(fields, &qos->excess_flags, 16);
	field_unused(fields, 16);
	field_u8(fields, &qos->hi_sharing, 8);
	field_u8(fields, &qos->lo_sharing, 8);
	field_u16(fields, &qos->max_classes, 16);
	field_u32(fields, &qos->default_size, 32);
	field_u32(fields, &qos->default_threshold, 32);
	field_u32(fields, &qos->max_buffer, 32);
	field_u32(fields, &qos->max_shaper_buffer, 32);
	field_u32(fields, &qos->scaling_factor, 32);
}

void gsmp_scheduler(struct fields *fields, struct gsmp_message *message)
{
	struct room_state *room = &message->room;

	gsmp_port_and_session(fields, message);
	field_u16(fields, &room->id, 16);
	field_u16(fields, &room->weight, 16);
	field_unused(fields, 16);
	field_flag(fields, &room->packet_discard);
	field_flag(fields, &room->frame_scheduling);
	field_flag(fields, &room->vc_merging);
	field_flag(fields, &room->weighted);
	field_unused(fields, 4);
	field_u8(fields, &room->priority, 8);
	field_u32(fields, &room->size, 32);
	field_u32(fields, &room->threshold, 32);
}

void gsmp_qos_class(struct fields *fields, struct gsmp_message *message)
{
	struct class_state *class = &message->class;

	gsmp_port_and_session(fields, message);
	field_u32(fields, &class->id, 32);
	regulator_and_excess_action(fields, &class->regulator);
	field_u16(fields, &class->weight, 16);
	field_u16(fields, &class->room, 16);
	field_u16(fields, &class->excess_room, 16);
	field_u32(fields, &class->out_port, 32);
	policer(fields, &class->policer);
	gcra(fields, &class->regulator.rate);
}

void gsmp_qos_release(struct fields *fields, struct gsmp_message *message)
{
	gsmp_port_and_session(fields, message);
	field_unused(fields, 16);
	field_u16(fields, &message->release.room, 16);
	field_u32(fields, &message->release.class_id, 32);
}

void gsmp_qos_branch(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_connection *connection = &message->connection;
	struct flow_spec *flow = &connection->flow;

	gsmp_flagged_input(fields, message, NULL);
	gsmp_port_and_label(fields, &connection->out);
	field_u16(fields, &connection->branches, 16);
	field_u16(fields, &flow->room, 16);
	field_u32(fields, &flow->class_id, 32);
	regulator_and_excess_action(fields, &flow->regulator);
	field_u16(fields, &flow->weight, 16);
	field_flag(fields, &flow->selective_discard);
	field_flag(fields, &connection->all_branches);
	field_unused(fields, 14);
	field_u16(fields, &flow->excess_room, 16);
	policer(fields, &flow->policer);
	gcra(fields, &flow->regulator.rate);
	gsmp_mark_paths(fields, message);
}
