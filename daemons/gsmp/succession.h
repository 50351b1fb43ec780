/* Whether a controller that has just synchronised inherits the connections that it finds. */
#pragma once

#include "controller.h"

/* True if its partition's dynamic connections are to be deleted first (RFC 2297 section 10.3). */
bool succession_clears(const struct controller *controller);

/* To be called as its session opens, after that question, and again as it closes. */
void succession_note(const struct controller *controller);
