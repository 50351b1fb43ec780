/* The Generic Cell Rate Algorithm, in its virtual scheduling form. Zero lets every cell conform. */
#pragma once

#include "model/qos.h"
#include "qos/moment.h"

struct gcra {
	mono_time increment, limit;
	mono_time due; /* the theoretical arrival time */

	/*
	 * After a stall, one port's cells are read before another's that arrived earlier. So that
	 * a class is not punished for that, such a late cell may use time that went unused.
	 */
	mono_time latest; /* arrival so far */
	mono_time unused;
	bool looking_back;
};

/* Changes the parameters. Debt run up under the old ones is kept, up to one full bucket. */
void gcra_configure(struct gcra *gcra, const struct gcra_spec *spec);

/* Counts a cell that arrived before the latest. */
void gcra_charge_late(struct gcra *gcra, mono_time arrival);

static inline bool gcra_conforms(const struct gcra *gcra, const struct moment *at)
{
	if (gcra->due - gcra->limit - at->spread <= MAX(at->arrival, gcra->latest))
		return true;
	return gcra->unused >= gcra->increment &&
	       (gcra->looking_back ? at->arrival < gcra->latest
				   : gcra->latest - at->arrival >= gcra->increment);
}

/* Counts a cell as conforming. */
static inline void gcra_charge(struct gcra *gcra, mono_time arrival)
{
	if (arrival < gcra->latest) {
		gcra_charge_late(gcra, arrival);
		return;
	}
	gcra->unused += MAX(arrival - gcra->due, 0);
	gcra->due = MAX(gcra->due, arrival) + gcra->increment;
	gcra->latest = arrival;
	gcra->looking_back = false;
}
