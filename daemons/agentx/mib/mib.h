/* The MIB modules that the subagent serves. */
#pragma once

#include "live.h"
#include "trap.h"

#define MIB_2 1, 3, 6, 1, 2, 1
#define ATM_OBJECTS MIB_2, 37, 1
#define GSMP_OBJECTS MIB_2, 98, 1
#define CELLGATE 1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 2297

/* Ended by NULL. One without a `seek` only goes into notifications. */
extern const struct table *const mib_tables[];
extern const struct object_id cellgate_capabilities;

extern const struct table if_table, if_x_table;
extern const struct table atm_interface_table, atm_descriptor_table, atm_vpl_table, atm_vcl_table,
	atm_vp_cross_connect_table, atm_vc_cross_connect_table, atm_free_indexes;
extern const struct table gsmp_switch_table, gsmp_atm_table, gsmp_tcp_table, gsmp_session_table,
	gsmp_event_objects;
extern const struct table cellgate_switch, cellgate_store, cellgate_daemon_table,
	cellgate_port_table, cellgate_connection_table, cellgate_branch_table, cellgate_room_table,
	cellgate_class_table, cellgate_partition_table, cellgate_range_table,
	cellgate_session_table, cellgate_event_table, cellgate_audit_table, cellgate_subagent;

enum { CELLGATE_PORT_STATUS = 2 }; /* the column that ifAdminStatus is another view of */

enum { LINK_DOWN, LINK_UP };
enum { STORE_FAILING, STORE_RECOVERED };

/* The bits of gsmpSwitchNotificationMap. The port events follow in their own order. */
enum gsmp_notification {
	GSMP_SESSION_DOWN,
	GSMP_SESSION_UP,
	GSMP_SENT_FAILURE,
	GSMP_RECEIVED_FAILURE,
	GSMP_FIRST_EVENT,
};

/* Each ends with one that has no name. */
extern const struct notification link_notifications[], gsmp_notifications[], store_notifications[];

/* Syntaxes that several tables use. */
extern const struct syntax atm_admin_status, atm_oper_status, gsmp_partition_id, cellgate_partition,
	cellgate_kind;

/* Whether a port carries a partition's cells now. Raises *changed_at to the port's last change. */
bool atm_port_carries(uint32_t port, uint8_t partition, wall_time *changed_at);

/* In a key, a label is its port, its VPI and, unless it is a path in ATM-MIB, its VCI. */
struct label label_at_key(const uint32_t *at, bool path);
void label_into_key(uint32_t *at, struct label label);

extern struct listing session_listing;

/* NULL without a fabric, for then the GSMP daemon keeps no adjacency. */
const struct result *gsmp_open_sessions(void);

/* The gsmpSwitchEntityId of a listener within a partition. */
uint64_t gsmp_entity_id(const char *listener, uint8_t partition);
void gsmp_name_into_key(uint32_t *at, uint64_t name);
struct key gsmp_session_key(const void *record);
bool gsmp_notification_enabled(const struct session_info *session, enum gsmp_notification type);
