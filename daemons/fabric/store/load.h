/* Reads the stored state when the fabric starts. */
#pragma once

#include "store/writer.h"

/* As store_load(). The cause of a failure is the connection's. */
bool load_state(struct writer *writer, store_taker *take, void *context, struct store_marks *marks);
