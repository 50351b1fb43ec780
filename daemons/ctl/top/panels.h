/* The tables that `cellgate top` shows. */
#pragma once

#include "print/print.h"
#include "top/sample.h"

enum { PANEL_PORTS, PANEL_BUSIEST, PANEL_QUEUES, PANEL_CONTROLLERS, PANEL_EVENTS, PANEL_COUNT };
enum { MAX_PANEL_COLUMNS = 10 };

struct panel {
	const char *title;
	const char *empty;			 /* what to say in place of no rows */
	const char *headings[MAX_PANEL_COLUMNS]; /* a narrow screen loses the last ones */
	size_t (*count)(const struct sample *sample);
	void (*print)(struct printer *printer, const struct sample *sample, size_t row);
};

extern const struct panel panels[PANEL_COUNT];
