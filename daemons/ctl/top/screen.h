/* Lays the panels out on whatever size of terminal there is. */
#pragma once

#include "top/sample.h"

/* `first_port` is how far the ports are scrolled. It is brought back into range. */
void screen_draw(const struct sample *sample, size_t *first_port);
