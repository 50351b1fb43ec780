/* What the options for the whole run ask for: how to reach the switch, and as whom. */
#pragma once

#include "arguments.h"
#include "gsmp/link.h"

struct settings {
	enum encapsulation encapsulation;
	const char *place;	      /* the switch, as the user wrote it */
	struct address local, remote; /* TCP has only the second */
	uint64_t far_end;	      /* on Ethernet, or 0 for any switch */
	uint16_t vpi, vci;	      /* of the ATM control channel */

	const struct gsmp_dialect *dialect;
	struct gsmp_partition_request partition;
	uint64_t name;
	unsigned int timeout; /* seconds */
	bool json;
};

/* Looks up any host names. */
bool settings_read(struct settings *settings, struct arguments *arguments);
