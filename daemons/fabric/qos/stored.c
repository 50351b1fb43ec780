/* Whether the QoS in a stored row can be trusted, given the rows that were loaded before it. */
#include "provision/provision.h"
#include "qos/state.h"

static const char *bad_in_room(const struct room_state *room)
{
	if (room->id < ROOM_FIRST_ESTABLISHED || room->id == ROOM_NONE)
		return "id";
	if (room->priority >= MAX_PRIORITIES)
		return "priority";
	if (!room->size || room->size > ROOM_MAX_SIZE)
		return "size";
	return room->threshold && room->threshold <= room->size ? NULL : "threshold";
}

static bool has_rooms(const struct share *out, uint16_t room, uint16_t excess_room)
{
	return out && room_find(out, room) && excess_room != room &&
	       (excess_room == ROOM_NONE || room_find(out, excess_room));
}

static const char *bad_in_class(const struct fabric *fabric, const struct class_state *class)
{
	if (!class->id || class->id == CLASS_NONE)
		return "id";
	if (regulation_fault(&class->policer, &class->regulator))
		return "policer or regulator";
	if (class->room == ROOM_NONE)
		return class->out_port || class->excess_room != ROOM_NONE ? "room" : NULL;
	return has_rooms(share_find(fabric, class->out_port, class->partition), class->room,
			 class->excess_room)
		       ? NULL
		       : "room";
}

static bool flow_is_sound(const struct fabric *fabric, const struct share *out,
			  const struct flow_spec *flow)
{
	const struct class_entry *class = class_find(fabric, out->state.partition, flow->class_id);

	if ((!class && flow->class_id != CLASS_NONE) ||
	    regulation_fault(&flow->policer, &flow->regulator))
		return false;
	if (class && class->state.room != ROOM_NONE)
		return flow->room == ROOM_NONE && class->state.out_port == out->port->number;
	return has_rooms(out, flow->room, flow->excess_room);
}

/* A profile or a priority that the configuration has lost is for service_review() to refuse. */
static const char *bad_in_branch(const struct fabric *fabric, const struct branch_state *branch)
{
	const struct share *out = share_find(fabric, branch->out.port, branch->partition);
	const struct service *service = &branch->service;

	switch (service->kind) {
	case SERVICE_ROOM:
		return room_find(out, service->id) ? NULL : "service";
	case SERVICE_PROFILE:
		return NULL;
	case SERVICE_DESCRIPTOR:
		return provision_descriptor(fabric, service->id) ? NULL : "service";
	case SERVICE_FLOW:
		return flow_is_sound(fabric, out, &service->flow) ? NULL : "flow";
	case SERVICE_DEFAULT:
		break;
	}
	return "service";
}

const char *service_bad_column(const struct fabric *fabric, const struct row *row)
{
	switch (row->type) {
	case ROW_ROOM:
		return bad_in_room(&row->room);
	case ROW_CLASS:
		return bad_in_class(fabric, &row->class);
	case ROW_BRANCH:
		return bad_in_branch(fabric, &row->branch);
	default:
		return NULL;
	}
}
