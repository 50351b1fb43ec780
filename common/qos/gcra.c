#include "qos/gcra.h"

void gcra_configure(struct gcra *gcra, const struct gcra_spec *spec)
{
	gcra->increment = (mono_time)spec->increment;
	gcra->limit = spec->increment ? (mono_time)spec->limit : 0;
	gcra->due = MIN(gcra->due, gcra->latest + gcra->limit + gcra->increment);
}

void gcra_charge_late(struct gcra *gcra, mono_time arrival)
{
	mono_time lateness = gcra->latest - arrival;

	/* Time that went unused before this cell arrived is gone for good. */
	if (!gcra->looking_back && lateness >= gcra->increment) {
		gcra->unused = MIN(gcra->unused, lateness);
		gcra->looking_back = true;
	}
	if (gcra->looking_back && gcra->unused >= gcra->increment)
		gcra->unused -= gcra->increment;
	else
		gcra->due += gcra->increment;
}
