/* Net-SNMP's headers, and its variable bindings to and from our values. */
#pragma once

#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

#include <net-snmp/agent/net-snmp-agent-includes.h>

#include "table.h"

struct object_id varbind_name(const netsnmp_variable_list *variable);
void varbind_set_name(netsnmp_variable_list *variable, const struct object_id *id);

/* Fills an array of MAX_ARCS. */
void varbind_arcs(const struct object_id *id, oid *arcs);

void varbind_set_value(netsnmp_variable_list *variable, const struct value *value);

/* Reads what a SET gives for a column of value->syntax, whose range is not checked here. */
enum set_error varbind_value(const netsnmp_variable_list *variable, struct value *value);

/* Learns when the master's sysUpTime began. Call it on joining one. */
void varbind_set_clock(void);
