/* Retention: removes the oldest history, and keeps the state that it led to as the baseline. */
#pragma once

#include "store/writer.h"

/* Whether there is history to remove. It only reads. */
bool prune_is_due(struct sql *sql, const struct history_config *retention, wall_time now);

/* Removes a little, within a transaction, and records that. */
void prune_step(struct writer *writer, const struct history_config *retention, wall_time now);
