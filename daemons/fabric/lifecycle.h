/* Starting and stopping the switch. */
#pragma once

#include "fabric.h"

/* Restores what is stored and applies the configuration, which it takes over. Zero the fabric. */
bool fabric_start(struct fabric *fabric, struct config *config, struct error *error);

/* Answers what the store has committed, and takes note of its health. */
void fabric_hear_store(struct fabric *fabric);

/* Saves what it can within a second. The tables are left for the process's end to free. */
void fabric_stop(struct fabric *fabric);
