/* What the configuration says of one port: its keys, and who may use which of its labels. */
#pragma once

#include "atm/aal5.h"
#include "config/config.h"
#include "model/result.h"

enum side { SIDE_IN, SIDE_OUT };

/* A label that a GSMP listener has for its own frames. */
struct control_channel {
	struct label label;
	struct aal5_receiver receiver;
};

struct plan {
	bool present; /* false while a reload removes the port */
	struct port_config config;
	struct owned_range *ranges; /* of the numbered partitions */
	size_t n_ranges;
	struct control_channel *channels;
	size_t n_channels;
};

void plan_make(struct plan *plan, const struct config *config, uint32_t port);
/* Takes over the frames that are still arriving on the control channels that both plans have. */
void plan_inherit(struct plan *plan, struct plan *old);
void plan_free(struct plan *plan);

static inline uint16_t plan_max_vpi(const struct plan *plan)
{
	return plan->config.uni ? VPI_MAX_UNI : VPI_MAX_NNI;
}

bool plan_has_partition(const struct plan *plan, uint8_t partition);

/* A numbered partition's range that has any label in common with this one, or NULL. */
const struct owned_range *plan_range_over(const struct plan *plan, enum side side,
					  struct label label);

/* The partition that a label belongs to. */
uint8_t plan_owner(const struct plan *plan, enum side side, struct label label);

/* The control channel on a label, or inside a path, or NULL. */
struct control_channel *plan_channel(const struct plan *plan, struct label label);

/* Whether a connection of that partition may have the label: REASON_OK, or which part is wrong. */
enum reason plan_check(const struct plan *plan, uint8_t partition, enum side side,
		       struct label label);

static inline enum reason label_fault(enum side side, bool in_vpi)
{
	if (side == SIDE_IN)
		return in_vpi ? REASON_INPUT_VPI : REASON_INPUT_VCI;
	return in_vpi ? REASON_OUTPUT_VPI : REASON_OUTPUT_VCI;
}
