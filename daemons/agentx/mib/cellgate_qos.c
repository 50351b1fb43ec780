/* CELLGATE-MIB's waiting rooms and QoS classes (RFC 2297 section 9). */
#include "mib/mib.h"

#define ROOM(member) FIELD(struct record, room.member)
#define CLASS(member) FIELD(struct record, class.member)

enum { ROWS_IN_PAGE = 128 };

static const struct syntax room_id = { FORM_GAUGE, "Gauge32", 0, UINT16_MAX };
static const struct syntax regulator = { FORM_INTEGER,
					 "INTEGER { none(1), policing(2), shaping(3) }",
					 REGULATOR_NONE, REGULATOR_SHAPING };

static struct key room_key(const void *row)
{
	const struct room_state *room = &((const struct record *)row)->room.state;

	return (struct key){ { room->port, room->partition, room->id } };
}

static void start_rooms(struct command *command, const struct key *key)
{
	command->page =
		(struct page){ key->at[0], (uint8_t)key->at[1], key->at[2], .limit = ROWS_IN_PAGE };
}

static const void *seek_room(struct key *key)
{
	static struct listing rooms = { COMMAND_LIST_ROOMS, room_key, .start_at = start_rooms };

	return live_seek(&rooms, key);
}

static const struct index by_room[] = {
	{ 0, "ifIndex", &smi_if_index },
	{ 0, "cellgatePartitionId", &cellgate_partition },
	{ 1, "cellgateRoomId", &room_id },
	{ 0 },
};

static const struct column room_columns[] = {
	{ 2, "cellgateRoomPriority", &smi_gauge, ROOM(state.priority) },
	{ 3, "cellgateRoomWeight", &smi_gauge, ROOM(state.weight) },
	{ 4, "cellgateRoomSize", &smi_gauge, ROOM(state.size) },
	{ 5, "cellgateRoomThreshold", &smi_gauge, ROOM(state.threshold) },
	{ 6, "cellgateRoomPacketDiscard", &smi_truth, ROOM(state.packet_discard) },
	{ 7, "cellgateRoomFrameScheduling", &smi_truth, ROOM(state.frame_scheduling) },
	{ 8, "cellgateRoomVcMerging", &smi_truth, ROOM(state.vc_merging) },
	{ 9, "cellgateRoomWeighted", &smi_truth, ROOM(state.weighted) },
	{ 10, "cellgateRoomUsers", &smi_gauge, ROOM(users) },
	{ 11, "cellgateRoomDepth", &smi_gauge, ROOM(depth) },
	{ 12, "cellgateRoomPeakDepth", &smi_gauge, ROOM(peak_depth) },
	{ 13, "cellgateRoomCells", &smi_counter64, ROOM(cells) },
	{ 14, "cellgateRoomDiscards", &smi_counter64, ROOM(discards) },
	{ 15, "cellgateRoomFrameDiscards", &smi_counter64, ROOM(frame_discards) },
	{ 16, "cellgateRoomCongestionMarks", &smi_counter64, ROOM(congestion_marks) },
	{ 0 },
};

const struct table cellgate_room_table = {
	"cellgateRoom", OID(CELLGATE, 1, 7, 1), by_room, room_columns, .seek = seek_room,
};

static const struct class_state *class_of(const void *row)
{
	return &((const struct record *)row)->class.state;
}

static struct key class_key(const void *row)
{
	return (struct key){ { class_of(row)->partition, class_of(row)->id } };
}

static void start_classes(struct command *command, const struct key *key)
{
	command->page = (struct page){ 0, (uint8_t)key->at[0], key->at[1], .limit = ROWS_IN_PAGE };
}

static const void *seek_class(struct key *key)
{
	static struct listing classes = { COMMAND_LIST_CLASSES, class_key,
					  .start_at = start_classes };

	return live_seek(&classes, key);
}

/* 0 for one that lets every cell conform. */
static bool rate_of(const struct gcra_spec *gcra, struct value *value)
{
	return value_number(value, gcra->increment ? (QOS_SCALING_FACTOR + gcra->increment / 2) /
							     gcra->increment
						   : 0);
}

static bool first_rate(const void *row, struct value *value)
{
	return rate_of(&class_of(row)->policer.first, value);
}

static bool second_rate(const void *row, struct value *value)
{
	return rate_of(&class_of(row)->policer.second, value);
}

static bool regulator_rate(const void *row, struct value *value)
{
	return rate_of(&class_of(row)->regulator.rate, value);
}

static const struct index by_class[] = {
	{ 0, "cellgatePartitionId", &cellgate_partition },
	{ 1, "cellgateClassId", &smi_gauge },
	{ 0 },
};

static const struct column class_columns[] = {
	{ 2, "cellgateClassPolicerRate1", &smi_gauge, .read = first_rate },
	{ 3, "cellgateClassPolicerRate2", &smi_gauge, .read = second_rate },
	{ 4, "cellgateClassRegulator", &regulator, CLASS(state.regulator.function) },
	{ 5, "cellgateClassRegulatorRate", &smi_gauge, .read = regulator_rate },
	{ 6, "cellgateClassWeight", &smi_gauge, CLASS(state.weight) },
	{ 7, "cellgateClassRoom", &room_id, CLASS(state.room) },
	{ 8, "cellgateClassMembers", &smi_gauge, CLASS(members) },
	{ 9, "cellgateClassShaperDepth", &smi_gauge, CLASS(depth) },
	{ 10, "cellgateClassInCells", &smi_counter64, CLASS(traffic.in_cells) },
	{ 11, "cellgateClassInDiscards", &smi_counter64, CLASS(traffic.in_discards) },
	{ 12, "cellgateClassTaggedCells", &smi_counter64, CLASS(traffic.tagged) },
	{ 13, "cellgateClassOutCells", &smi_counter64, CLASS(traffic.out_cells) },
	{ 14, "cellgateClassOutDiscards", &smi_counter64, CLASS(traffic.out_discards) },
	{ 0 },
};

const struct table cellgate_class_table = {
	"cellgateClass", OID(CELLGATE, 1, 8, 1), by_class, class_columns, .seek = seek_class,
};
