/* Prints the switch's events, and resets their flags so that they keep coming. */
#pragma once

#include "controller.h"

/* Returns true after `count` events, if that is not 0, or on a signal. */
bool watch(struct controller *controller, uint32_t count);
