/* ATM-MIB's VPLs and VCLs: each label that a branch arrives on or leaves by, or a manager made. */
#include "mib/mib.h"
#include "set.h"
#include "stored.h"

#define LINK(member) FIELD(struct link, member)
#define SETTABLE(member) LINK(state.member), .writable = true

enum { CAST_P2P = 1, CAST_ROOT, CAST_LEAF, KIND_PVC = 1 };
enum { VPL_ADMIN_STATUS = 2, VCL_ADMIN_STATUS = 3, VPL_ROW_STATUS = 8, VCL_ROW_STATUS = 13 };

struct link {
	struct link_state state;
	bool managed; /* a manager made it */
	bool up;
	uint32_t cross_connect; /* or 0 */
	struct label upstream;	/* the first input that leaves by it, or port 0 */
};

/* The first at or after some label, of each thing that makes a link exist. */
struct sources {
	bool has_arriving, has_leaving, has_made, has_end;
	struct stored_branch arriving, leaving;
	struct link_state made;
	struct stored_end end;
};

static const struct syntax cast_type = { FORM_INTEGER,
					 "INTEGER { p2p(1), p2mpRoot(2), p2mpLeaf(3) }", CAST_P2P,
					 CAST_LEAF };
static const struct syntax kind = { FORM_INTEGER, "INTEGER { pvc(1) }", KIND_PVC, KIND_PVC };

static void keep_least(struct label *least, bool present, struct label label)
{
	if (present && (!least->port || label_compare(label, *least) < 0))
		*least = label;
}

static void describe(struct link *link, struct label label, const struct sources *found)
{
	bool arrives = found->has_arriving && label_equal(found->arriving.in, label);
	bool leaves = found->has_leaving && label_equal(found->leaving.out, label);
	const struct stored_branch *branch = arrives ? &found->arriving : &found->leaving;

	*link = (struct link){ .state = { .label = label, .active = true } };
	link->managed = found->has_made && label_equal(found->made.label, label);
	if (link->managed)
		link->state = found->made;
	if (found->has_end && label_equal(found->end.label, label)) {
		link->cross_connect = found->end.index;
		link->state.changed_at = found->end.changed_at;
	}
	if (leaves)
		link->upstream = found->leaving.in;
	if (arrives || leaves) {
		link->cross_connect = branch->cross_connect;
		link->state.changed_at = branch->created_at;
		link->up = atm_port_carries(label.port, branch->partition, &link->state.changed_at);
	}
}

static const struct link *seek_link(struct key *key, bool path, bool connected_only)
{
	static struct link link;
	struct label from = label_at_key(key->at, path), least = { 0 };
	struct sources found = { 0 };

	found.has_arriving = stored_branch_by_input(from, (struct label){ 0 }, &found.arriving);
	found.has_leaving = stored_branch_by_output(from, &found.leaving);
	found.has_end = stored_cross_connect_end(from, &found.end);
	found.has_made = !connected_only && stored_link(from, &found.made);
	keep_least(&least, found.has_arriving, found.arriving.in);
	keep_least(&least, found.has_leaving, found.leaving.out);
	keep_least(&least, found.has_end, found.end.label);
	keep_least(&least, found.has_made, found.made.label);
	if (!least.port)
		return NULL;
	describe(&link, least, &found);
	label_into_key(key->at, least);
	return &link;
}

/* These have a seek of their own, or the first could lie behind a million connected links. */
static const struct link *seek_unconnected(struct key *key, bool path)
{
	static struct link link;

	if (!stored_unconnected_link(label_at_key(key->at, path), &link.state))
		return NULL;
	label_into_key(key->at, link.state.label);
	return &link;
}

static const void *vpl(struct key *key)
{
	return seek_link(key, true, false);
}

static const void *connected_vpl(struct key *key)
{
	return seek_link(key, true, true);
}

static const void *unconnected_vpl(struct key *key)
{
	return seek_unconnected(key, true);
}

static const void *vcl(struct key *key)
{
	return seek_link(key, false, false);
}

static const void *connected_vcl(struct key *key)
{
	return seek_link(key, false, true);
}

static const void *unconnected_vcl(struct key *key)
{
	return seek_unconnected(key, false);
}

static bool row_status(const void *row, struct value *value)
{
	const struct link *link = row;

	return value_number(value, link->state.active ? ROW_ACTIVE : ROW_NOT_IN_SERVICE);
}

static bool cast(const void *row, struct value *value)
{
	const struct link *link = row;

	if (link->managed)
		return value_number(value, link->state.cast_type);
	if (stored_is_tree(link->state.label))
		return value_number(value, CAST_ROOT);
	return value_number(value, link->upstream.port && stored_is_tree(link->upstream)
					   ? CAST_LEAF
					   : CAST_P2P);
}

