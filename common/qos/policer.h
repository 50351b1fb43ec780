/* The policer of a connection or a QoS class: two GCRAs in series (RFC 2297 section 9.6). */
#pragma once

#include "qos/gcra.h"

/* Zero passes every cell. */
struct policer {
	struct policer *next;	       /* its class's, or NULL */
	struct traffic *class_traffic; /* counts what it hands to that one */
	struct gcra first, second;
	bool all_cells, tag;
	uint64_t tagged, discards; /* by it, or by its class's */
};

/* Changes the parameters, and keeps the counts. */
void policer_configure(struct policer *policer, const struct policer_spec *spec);

/* Judges a cell, and may set its CLP bit. Returns false if it is to be discarded. */
bool policer_pass(struct policer *policer, uint32_t *header, const struct moment *at);
