/* GSMP-MIB (RFC 3295): a switch entity for each listener in each partition that it serves. */
#include "base/buf.h"
#include "gsmp/message.h"
#include "mib/mib.h"
#include "set.h"
#include "stored.h"

#define ENTITY(member) FIELD(struct entity, member)

enum { NO_PARTITION = 1, PARTITION_ASSIGNED = 3, STATE_NULL = 1, STATE_ESTAB = 4 };
enum { STORAGE_PERMANENT = 4, ADDRESS_IPV4 = 1, ADDRESS_IPV6 = 2, HIGHEST_VERSION = 2 };

/* BITS count from the top of the first octet. The MIB names ten, and enables the first four. */
enum { NOTIFICATION_MAP = 9, MAP_FIRST_BIT = 0x8000, MAP_NAMED = 0xffc0, MAP_DEFAULT = 0xf000 };

struct entity {
	uint64_t id, name;
	struct listener_config listener;
	uint8_t partition;
};

const struct syntax gsmp_partition_id = { FORM_PACKED, "OCTET STRING", 1, 1 };

static const struct syntax switch_type = { FORM_PACKED, "OCTET STRING", 2, 2 };
static const struct syntax partition_type = {
	FORM_INTEGER,
	"INTEGER { noPartition(1), fixedPartitionRequest(2), fixedPartitionAssigned(3) }", 1, 3
};
static const struct syntax session_state = {
	FORM_INTEGER, "INTEGER { null(1), synsent(2), synrcvd(3), estab(4) }", 1, 4
};
static const struct syntax storage = { FORM_INTEGER, "INTEGER { permanent(4) }", 1, 5 };
static const struct syntax address_type = { FORM_INTEGER, "INTEGER { ipv4(1), ipv6(2) }", 1, 2 };
static const struct syntax map_bits = {
	FORM_OCTETS,
	"BITS { sessionDown(0), sessionUp(1), sendFailureIndication(2), "
	"receivedFailureIndication(3), portUpEvent(4), portDownEvent(5), invalidLabelEvent(6), "
	"newPortEvent(7), deadPortEvent(8), adjacencyUpdateEvent(9) }",
	0, 2
};

/* 40 bits of the name's FNV-1a hash, then the partition. */
uint64_t gsmp_entity_id(const char *listener, uint8_t partition)
{
	uint64_t hash = UINT64_C(0xcbf29ce484222325);

	for (const char *at = listener; *at; at++)
		hash = (hash ^ (uint8_t)*at) * UINT64_C(0x100000001b3);
	return ((hash ^ hash >> 40) << 8 | partition) & UINT64_C(0xffffffffffff);
}

void gsmp_name_into_key(uint32_t *at, uint64_t name)
{
	for (size_t i = 0; i < smi_mac.max; i++)
		at[i] = (uint8_t)(name >> 8 * (smi_mac.max - 1 - i));
}

static bool serves(const struct listener_config *listener, uint8_t partition)
{
	if (listener->confined)
		return listener->partition == partition;
	return !partition || listener->dialect == DIALECT_CPLANE;
}

/* Among the listeners whose encapsulation has its bit in `media`. */
static const struct entity *seek_entity(struct key *key, unsigned int media)
{
	static struct entity entity;
	const struct config *config = live_config();
	const struct key from = *key;
	bool found = false;

	for (size_t i = 0; i < config->n_listeners * (config->n_partitions + 1); i++) {
		const struct listener_config *listener =
			&config->listeners[i % config->n_listeners];
		size_t place = i / config->n_listeners;
		uint8_t partition = place ? config->partitions[place - 1].id : 0;
		uint64_t id = gsmp_entity_id(listener->name, partition);
		struct key own = { 0 };

		gsmp_name_into_key(own.at, id);
		if (!(media & 1U << listener->encapsulation) || !serves(listener, partition) ||
		    key_compare(&own, &from) < 0 || (found && id >= entity.id))
			continue;
		entity = (struct entity){ id, config->name, *listener, partition };
		*key = own;
		found = true;
	}
	return found ? &entity : NULL;
}

