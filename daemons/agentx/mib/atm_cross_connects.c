/* ATM-MIB's cross-connects: each branch with its exact reverse, and the rows of managers. */
#include "mib/mib.h"
#include "set.h"
#include "stored.h"

#define ROW(member) FIELD(struct cross_connect, member)
#define SETTABLE(member) ROW(state.member), .writable = true

enum { VP_ROW_STATUS = 11, VC_ROW_STATUS = 13 };

struct flow {
	bool up;
	wall_time changed_at;
};

struct cross_connect {
	struct cross_connect_state state;
	bool managed;		      /* a manager made it */
	struct flow upward, downward; /* from low to high, and back */
};

static struct cross_connect_state state_at(const struct key *key, bool path)
{
	return (struct cross_connect_state){ .index = key->at[0],
					     .low = label_at_key(key->at + 1, path),
					     .high = label_at_key(key->at + (path ? 3 : 4), path) };
}

static struct key key_of(uint32_t index, struct label low, struct label high)
{
	struct key key = { { index } };

	label_into_key(key.at + 1, low);
	label_into_key(key.at + (low.path ? 3 : 4), high);
	return key;
}

static uint8_t partition_of(struct label in, struct label out)
{
	struct stored_branch branch;

	return live_config()->n_partitions && stored_branch_by_input(in, out, &branch)
		       ? branch.partition
		       : 0;
}

static struct flow flow_of(struct label in, struct label out, wall_time created_at)
{
	struct flow flow = { .changed_at = created_at };
	uint8_t partition = partition_of(in, out);
	bool arrives = atm_port_carries(in.port, partition, &flow.changed_at);

	flow.up = atm_port_carries(out.port, partition, &flow.changed_at) && arrives;
	return flow;
}

static void add_flows(struct cross_connect *row, const struct stored_pair *pair)
{
	if (pair->upward_since)
		row->upward = flow_of(pair->low, pair->high, pair->upward_since);
	if (pair->downward_since)
		row->downward = flow_of(pair->high, pair->low, pair->downward_since);
}

/* A manager's indexes are the lower ones, and each of their branches has its manager's row. */
static const struct cross_connect *seek_cross_connect(struct key *key, bool path)
{
	static struct cross_connect row;
	struct cross_connect_state from = state_at(key, path), *state = &row.state;
	struct stored_pair pair;
	bool has_pair;

	row = (struct cross_connect){ 0 };
	row.managed = from.index <= MAX_MANAGER_INDEX &&
		      stored_cross_connect(from.index, from.low, from.high, state);
	if (row.managed)
		from = *state;
	has_pair = stored_pair(from.index, from.low, from.high, &pair);
	if (!row.managed && !has_pair)
		return NULL;
	if (!row.managed)
		*state = (struct cross_connect_state){ pair.index, pair.low, pair.high,
						       .active = true, .admin_up = true };
	row.upward.changed_at = row.downward.changed_at = state->changed_at;
	if (has_pair && label_equal(pair.low, state->low) && label_equal(pair.high, state->high))
		add_flows(&row, &pair);
	*key = key_of(state->index, state->low, state->high);
	return &row;
}

static const void *seek_vp(struct key *key)
{
	return seek_cross_connect(key, true);
}

static const void *seek_vc(struct key *key)
{
	return seek_cross_connect(key, false);
}

static bool row_status(const void *row, struct value *value)
{
	const struct cross_connect *cross_connect = row;

	return value_number(value, cross_connect->state.active ? ROW_ACTIVE : ROW_NOT_IN_SERVICE);
}

/* What a controller or the command line made can be destroyed, but not changed. */
static enum set_error write_cross_connect(struct edit *edit, struct batch *batch, bool path)
{
	const struct cross_connect *old = seek_exactly(path ? seek_vp : seek_vc, edit->key);
	struct cross_connect row =
		old ? *old : (struct cross_connect){ .state = state_at(&edit->key, path) };
	struct cross_connect_state *state = &row.state;
	enum set_error error;
	bool destroy, stops;

