/* Holds a port to its rate. It may run one tick ahead of the clock, and a stall behind it. */
#pragma once

#include "model/port.h"
#include "qos/moment.h"

struct pacer {
	mono_time slot;	   /* when the line is free for the next cell */
	uint64_t interval; /* between cells, in units of 2^-32 ns; 0 without a limit */
	uint32_t fraction; /* of a nanosecond, past `slot` */
};

static inline void pacer_set_rate(struct pacer *pacer, uint32_t rate)
{
	uint64_t interval = rate == RATE_UNLIMITED ? 0 : ((uint64_t)SECOND << 32) / rate;

	pacer->slot += (mono_time)(interval >> 32) - (mono_time)(pacer->interval >> 32);
	pacer->interval = interval;
}

/* Says that the line had nothing to send before this time. */
static inline void pacer_idle_until(struct pacer *pacer, mono_time time)
{
	pacer->slot = MAX(pacer->slot, time);
}

static inline bool pacer_has_credit(const struct pacer *pacer, mono_time now)
{
	return pacer->slot <= now + QOS_TICK;
}

static inline void pacer_charge(struct pacer *pacer, mono_time now)
{
	uint64_t step = pacer->fraction + pacer->interval;

	pacer->slot = MAX(pacer->slot, now - QOS_CATCH_UP) + (mono_time)(step >> 32);
	pacer->fraction = (uint32_t)step;
}