/* Someone else's link goes with its branches: the fabric judges whether they are gone. */
static enum set_error write_link(struct edit *edit, struct batch *batch, bool path)
{
	const struct link *old = seek_exactly(path ? vpl : vcl, edit->key);
	struct link link = { .state = { label_at_key(edit->key.at, path), .cast_type = CAST_P2P } };
	uint32_t admin_column = path ? VPL_ADMIN_STATUS : VCL_ADMIN_STATUS;
	uint32_t status_column = path ? VPL_ROW_STATUS : VCL_ROW_STATUS;
	enum set_error error;
	bool destroy;

	if (old)
		link = *old;
	edit_store(edit, &link);
	error = edit_row_status(edit, status_column, old, &link.state.active, &destroy);
	if (error || (destroy && !old))
		return error;
	if (!destroy && link.cross_connect && edit_value(edit, admin_column))
		return edit_refuse(edit, admin_column, SET_INCONSISTENT_NAME);
	if (!destroy && old && !old->managed)
		return edit->count == 1 && edit_value(edit, status_column) && link.state.active
			       ? SET_OK
			       : SET_INCONSISTENT_VALUE;
	batch_add(batch, destroy ? STAGE_DELETE_LINK : STAGE_SET_LINK, edit->position,
		  (struct command){ destroy ? COMMAND_DELETE_LINK : COMMAND_SET_LINK,
				    .link = link.state });
	return SET_OK;
}

static enum set_error write_vpl(struct edit *edit, struct batch *batch)
{
	return write_link(edit, batch, true);
}

static enum set_error write_vcl(struct edit *edit, struct batch *batch)
{
	return write_link(edit, batch, false);
}

static const struct index by_path[] = {
	{ 0, "ifIndex", &smi_if_index },
	{ 1, "atmVplVpi", &smi_vpi },
	{ 0 },
};

static const struct column vpl_columns[] = {
	{ VPL_ADMIN_STATUS, "atmVplAdminStatus", &atm_admin_status, SETTABLE(admin_up),
	  .seek = unconnected_vpl },
	{ 3, "atmVplOperStatus", &atm_oper_status, LINK(up) },
	{ 4, "atmVplLastChange", &smi_time_stamp, LINK(state.changed_at) },
	{ 5, "atmVplReceiveTrafficDescrIndex", &smi_integer, SETTABLE(receive_descriptor) },
	{ 6, "atmVplTransmitTrafficDescrIndex", &smi_integer, SETTABLE(transmit_descriptor) },
	{ 7, "atmVplCrossConnectIdentifier", &smi_integer, LINK(cross_connect),
	  .seek = connected_vpl },
	{ VPL_ROW_STATUS, "atmVplRowStatus", &smi_row_status, .read = row_status,
	  .writable = true },
	{ 9, "atmVplCastType", &cast_type, SETTABLE(cast_type), .read = cast },
	{ 10, "atmVplConnKind", &kind, .constant = KIND_PVC, .writable = true },
	{ 0 },
};

const struct table atm_vpl_table = {
	"atmVpl", OID(ATM_OBJECTS, 6, 1), by_path, vpl_columns, vpl, .write = write_vpl,
};

static const struct index by_channel[] = {
	{ 0, "ifIndex", &smi_if_index },
	{ 1, "atmVclVpi", &smi_vpi },
	{ 2, "atmVclVci", &smi_vci },
	{ 0 },
};

static const struct column vcl_columns[] = {
	{ VCL_ADMIN_STATUS, "atmVclAdminStatus", &atm_admin_status, SETTABLE(admin_up),
	  .seek = unconnected_vcl },
	{ 4, "atmVclOperStatus", &atm_oper_status, LINK(up) },
	{ 5, "atmVclLastChange", &smi_time_stamp, LINK(state.changed_at) },
	{ 6, "atmVclReceiveTrafficDescrIndex", &smi_integer, SETTABLE(receive_descriptor) },
	{ 7, "atmVclTransmitTrafficDescrIndex", &smi_integer, SETTABLE(transmit_descriptor) },
	{ 12, "atmVclCrossConnectIdentifier", &smi_integer, LINK(cross_connect),
	  .seek = connected_vcl },
	{ VCL_ROW_STATUS, "atmVclRowStatus", &smi_row_status, .read = row_status,
	  .writable = true },
	{ 14, "atmVclCastType", &cast_type, SETTABLE(cast_type), .read = cast },
	{ 15, "atmVclConnKind", &kind, .constant = KIND_PVC, .writable = true },
	{ 0 },
};

const struct table atm_vcl_table = {
	"atmVcl", OID(ATM_OBJECTS, 7, 1), by_channel, vcl_columns, vcl, .write = write_vcl,
};
