/* Configurations from text, as if it were the file /lab/x.conf. */
#pragma once

#include "config/config.h"

/* Six lines. */
#define TWO_PORTS                                                 \
	"[port 1]\nlocal = 127.0.0.1:1\nremote = 127.0.0.1:101\n" \
	"[port 2]\nlocal = 127.0.0.1:2\nremote = 127.0.0.1:102\n"

struct config *parse(const char *text, struct error *error);
