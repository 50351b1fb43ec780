/* What ports do by themselves: loopbacks expire, keepalives speak and listen, strays are told. */
#pragma once

#include "fabric.h"

/* Does what is due by fabric->next_port_timer, and sets that anew. */
void timers_run(struct fabric *fabric, mono_time now);

/* Only sends the keepalives that are due, which is safe in the middle of a command. */
void timers_keep_alive(struct fabric *fabric, mono_time now);
