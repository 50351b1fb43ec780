#include "mib/mib.h"

const struct table *const mib_tables[] = {
	&if_table,
	&if_x_table,
	&atm_interface_table,
	&atm_descriptor_table,
	&atm_vpl_table,
	&atm_vcl_table,
	&atm_free_indexes,
	&atm_vp_cross_connect_table,
	&atm_vc_cross_connect_table,
	&gsmp_switch_table,
	&gsmp_atm_table,
	&gsmp_tcp_table,
	&gsmp_session_table,
	&gsmp_event_objects,
	&cellgate_switch,
	&cellgate_store,
	&cellgate_daemon_table,
	&cellgate_port_table,
	&cellgate_connection_table,
	&cellgate_branch_table,
	&cellgate_room_table,
	&cellgate_class_table,
	&cellgate_partition_table,
	&cellgate_range_table,
	&cellgate_session_table,
	&cellgate_event_table,
	&cellgate_audit_table,
	&cellgate_subagent,
	NULL,
};

const struct object_id cellgate_capabilities = OID(CELLGATE, 3, 1);

struct label label_at_key(const uint32_t *at, bool path)
{
	return (struct label){ at[0], (uint16_t)at[1], path ? 0 : (uint16_t)at[2], path };
}

void label_into_key(uint32_t *at, struct label label)
{
	at[0] = label.port;
	at[1] = label.vpi;
	if (!label.path)
		at[2] = label.vci;
}
