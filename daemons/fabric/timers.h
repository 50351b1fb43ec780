/* What ports do by themselves: loopbacks expire, keepalives speak and listen, strays are told. */
#pragma once

#include "fabric.h"

/* Does what is due by fabric->next_port_timer, and sets that anew. */
void timers_run(struct fabric *fabric, mono_time now);
