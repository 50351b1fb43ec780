/* IF-MIB (RFC 2863): a row for each port, with the meanings of RFC 2515 section 5.2.1. */
#include "atm/cell.h"
#include "mib/mib.h"
#include "ports.h"
#include "set.h"

enum { IF_TYPE_ATM = 37, IF_ADMIN_STATUS = 7, IF_TRAP_ENABLE = 14, IF_ALIAS = 18 };

static const struct syntax if_type = {
	FORM_INTEGER,
	"INTEGER { other(1), ethernetCsmacd(6), softwareLoopback(24), "
	"atm(37), tunnel(131) }",
	1, INT32_MAX
};
static const struct syntax admin_status = { FORM_INTEGER, "INTEGER { up(1), down(2), testing(3) }",
					    IF_UP, IF_TESTING };
static const struct syntax oper_status = { FORM_INTEGER,
					   "INTEGER { up(1), down(2), testing(3), unknown(4), "
					   "dormant(5), notPresent(6), lowerLayerDown(7) }",
					   IF_UP, IF_TESTING };
static const struct syntax phys_address = { FORM_OCTETS, "MacAddress", 0, 0 };
static const struct syntax enabled = { FORM_FLAG, "INTEGER { enabled(1), disabled(2) }", 1, 2 };
static const struct syntax alias = { FORM_TEXT, "DisplayString", 0, MAX_ALIAS };

static bool description(const void *row, struct value *value)
{
	return value_text(value, "Cellgate ATM port %u", port_of(row)->state.port);
}

static bool name(const void *row, struct value *value)
{
	return value_text(value, "atm%u", port_of(row)->state.port);
}

static bool speed(const void *row, struct value *value)
{
	return value_number(value, (uint64_t)port_of(row)->transmit_rate * CELL_SIZE * 8);
}

/* Never 0, for then LibreNMS would not poll the 64-bit counters. */
static bool high_speed(const void *row, struct value *value)
{
	speed(row, value);
	return value_number(value, MAX((value->number + 500000) / 1000000, 1));
}

static bool admin(const void *row, struct value *value)
{
	return value_number(value, port_admin_status(&port_of(row)->state));
}

static bool oper(const void *row, struct value *value)
{
	return value_number(value, port_oper_status(&port_of(row)->state));
}

static bool last_change(const void *row, struct value *value)
{
	return value_number(value, (uint64_t)port_changed_at(&port_of(row)->state));
}

static bool in_octets(const void *row, struct value *value)
{
	return value_number(value, port_of(row)->traffic.in_cells * CELL_SIZE);
}

static bool out_octets(const void *row, struct value *value)
{
	return value_number(value, port_of(row)->traffic.out_cells * CELL_SIZE);
}

static enum set_error write_entry(struct edit *edit, struct batch *batch)
{
	static const enum port_status statuses[] = { [IF_UP] = PORT_AVAILABLE,
						     [IF_DOWN] = PORT_UNAVAILABLE,
						     [IF_TESTING] = PORT_INTERNAL_LOOPBACK };
	const struct port_info *port = ports_find(edit->key.at[0]);
	const struct value *exact = edit_value_in(edit, &cellgate_port_table, CELLGATE_PORT_STATUS);
	uint64_t wanted = edit_value(edit, IF_ADMIN_STATUS)->number;

	if (!port)
		return SET_NO_CREATION;
	if (exact) {
		struct port_state state = { .status = (enum port_status)exact->number };

		return port_admin_status(&state) == wanted ? SET_OK : SET_INCONSISTENT_VALUE;
	}
	if (wanted != IF_TESTING || port_admin_status(&port->state) != IF_TESTING)
		batch_add(batch, STAGE_PORT, edit->position,
			  port_status_command(port->state.port, statuses[wanted]));
	return SET_OK;
}

