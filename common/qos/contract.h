/* Traffic contracts: what a profile or an ATM-MIB traffic descriptor asks of the engine. */
#pragma once

#include "model/provision.h"
#include "model/qos.h"

/* Each is also a priority, on a port that has so many. */
enum urgency {
	URGENCY_CONSTANT,
	URGENCY_REAL_TIME,
	URGENCY_ASSURED,
	URGENCY_BEST_EFFORT = MAX_PRIORITIES - 1,
};

struct contract {
	struct policer_spec policer;
	struct regulator_spec regulator; /* its excess cells, if any, are best effort */
	enum urgency urgency;
	uint32_t guarantee; /* cells/s */
	bool tagged_yield;  /* cells with CLP set are the first to be discarded */
	bool packet_discard;
};

/* Without a profile, the contract is best effort. */
struct contract contract_of_profile(const struct profile *profile);

/* Returns false, with a best-effort contract, if the descriptor is not self-consistent. */
bool contract_of_descriptor(const struct descriptor_state *descriptor, struct contract *contract);

/* Whether both would do the same to every cell. */
bool policer_spec_equal(const struct policer_spec *a, const struct policer_spec *b);

static inline bool policer_spec_is_set(const struct policer_spec *spec)
{
	return spec->first.increment || spec->second.increment;
}

/* Whether the regulator sends cells to an excess room. */
static inline bool regulator_differentiates(const struct regulator_spec *spec)
{
	return spec->differentiated && (spec->function == REGULATOR_SHAPING ||
					(spec->function == REGULATOR_POLICING && !spec->discard));
}

/* The rate of such a regulator is a guarantee (RFC 2297 section 9.1). Of another, this is 0. */
uint32_t regulator_guarantee(const struct regulator_spec *spec);