static const void *seek_any(struct key *key)
{
	return seek_entity(key, ~0U);
}

static const void *seek_atm(struct key *key)
{
	return seek_entity(key, 1U << ENCAPSULATION_ATM);
}

static const void *seek_tcp(struct key *key)
{
	return seek_entity(key, 1U << ENCAPSULATION_TCP);
}

/* The newest, or NULL. */
static const struct session_info *session_of(const struct entity *entity)
{
	const struct result *open = gsmp_open_sessions();
	const struct session_info *newest = NULL;

	for (size_t i = 0; open && i < open->n_records; i++) {
		const struct session_info *session = &open->records[i].session;

		if (gsmp_entity_id(session->listener, session->partition) == entity->id &&
		    (!newest || session->opened_at >= newest->opened_at))
			newest = session;
	}
	return newest;
}

static bool switch_name(const void *row, struct value *value)
{
	const struct entity *entity = row;
	const struct session_info *session = session_of(entity);

	return value_number(value, session ? session->switch_name : entity->name);
}

static bool switch_port(const void *row, struct value *value)
{
	const struct entity *entity = row;
	const struct session_info *session = session_of(entity);

	return value_number(value, session ? session->switch_port : entity->listener.atm.port);
}

static bool instance(const void *row, struct value *value)
{
	const struct session_info *session = session_of(row);

	return session && value_number(value, session->switch_instance);
}

static bool state(const void *row, struct value *value)
{
	return value_number(value, session_of(row) ? STATE_ESTAB : STATE_NULL);
}

static bool partitioning(const void *row, struct value *value)
{
	const struct entity *entity = row;

	return value_number(value, entity->partition ? PARTITION_ASSIGNED : NO_PARTITION);
}

static struct setting_state map_of(const char *listener, uint8_t partition)
{
	struct setting_state map = { 0 };

	text_append(map.name, sizeof(map.name), "gsmp-notifications %s %u", listener, partition);
	map.value = stored_setting(map.name, MAP_DEFAULT);
	return map;
}

bool gsmp_notification_enabled(const struct session_info *session, enum gsmp_notification type)
{
	return map_of(session->listener, session->partition).value & MAP_FIRST_BIT >> type;
}

static bool map(const void *row, struct value *value)
{
	const struct entity *entity = row;
	uint8_t octets[2];

	store_number(octets, map_of(entity->listener.name, entity->partition).value,
		     sizeof(octets));
	return value_bytes(value, octets, sizeof(octets));
}

/* RFC 3417 section 8: the bits after the last named one are ignored. */
static enum set_error write_map(struct edit *edit, struct batch *batch)
{
	const struct entity *entity = seek_exactly(seek_any, edit->key);
	const uint8_t *octets = (const uint8_t *)edit_value(edit, NOTIFICATION_MAP)->bytes;
	struct command command = { .type = COMMAND_SET_SETTING };

	if (!entity)
		return SET_NO_CREATION;
	command.setting = map_of(entity->listener.name, entity->partition);
	command.setting.value = (uint32_t)(octets[0] << 8 | octets[1]) & MAP_NAMED;
	batch_add(batch, STAGE_PORT, edit->position, command);
	return SET_OK;
}

static const struct address *address_of(const void *row)
{
	return &((const struct entity *)row)->listener.tcp;
}

static bool tcp_family(const void *row, struct value *value)
{
	return value_number(value, address_of(row)->any.sa_family == AF_INET ? ADDRESS_IPV4
									     : ADDRESS_IPV6);
}

static bool tcp_address(const void *row, struct value *value)
{
	const struct address *address = address_of(row);

	if (address->any.sa_family == AF_INET)
		return value_bytes(value, &address->v4.sin_addr, sizeof(address->v4.sin_addr));
	return value_bytes(value, &address->v6.sin6_addr, sizeof(address->v6.sin6_addr));
}

