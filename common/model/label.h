/* Labels: one end of a connection, written 1/0/100 for a channel and 1/5 for a path. */
#pragma once

#include <stdint.h>

#include "base/error.h"

/* Port 0 is "no label". A path's VCI is 0. */
struct label {
	uint32_t port;
	uint16_t vpi;
	uint16_t vci;
	bool path;
};

/* A block of labels on one port. Both ends are included. */
struct label_range {
	uint16_t min_vpi, max_vpi;
	uint16_t min_vci, max_vci;
};

struct label_text {
	char text[32];
};

bool label_parse(const char *text, struct label *label, struct error *error);
struct label_text label_format(struct label label);

/* Orders by port, VPI and VCI, with a path before the channels of its VPI. */
int label_compare(struct label a, struct label b);
bool label_equal(struct label a, struct label b);

/* A path is tested by its VPI alone. */
bool label_range_contains(const struct label_range *range, struct label label);

/* As in 0-255/32-65535, or 10-19 for paths, which hold every VCI. */
bool label_range_parse(const char *text, struct label_range *range, bool path, struct error *error);
struct label_text label_range_format(const struct label_range *range, bool path);