static enum set_error write_extension(struct edit *edit, struct batch *batch)
{
	if (!ports_find(edit->key.at[0]))
		return SET_NO_CREATION;
	for (size_t i = 0; i < edit->count; i++) {
		const struct assignment *given = &edit->assignments[i];
		struct command command = { .type = COMMAND_SET_ALIAS, .port = edit->key.at[0] };

		if (given->column->number == IF_ALIAS) {
			text_copy(command.alias, sizeof(command.alias), given->value.bytes);
		} else {
			command.type = COMMAND_SET_LINK_TRAPS;
			command.enable = given->value.number;
		}
		batch_add(batch, STAGE_PORT, given->position, command);
	}
	return SET_OK;
}

static const struct column entry[] = {
	{ 1, "ifIndex", &smi_if_index, PORT(state.port) },
	{ 2, "ifDescr", &smi_text, .read = description },
	{ 3, "ifType", &if_type, .constant = IF_TYPE_ATM },
	{ 4, "ifMtu", &smi_integer, .constant = CELL_SIZE },
	{ 5, "ifSpeed", &smi_gauge, .read = speed },
	{ 6, "ifPhysAddress", &phys_address, .constant = 0 },
	{ IF_ADMIN_STATUS, "ifAdminStatus", &admin_status, .read = admin, .writable = true },
	{ 8, "ifOperStatus", &oper_status, .read = oper },
	{ 9, "ifLastChange", &smi_time_stamp, .read = last_change },
	{ 10, "ifInOctets", &smi_counter32, .read = in_octets, .seek = ports_seek_live },
	{ 13, "ifInDiscards", &smi_counter32, LIVE_PORT(traffic.in_discards) },
	{ 14, "ifInErrors", &smi_counter32, LIVE_PORT(traffic.hec_errors) },
	{ 15, "ifInUnknownProtos", &smi_counter32, LIVE_PORT(traffic.unknown_labels) },
	{ 16, "ifOutOctets", &smi_counter32, .read = out_octets, .seek = ports_seek_live },
	{ 19, "ifOutDiscards", &smi_counter32, LIVE_PORT(traffic.out_discards) },
	{ 20, "ifOutErrors", &smi_counter32, .constant = 0 }, /* a cell is sent or discarded */
	{ 0 },
};

static const struct column extension[] = {
	{ 1, "ifName", &smi_text, .read = name },
	{ 6, "ifHCInOctets", &smi_counter64, .read = in_octets, .seek = ports_seek_live },
	{ 10, "ifHCOutOctets", &smi_counter64, .read = out_octets, .seek = ports_seek_live },
	{ IF_TRAP_ENABLE, "ifLinkUpDownTrapEnable", &enabled, PORT(state.link_traps),
	  .writable = true },
	{ 15, "ifHighSpeed", &smi_gauge, .read = high_speed },
	{ 17, "ifConnectorPresent", &smi_truth, .constant = false },
	{ IF_ALIAS, "ifAlias", &alias, PORT(state.alias), .writable = true },
	{ 19, "ifCounterDiscontinuityTime", &smi_time_stamp, LIVE_PORT(counting_since) },
	{ 0 },
};

const struct table if_table = {
	"if", OID(MIB_2, 2, 2, 1), by_if_index, entry, ports_seek, write_entry, .shared = true,
};

const struct table if_x_table = {
	"ifX",	    OID(MIB_2, 31, 1, 1, 1), by_if_index,    extension,
	ports_seek, write_extension,	     .shared = true,
};

#define LINK_OBJECTS                                                 \
	{                                                            \
		"ifIndex", "ifAdminStatus", "ifOperStatus", "ifName" \
	}

const struct notification link_notifications[] = {
	[LINK_DOWN] = { "linkDown", OID(1, 3, 6, 1, 6, 3, 1, 1, 5, 3), LINK_OBJECTS },
	[LINK_UP] = { "linkUp", OID(1, 3, 6, 1, 6, 3, 1, 1, 5, 4), LINK_OBJECTS },
	{ 0 },
};