static bool tcp_port(const void *row, struct value *value)
{
	return value_number(value, address_port(address_of(row)));
}

static const struct index by_switch[] = { { 1, "gsmpSwitchEntityId", &smi_mac }, { 0 } };

static const struct column switch_columns[] = {
	{ 2, "gsmpSwitchMaxVersion", &smi_gauge, .constant = HIGHEST_VERSION },
	{ 3, "gsmpSwitchTimer", &smi_gauge, ENTITY(listener.timer) },
	{ 4, "gsmpSwitchName", &smi_mac, .read = switch_name },
	{ 5, "gsmpSwitchPort", &smi_gauge, .read = switch_port },
	{ 6, "gsmpSwitchInstance", &smi_gauge, .read = instance },
	{ 7, "gsmpSwitchPartitionType", &partition_type, .read = partitioning },
	{ 8, "gsmpSwitchPartitionId", &gsmp_partition_id, ENTITY(partition) },
	{ NOTIFICATION_MAP, "gsmpSwitchNotificationMap", &map_bits, .read = map, .writable = true },
	{ 10, "gsmpSwitchSwitchType", &switch_type, .constant = GSMP_SWITCH_TYPE },
	{ 11, "gsmpSwitchWindowSize", &smi_gauge, .constant = GSMP_WINDOW },
	{ 12, "gsmpSwitchSessionState", &session_state, .read = state },
	{ 13, "gsmpSwitchStorageType", &storage, .constant = STORAGE_PERMANENT },
	{ 14, "gsmpSwitchRowStatus", &smi_row_status, .constant = ROW_ACTIVE },
	{ 0 },
};

const struct table gsmp_switch_table = {
	"gsmpSwitch", OID(GSMP_OBJECTS, 2, 1), by_switch, switch_columns,
	seek_any,     .write = write_map,
};

static const struct index by_atm[] = { { 1, "gsmpAtmEncapEntityId", &smi_mac }, { 0 } };

static const struct column atm_columns[] = {
	{ 2, "gsmpAtmEncapIfIndex", &smi_if_index, ENTITY(listener.atm.port) },
	{ 3, "gsmpAtmEncapVpi", &smi_vpi, ENTITY(listener.atm.vpi) },
	{ 4, "gsmpAtmEncapVci", &smi_vci, ENTITY(listener.atm.vci) },
	{ 5, "gsmpAtmEncapStorageType", &storage, .constant = STORAGE_PERMANENT },
	{ 6, "gsmpAtmEncapRowStatus", &smi_row_status, .constant = ROW_ACTIVE },
	{ 0 },
};

const struct table gsmp_atm_table = {
	"gsmpAtmEncap", OID(GSMP_OBJECTS, 3, 1), by_atm, atm_columns, .seek = seek_atm,
};

static const struct index by_tcp[] = { { 1, "gsmpTcpIpEncapEntityId", &smi_mac }, { 0 } };

static const struct column tcp_columns[] = {
	{ 2, "gsmpTcpIpEncapAddressType", &address_type, .read = tcp_family },
	{ 3, "gsmpTcpIpEncapAddress", &smi_octets, .read = tcp_address },
	{ 4, "gsmpTcpIpEncapPortNumber", &smi_gauge, .read = tcp_port },
	{ 5, "gsmpTcpIpEncapStorageType", &storage, .constant = STORAGE_PERMANENT },
	{ 6, "gsmpTcpIpEncapRowStatus", &smi_row_status, .constant = ROW_ACTIVE },
	{ 0 },
};

const struct table gsmp_tcp_table = {
	"gsmpTcpIpEncap", OID(GSMP_OBJECTS, 4, 1), by_tcp, tcp_columns, .seek = seek_tcp,
};
