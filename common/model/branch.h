/* Connections. A connection is one input label with one or more output branches. */
#pragma once

#include "model/actor.h"
#include "model/label.h"
#include "model/qos.h"

/* Cross-connect indexes above this are the fabric's to give; the rest are managers' to choose. */
enum { MAX_MANAGER_INDEX = 1000000000 };

/* What is stored of a branch. */
struct branch_state {
	uint64_t id; /* names this lifetime of the branch; never used again */
	struct label in, out;
	enum origin origin;
	uint8_t partition;
	uint32_t
		cross_connect; /* ATM-MIB's index: its exact reverse's, else its tree's, else new */
	uint64_t cells;	       /* sent in its whole life, across restarts */
	struct service service;
};

struct connection_info {
	struct label in;
	enum origin origin;
	uint8_t partition;
	uint16_t branches;
	struct traffic traffic;	     /* the output counts are sums over its branches */
	uint64_t output_label_cells; /* all that its output labels sent, for whichever input */
};

struct branch_info {
	struct branch_state state;
	uint16_t branches;	/* on its connection */
	bool merged;		/* other connections share its output */
	struct traffic traffic; /* the input counts are its connection's */
};
