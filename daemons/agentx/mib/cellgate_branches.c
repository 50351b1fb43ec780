/*
 * CELLGATE-MIB's connections and branches. What is stored comes from the database, and counters
 * come from the fabric. A path is indexed with VCI 0: no channel can arrive inside it.
 */
#include "mib/mib.h"
#include "stored.h"

#define STORED(member) FIELD(struct stored_branch, member)
#define OF_CONNECTION(member) FIELD(struct record, branch.member), .seek = seek_live_connection
#define OF_BRANCH(member) FIELD(struct record, branch.member), .seek = seek_live_branch

enum { LABEL_ARCS = 3, BRANCHES_IN_PAGE = 128 };

const struct syntax cellgate_kind = { FORM_FLAG, "INTEGER { path(1), channel(2) }", 1, 2 };

static const struct syntax origin = { FORM_INTEGER,
				      "INTEGER { gsmp(1), snmp(2), cli(3), config(4) }", 1, 4 };
static const struct syntax service = {
	FORM_INTEGER,
	"INTEGER { waitingRoom(1), profile(2), descriptor(3), flow(4), lowestPriority(5) }", 1, 5
};

static struct key key_of(struct label in, struct label out)
{
	return (struct key){ { in.port, in.vpi, in.vci, out.port, out.vpi, out.vci } };
}

static bool first_of_kind(const struct key *key, bool path, struct stored_branch *branch)
{
	struct label in = label_at_key(key->at, false),
		     out = label_at_key(key->at + LABEL_ARCS, false);

	in.path = out.path = path;
	return stored_branch_by_input(in, out, branch);
}

static const void *seek_stored_branch(struct key *key)
{
	static struct stored_branch branch;
	struct stored_branch path;
	bool has_channel = first_of_kind(key, false, &branch);

	if (first_of_kind(key, true, &path) &&
	    (!has_channel || label_compare(path.in, branch.in) < 0))
		branch = path;
	else if (!has_channel)
		return NULL;
	*key = key_of(branch.in, branch.out);
	return &branch;
}

static struct key record_key(const void *row)
{
	const struct branch_state *branch = &((const struct record *)row)->branch.state;

	return key_of(branch->in, branch->out);
}

/* The fabric tells a path from a channel with VCI 0, so the database is asked which is there. */
static void start_scan(struct command *command, const struct key *key)
{
	struct key first = *key;
	const struct stored_branch *branch = seek_stored_branch(&first);

	command->scan = (struct scan){ .from = label_at_key(key->at, false),
				       .other = label_at_key(key->at + LABEL_ARCS, false),
				       .limit = BRANCHES_IN_PAGE };
	if (branch) {
		command->scan.from = branch->in;
		command->scan.other = branch->out;
	}
}

static const void *seek_live_branch(struct key *key)
{
	static struct listing branches = { COMMAND_LIST_BRANCHES, record_key,
					   .start_at = start_scan };

	return live_seek(&branches, key);
}

/* A connection is described by its first branch. */
static const void *seek_connection(struct key *key, seek_function *seek_branch)
{
	const void *row = seek_branch(key);

	*key = (struct key){ { key->at[0], key->at[1], key->at[2] } };
	return row;
}

static const void *seek_stored_connection(struct key *key)
{
	return seek_connection(key, seek_stored_branch);
}

static const void *seek_live_connection(struct key *key)
{
	return seek_connection(key, seek_live_branch);
}

static const struct index by_input[] = {
	{ 0, "ifIndex", &smi_if_index },
	{ 1, "cellgateConnectionVpi", &smi_vpi },
	{ 2, "cellgateConnectionVci", &smi_vci },
	{ 0 },
};

static const struct column connection_columns[] = {
	{ 3, "cellgateConnectionKind", &cellgate_kind, STORED(in.path) },
	{ 4, "cellgateConnectionOrigin", &origin, STORED(origin), .constant = 1 },
	{ 5, "cellgateConnectionPartition", &cellgate_partition, STORED(partition) },
	{ 6, "cellgateConnectionBranches", &smi_gauge, OF_CONNECTION(branches) },
	{ 7, "cellgateConnectionInCells", &smi_counter64, OF_CONNECTION(traffic.in_cells) },
	{ 8, "cellgateConnectionInFrames", &smi_counter64, OF_CONNECTION(traffic.in_frames) },
	{ 9, "cellgateConnectionInDiscards", &smi_counter64, OF_CONNECTION(traffic.in_discards) },
	{ 10, "cellgateConnectionTaggedCells", &smi_counter64, OF_CONNECTION(traffic.tagged) },
	{ 0 },
};

const struct table cellgate_connection_table = {
	"cellgateConnection", OID(CELLGATE, 1, 5, 1),	      by_input,
	connection_columns,   .seek = seek_stored_connection,
};

static const struct index by_ends[] = {
	{ 0, "ifIndex", &smi_if_index },
	{ 0, "cellgateConnectionVpi", &smi_vpi },
	{ 0, "cellgateConnectionVci", &smi_vci },
	{ 1, "cellgateBranchIfIndex", &smi_if_index },
	{ 2, "cellgateBranchVpi", &smi_vpi },
	{ 3, "cellgateBranchVci", &smi_vci },
	{ 0 },
};

static const struct column branch_columns[] = {
	{ 4, "cellgateBranchOrigin", &origin, STORED(origin), .constant = 1 },
	{ 5, "cellgateBranchCrossConnect", &smi_integer, STORED(cross_connect) },
	{ 6, "cellgateBranchService", &service, STORED(service_kind), .constant = 1 },
	{ 7, "cellgateBranchServiceId", &smi_gauge, STORED(service_id) },
	{ 8, "cellgateBranchCreated", &smi_time_stamp, STORED(created_at) },
	{ 9, "cellgateBranchOutCells", &smi_counter64, OF_BRANCH(traffic.out_cells) },
	{ 10, "cellgateBranchOutFrames", &smi_counter64, OF_BRANCH(traffic.out_frames) },
	{ 11, "cellgateBranchOutDiscards", &smi_counter64, OF_BRANCH(traffic.out_discards) },
	{ 12, "cellgateBranchOutFrameDiscards", &smi_counter64,
	  OF_BRANCH(traffic.out_frame_discards) },
	{ 0 },
};

const struct table cellgate_branch_table = {
	"cellgateBranch", OID(CELLGATE, 1, 6, 1),     by_ends,
	branch_columns,	  .seek = seek_stored_branch,
};
