/* The times that the QoS engine is handed with each cell. */
#pragma once

#include "base/clock.h"

/* Pacers and shapers ask to be woken no more often than this, and send a small burst each time. */
#define QOS_TICK (200 * MICROSECOND)

/* How much of a stall in the process a pacer or a shaper makes up for. */
#define QOS_CATCH_UP (10 * MILLISECOND)

struct moment {
	mono_time now;
	mono_time arrival; /* when the kernel received the cell; never after `now` */

	/*
	 * Cells that share a datagram share its timestamp, though a line would have spaced them.
	 * This is the line time of all but one of them, and policers add it to their limits.
	 */
	mono_time spread;
};
