#include "varbind.h"

#include <stdlib.h>

#include "base/buf.h"

static const u_char types[] = {
	[FORM_INTEGER] = ASN_INTEGER,	   [FORM_SIGNED] = ASN_INTEGER,
	[FORM_GAUGE] = ASN_GAUGE,	   [FORM_COUNTER32] = ASN_COUNTER,
	[FORM_ZERO_BASED] = ASN_GAUGE,	   [FORM_COUNTER64] = ASN_COUNTER64,
	[FORM_TEXT] = ASN_OCTET_STR,	   [FORM_OCTETS] = ASN_OCTET_STR,
	[FORM_IP_ADDRESS] = ASN_IPADDRESS, [FORM_FLAG] = ASN_INTEGER,
	[FORM_IF_INDEX] = ASN_INTEGER,	   [FORM_TIME_STAMP] = ASN_TIMETICKS,
	[FORM_PACKED] = ASN_OCTET_STR,	   [FORM_DESCRIPTOR_TYPE] = ASN_OBJECT_ID,
};

static const struct object_id descriptor_types = OID(1, 3, 6, 1, 2, 1, 37, 1, 1);

static wall_time master_started;

/* The library sign-extends an arc of 2^31 or more, which the cast undoes. */
static struct object_id object_id_of(const oid *arcs, size_t length)
{
	struct object_id id = { .length = MIN(length, MAX_ARCS) };

	for (size_t i = 0; i < id.length; i++)
		id.arcs[i] = (uint32_t)arcs[i];
	return id;
}

struct object_id varbind_name(const netsnmp_variable_list *variable)
{
	return object_id_of(variable->name, variable->name_length);
}

void varbind_arcs(const struct object_id *id, oid *arcs)
{
	for (size_t i = 0; i < id->length; i++)
		arcs[i] = id->arcs[i];
}

void varbind_set_name(netsnmp_variable_list *variable, const struct object_id *id)
{
	oid arcs[MAX_ARCS];

	varbind_arcs(id, arcs);
	snmp_set_var_objid(variable, arcs, id->length);
}

/* The library keeps its uptime in step with the master's. */
void varbind_set_clock(void)
{
	master_started = wall_now() - (wall_time)netsnmp_get_agent_uptime() * 10;
}

/* The start is kept, so that a stamp does not flicker, unless someone sets the clock. */
static uint32_t stamp_of(wall_time moment)
{
	uint64_t uptime = netsnmp_get_agent_uptime();

	if (llabs(wall_now() - (wall_time)uptime * 10 - master_started) > 2000)
		varbind_set_clock();
	return time_stamp(moment, master_started, uptime);
}

static long integer_of(const struct value *value)
{
	switch (value->syntax->form) {
	case FORM_COUNTER32:
	case FORM_ZERO_BASED:
		return (uint32_t)value->number;
	case FORM_SIGNED:
		return MIN(MAX((int64_t)value->number, INT32_MIN), INT32_MAX);
	case FORM_FLAG:
		return value->number ? 1 : 2;
	case FORM_IF_INDEX:
		return if_index_of((uint32_t)value->number);
	case FORM_TIME_STAMP:
		return stamp_of((wall_time)value->number);
	default:
		return (long)MIN(value->number, value->syntax->max);
	}
}

void varbind_set_value(netsnmp_variable_list *variable, const struct value *value)
{
	struct counter64 halves = { .high = value->number >> 32, .low = (uint32_t)value->number };
	u_char type = types[value->syntax->form];
	uint8_t packed[sizeof(value->number)];
	oid arcs[MAX_ARCS];

	switch (value->syntax->form) {
	case FORM_COUNTER64:
		snmp_set_var_typed_value(variable, type, &halves, sizeof(halves));
		break;
	case FORM_TEXT:
	case FORM_OCTETS:
		snmp_set_var_typed_value(variable, type, value->bytes, value->size);
		break;
	case FORM_IP_ADDRESS:
	case FORM_PACKED:
		store_number(packed, value->number, value->syntax->max);
		snmp_set_var_typed_value(variable, type, packed, value->syntax->max);
		break;
	case FORM_DESCRIPTOR_TYPE:
		varbind_arcs(&descriptor_types, arcs);
		arcs[descriptor_types.length] = value->number;
		snmp_set_var_typed_value(variable, type, arcs,
					 (descriptor_types.length + 1) * sizeof(oid));
		break;
	default:
		snmp_set_var_typed_integer(variable, type, integer_of(value));
	}
}

static enum set_error read_descriptor_type(const netsnmp_variable_list *variable,
					   struct value *value)
{
	struct object_id id = object_id_of(variable->val.objid, variable->val_len / sizeof(oid));

	if (id.length != descriptor_types.length + 1 ||
	    !object_id_starts_with(&id, &descriptor_types))
		return SET_WRONG_VALUE;
	value->number = id.arcs[descriptor_types.length];
	return SET_OK;
}

enum set_error varbind_value(const netsnmp_variable_list *variable, struct value *value)
{
	if (variable->type != types[value->syntax->form])
		return SET_WRONG_TYPE;
	if (variable->type == ASN_OBJECT_ID)
		return read_descriptor_type(variable, value);
	if (variable->type == ASN_OCTET_STR) {
		if (variable->val_len >= sizeof(value->bytes))
			return SET_WRONG_LENGTH;
		if (variable->val_len)
			value_bytes(value, variable->val.string, variable->val_len);
		return SET_OK;
	}
	value->number = (uint32_t)*variable->val.integer;
	if (value->syntax->form == FORM_FLAG)
		value->number = 2 - value->number;
	return SET_OK;
}