	edit_store(edit, &row);
	error = edit_row_status(edit, path ? VP_ROW_STATUS : VC_ROW_STATUS, old, &state->active,
				&destroy);
	if (!old && destroy)
		return SET_OK;
	if (!old && (!state->index || state->index > MAX_MANAGER_INDEX ||
		     label_compare(state->low, state->high) >= 0))
		return SET_NO_CREATION;
	if (error)
		return error;
	if (old && !old->managed && !destroy)
		return state->active && state->admin_up ? SET_OK : SET_INCONSISTENT_VALUE;
	stops = destroy || (old && !state->active);
	batch_add(batch, stops ? STAGE_DISCONNECT : STAGE_CONNECT, edit->position,
		  (struct command){ destroy ? COMMAND_DELETE_CROSS_CONNECT
					    : COMMAND_SET_CROSS_CONNECT,
				    .cross_connect = *state });
	return SET_OK;
}

static enum set_error write_vp(struct edit *edit, struct batch *batch)
{
	return write_cross_connect(edit, batch, true);
}

static enum set_error write_vc(struct edit *edit, struct batch *batch)
{
	return write_cross_connect(edit, batch, false);
}

static const struct index by_paths[] = {
	{ 1, "atmVpCrossConnectIndex", &smi_integer },
	{ 2, "atmVpCrossConnectLowIfIndex", &smi_if_index },
	{ 3, "atmVpCrossConnectLowVpi", &smi_vpi },
	{ 4, "atmVpCrossConnectHighIfIndex", &smi_if_index },
	{ 5, "atmVpCrossConnectHighVpi", &smi_vpi },
	{ 0 },
};

static const struct column vp_columns[] = {
	{ 6, "atmVpCrossConnectAdminStatus", &atm_admin_status, SETTABLE(admin_up) },
	{ 7, "atmVpCrossConnectL2HOperStatus", &atm_oper_status, ROW(upward.up) },
	{ 8, "atmVpCrossConnectH2LOperStatus", &atm_oper_status, ROW(downward.up) },
	{ 9, "atmVpCrossConnectL2HLastChange", &smi_time_stamp, ROW(upward.changed_at) },
	{ 10, "atmVpCrossConnectH2LLastChange", &smi_time_stamp, ROW(downward.changed_at) },
	{ VP_ROW_STATUS, "atmVpCrossConnectRowStatus", &smi_row_status, .read = row_status,
	  .writable = true },
	{ 0 },
};

const struct table atm_vp_cross_connect_table = {
	"atmVpCrossConnect", OID(ATM_OBJECTS, 9, 1), by_paths, vp_columns, seek_vp,
	.write = write_vp,
};

static const struct index by_channels[] = {
	{ 1, "atmVcCrossConnectIndex", &smi_integer },
	{ 2, "atmVcCrossConnectLowIfIndex", &smi_if_index },
	{ 3, "atmVcCrossConnectLowVpi", &smi_vpi },
	{ 4, "atmVcCrossConnectLowVci", &smi_vci },
	{ 5, "atmVcCrossConnectHighIfIndex", &smi_if_index },
	{ 6, "atmVcCrossConnectHighVpi", &smi_vpi },
	{ 7, "atmVcCrossConnectHighVci", &smi_vci },
	{ 0 },
};

static const struct column vc_columns[] = {
	{ 8, "atmVcCrossConnectAdminStatus", &atm_admin_status, SETTABLE(admin_up) },
	{ 9, "atmVcCrossConnectL2HOperStatus", &atm_oper_status, ROW(upward.up) },
	{ 10, "atmVcCrossConnectH2LOperStatus", &atm_oper_status, ROW(downward.up) },
	{ 11, "atmVcCrossConnectL2HLastChange", &smi_time_stamp, ROW(upward.changed_at) },
	{ 12, "atmVcCrossConnectH2LLastChange", &smi_time_stamp, ROW(downward.changed_at) },
	{ VC_ROW_STATUS, "atmVcCrossConnectRowStatus", &smi_row_status, .read = row_status,
	  .writable = true },
	{ 0 },
};

const struct table atm_vc_cross_connect_table = {
	"atmVcCrossConnect", OID(ATM_OBJECTS, 11, 1), by_channels, vc_columns, seek_vc,
	.write = write_vc,
};
