/* What `cellgate run` prints once the switch answers. */
#pragma once

#include "config/config.h"

/* The line that starts "ready" and, for the built-in switch, commands to try next. */
void welcome(const struct config *config, const char *programs);
