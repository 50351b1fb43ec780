/* The label ranges that a CPlane port record lists. */
#pragma once

#include "model/result.h"

/* Of each kind. Twice this many fit in one message. */
enum { MAX_LISTED_RANGES = 64 };

struct port_ranges {
	size_t n_vc, n_vp;
	struct partition_range all[2 * MAX_LISTED_RANGES]; /* the VC ranges come first */
};

/*
 * A numbered partition has its own ranges. Partition 0 has what the others leave: of the port's
 * default range inwards, and of all labels outwards. If that is too ragged, some is left out.
 */
void ranges_of_port(const struct port_info *port, const struct owned_range *owned, size_t n_owned,
		    struct port_ranges *ranges);
