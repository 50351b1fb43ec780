/* A switch's link that is already synchronised. */
#pragma once

#include "gsmp/link.h"

/* It is 02:00:00:00:00:01 with instance 0x65, and its peer 02:00:00:00:00:09 with 0x384. */
static inline struct gsmp_link synchronised_link(enum encapsulation encapsulation,
						 const struct gsmp_dialect *dialect)
{
	return (struct gsmp_link){ .encapsulation = encapsulation,
				   .adjacency = { .highest = dialect,
						  .dialect = dialect,
						  .self = { 0x020000000001, 1, 0x65 },
						  .peer = { 0x020000000009, 9, 0x384 },
						  .timer = GSMP_DEFAULT_TIMER,
						  .state = GSMP_ESTAB } };
}
