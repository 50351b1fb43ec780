#include "requests/ranges.h"

#include "atm/cell.h"

enum { LAST_LISTED_VPI = 255 };

struct blocks {
	size_t count;
	struct label_range all[MAX_LISTED_RANGES];
};

/* An empty block is left out. */
static void add_block(struct blocks *blocks, int min_vpi, int max_vpi, int min_vci, int max_vci)
{
	if (min_vpi <= max_vpi && min_vci <= max_vci && blocks->count < MAX_LISTED_RANGES)
		blocks->all[blocks->count++] =
			(struct label_range){ (uint16_t)min_vpi, (uint16_t)max_vpi,
					      (uint16_t)min_vci, (uint16_t)max_vci };
}

static void add_remainder(struct blocks *blocks, struct label_range block, struct label_range hole)
{
	int first = MAX(block.min_vpi, hole.min_vpi), last = MIN(block.max_vpi, hole.max_vpi);

	if (first > last || hole.min_vci > block.max_vci || hole.max_vci < block.min_vci) {
		add_block(blocks, block.min_vpi, block.max_vpi, block.min_vci, block.max_vci);
		return;
	}
	add_block(blocks, block.min_vpi, first - 1, block.min_vci, block.max_vci);
	add_block(blocks, first, last, block.min_vci, hole.min_vci - 1);
	add_block(blocks, first, last, hole.max_vci + 1, block.max_vci);
	add_block(blocks, last + 1, block.max_vpi, block.min_vci, block.max_vci);
}

static void cut_out(struct blocks *blocks, struct label_range hole, bool whole_vpis)
{
	struct blocks before = *blocks;

	if (whole_vpis) {
		hole.min_vci = 0;
		hole.max_vci = VCI_MAX;
	}
	blocks->count = 0;
	for (size_t i = 0; i < before.count; i++)
		add_remainder(blocks, before.all[i], hole);
}

/* A range has a block each way, so the shorter list repeats its last. */
static size_t pair_up(const struct blocks *in, const struct blocks *out, bool path,
		      struct partition_range *ranges)
{
	size_t count = in->count && out->count ? MAX(in->count, out->count) : 0;

	for (size_t i = 0; i < count; i++)
		ranges[i] = (struct partition_range){ .path = path,
						      .point_to_multipoint = true,
						      .multipoint_to_point = true,
						      .in = in->all[MIN(i, in->count - 1)],
						      .out = out->all[MIN(i, out->count - 1)] };
	return count;
}

static size_t list_remainder(const struct port_info *port, const struct owned_range *owned,
			     size_t n_owned, bool path, struct partition_range *ranges)
{
	const struct label_range *labels = &port->labels;
	struct blocks in = { 0 }, out = { 0 };

	add_block(&in, labels->min_vpi, MIN(labels->max_vpi, LAST_LISTED_VPI), labels->min_vci,
		  labels->max_vci);
	add_block(&out, 0, LAST_LISTED_VPI, 0, VCI_MAX);
	for (size_t i = 0; i < n_owned; i++) {
		const struct partition_range *taken = &owned[i].range;

		if (taken->port != port->state.port)
			continue;
		cut_out(&in, taken->in, path || taken->path);
		cut_out(&out, taken->out, path || taken->path);
	}
	return pair_up(&in, &out, path, ranges);
}

static size_t list_own(const struct port_info *port, const struct owned_range *owned,
		       size_t n_owned, bool path, struct partition_range *ranges)
{
	size_t count = 0;

	for (size_t i = 0; i < n_owned && count < MAX_LISTED_RANGES; i++)
		if (owned[i].partition == port->state.partition &&
		    owned[i].range.port == port->state.port && owned[i].range.path == path)
			ranges[count++] = owned[i].range;
	return count;
}

void ranges_of_port(const struct port_info *port, const struct owned_range *owned, size_t n_owned,
		    struct port_ranges *ranges)
{
	if (port->state.partition) {
		ranges->n_vc = list_own(port, owned, n_owned, false, ranges->all);
		ranges->n_vp = list_own(port, owned, n_owned, true, ranges->all + ranges->n_vc);
	} else {
		ranges->n_vc = list_remainder(port, owned, n_owned, false, ranges->all);
		ranges->n_vp =
			list_remainder(port, owned, n_owned, true, ranges->all + ranges->n_vc);
	}
}
