/* The counters of a port, a connection or a QoS class. They start from zero with the fabric. */
#pragma once

#include <stdint.h>

struct traffic {
	uint64_t in_cells; /* with a right HEC, idle cells apart, before any policer */
	uint64_t in_frames;
	uint64_t in_discards; /* by a policer, or because the port is out of service */
	uint64_t tagged;
	uint64_t out_cells;
	uint64_t out_frames;
	uint64_t out_discards; /* by a regulator or a waiting room, or for want of a line */
	uint64_t out_frame_discards;

	/* Ports only. */
	uint64_t hec_errors;
	uint64_t bad_datagrams; /* not 53 bytes long */
	uint64_t unknown_labels;
};

void traffic_add(struct traffic *sum, const struct traffic *more);

/* Cells and datagrams lost here, for whatever cause. */
static inline uint64_t traffic_dropped(const struct traffic *traffic)
{
	return traffic->in_discards + traffic->out_discards + traffic->hec_errors +
	       traffic->bad_datagrams + traffic->unknown_labels;
}
