/* Explains what would become of a cell, stage by stage. */
#pragma once

#include "transaction.h"

command_handler trace;

/* Answers with one stage. `drops` says that the cell, or this copy of it, ends there. */
void trace_step(struct transaction *transaction, const char *stage, bool drops, const char *format,
		...) PRINTF_LIKE(4);
