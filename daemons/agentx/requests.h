/* The master's requests, which Net-SNMP hands over one registered region at a time. */
#pragma once

#include "varbind.h"

/* A subtree that is registered with the master: a table, a scalar, or one shared instance. */
struct region {
	const struct table *table;
	struct object_id root;
};

/* The handler's `myvoid` is the region. */
Netsnmp_Node_Handler handle_requests;
