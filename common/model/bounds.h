/* The switch's stated limits. */
#pragma once

enum {
	MAX_PORT_NUMBER = 1000000,
	MAX_PORTS = 256,
	MAX_CONNECTIONS = 1048576,
	MAX_BRANCHES = 1024, /* on one connection */
	MAX_SWITCH_BRANCHES = 4 * MAX_CONNECTIONS,
	MAX_CONTROLLERS = 64,
	MAX_PARTITIONS = 256, /* numbered from 0 */
	MAX_PORT_RANGES = 32, /* of one partition on one port */
	MAX_PRIORITIES = 16,
	MAX_ALIAS = 64, /* bytes, as ifAlias */
	MAX_NAME = 32,	/* bytes in the name of a listener or a profile */
};
