/* ATM-MIB (RFC 2515): interfaces and traffic descriptors. */
#include "mib/mib.h"
#include "ports.h"
#include "set.h"
#include "stored.h"

#define DESCRIPTOR(member) FIELD(struct descriptor_state, member), .writable = true

enum { UNI_VPI_BITS = 8, NNI_VPI_BITS = 12, VCI_BITS = 16 };
enum { DESCRIPTOR_ROW_STATUS = 9, NO_CLP_NO_SCR = 2, LAST_DESCRIPTOR_TYPE = 15, CATEGORY_UBR = 6 };

const struct syntax atm_admin_status = { FORM_FLAG, "INTEGER { up(1), down(2) }", 1, 2 };
const struct syntax atm_oper_status = { FORM_FLAG, "INTEGER { up(1), down(2), unknown(3) }", 1, 2 };

static const struct syntax path_count = { FORM_INTEGER, "INTEGER", 0, 1 << NNI_VPI_BITS };
static const struct syntax channel_count = { FORM_INTEGER, "INTEGER", 0, 1 << VCI_BITS };
static const struct syntax descriptor_type = { FORM_DESCRIPTOR_TYPE, "OBJECT IDENTIFIER", 1,
					       LAST_DESCRIPTOR_TYPE };
static const struct syntax category = {
	FORM_INTEGER, "INTEGER { other(1), cbr(2), rtVbr(3), nrtVbr(4), abr(5), ubr(6) }", 1,
	CATEGORY_UBR
};

bool atm_port_carries(uint32_t port, uint8_t partition, wall_time *changed_at)
{
	const struct port_info *info = ports_find(port);

	if (!info)
		return false;
	*changed_at = MAX(*changed_at, port_changed_at(&info->state));
	return port_oper_status(&info->state) == IF_UP &&
	       !stored_share_is_down(port, partition, changed_at);
}

static bool vpi_bits(const void *row, struct value *value)
{
	return value_number(value, port_of(row)->uni ? UNI_VPI_BITS : NNI_VPI_BITS);
}

static bool max_paths(const void *row, struct value *value)
{
	vpi_bits(row, value);
	return value_number(value, 1U << value->number);
}

static bool nothing(UNUSED const void *row, struct value *value)
{
	return value_bytes(value, "", 0);
}

/* There is no ILMI, so nothing is known of a neighbour. */
static const struct column interface[] = {
	{ 1, "atmInterfaceMaxVpcs", &path_count, .read = max_paths },
	{ 2, "atmInterfaceMaxVccs", &channel_count, .constant = MAX_CONNECTIONS },
	{ 3, "atmInterfaceConfVpcs", &path_count, LIVE_PORT(path_links) },
	{ 4, "atmInterfaceConfVccs", &channel_count, LIVE_PORT(channel_links) },
	{ 5, "atmInterfaceMaxActiveVpiBits", &smi_integer, .read = vpi_bits },
	{ 6, "atmInterfaceMaxActiveVciBits", &smi_integer, .constant = VCI_BITS },
	{ 7, "atmInterfaceIlmiVpi", &smi_vpi, .constant = 0 },
	{ 8, "atmInterfaceIlmiVci", &smi_vci, .constant = 0 },
	{ 11, "atmInterfaceMyNeighborIpAddress", &smi_ip_address, .constant = 0 },
	{ 12, "atmInterfaceMyNeighborIfName", &smi_text, .read = nothing },
	{ 13, "atmInterfaceCurrentMaxVpiBits", &smi_integer, .read = vpi_bits },
	{ 14, "atmInterfaceCurrentMaxVciBits", &smi_integer, .constant = VCI_BITS },
	{ 15, "atmInterfaceSubscrAddress", &smi_octets, .read = nothing },
	{ 0 },
};

const struct table atm_interface_table = {
	"atmInterfaceConf", OID(ATM_OBJECTS, 2, 1), by_if_index, interface, .seek = ports_seek,
};

static const void *seek_descriptor(struct key *key)
{
	static struct descriptor_state descriptor;

	if (!stored_descriptor(key->at[0], &descriptor))
		return NULL;
	key->at[0] = descriptor.index;
	return &descriptor;
}

static bool row_status(const void *row, struct value *value)
{
	const struct descriptor_state *descriptor = row;

	return value_number(value, descriptor->active ? ROW_ACTIVE : ROW_NOT_IN_SERVICE);
}

static enum set_error write_descriptor(struct edit *edit, struct batch *batch)
{
	const struct descriptor_state *old = seek_exactly(seek_descriptor, edit->key);
	struct command command = { COMMAND_SET_DESCRIPTOR,
				   .descriptor = { .index = edit->key.at[0],
						   .type = NO_CLP_NO_SCR,
						   .service_category = CATEGORY_UBR,
						   .frame_discard = true } };
	enum set_error error;
	bool destroy;

	if (!command.descriptor.index)
		return SET_NO_CREATION;
	if (old)
		command.descriptor = *old;
	edit_store(edit, &command.descriptor);
	error = edit_row_status(edit, DESCRIPTOR_ROW_STATUS, old, &command.descriptor.active,
				&destroy);
	if (destroy)
		command.type = COMMAND_DELETE_DESCRIPTOR;
	if (!error && (old || !destroy))
		batch_add(batch, destroy ? STAGE_DELETE_DESCRIPTOR : STAGE_SET_DESCRIPTOR,
			  edit->position, command);
	return error;
}

static const struct index by_descriptor[] = {
	{ 1, "atmTrafficDescrParamIndex", &smi_integer },
	{ 0 },
};

static const struct column descriptor[] = {
	{ 2, "atmTrafficDescrType", &descriptor_type, DESCRIPTOR(type) },
	{ 3, "atmTrafficDescrParam1", &smi_integer, DESCRIPTOR(parameters[0]) },
	{ 4, "atmTrafficDescrParam2", &smi_integer, DESCRIPTOR(parameters[1]) },
	{ 5, "atmTrafficDescrParam3", &smi_integer, DESCRIPTOR(parameters[2]) },
	{ 6, "atmTrafficDescrParam4", &smi_integer, DESCRIPTOR(parameters[3]) },
	{ 7, "atmTrafficDescrParam5", &smi_integer, DESCRIPTOR(parameters[4]) },
	{ DESCRIPTOR_ROW_STATUS, "atmTrafficDescrRowStatus", &smi_row_status, .read = row_status,
	  .writable = true },
	{ 10, "atmServiceCategory", &category, DESCRIPTOR(service_category) },
	{ 11, "atmTrafficFrameDiscard", &smi_truth, DESCRIPTOR(frame_discard) },
	{ 0 },
};

const struct table atm_descriptor_table = {
	"atmTrafficDescrParam", OID(ATM_OBJECTS, 5, 1),	   by_descriptor, descriptor,
	seek_descriptor,	.write = write_descriptor,
};

/* Each reading gives another index, so that two managers do not choose the same. */
static bool next_free(uint32_t *last, bool (*in_use)(uint32_t index), struct value *value)
{
	do
		*last = *last % MAX_MANAGER_INDEX + 1;
	while (in_use(*last));
	return value_number(value, *last);
}

static bool descriptor_in_use(uint32_t index)
{
	return seek_exactly(seek_descriptor, (struct key){ { index } });
}

static bool cross_connect_in_use(uint32_t index)
{
	const struct label channel = { 0 }, path = { .path = true };
	struct cross_connect_state row;

	return (stored_cross_connect(index, channel, channel, &row) && row.index == index) ||
	       (stored_cross_connect(index, path, path, &row) && row.index == index);
}

static bool free_descriptor(UNUSED const void *row, struct value *value)
{
	static uint32_t last;

	return next_free(&last, descriptor_in_use, value);
}

static bool free_cross_connect(UNUSED const void *row, struct value *value)
{
	static uint32_t last;

	return next_free(&last, cross_connect_in_use, value);
}

static const struct column free_indexes[] = {
	{ 8, "atmVpCrossConnectIndexNext", &smi_integer, .read = free_cross_connect },
	{ 10, "atmVcCrossConnectIndexNext", &smi_integer, .read = free_cross_connect },
	{ 13, "atmTrafficDescrParamIndexNext", &smi_integer, .read = free_descriptor },
	{ 0 },
};

static const void *seek_free_indexes(struct key *key)
{
	return seek_scalars(key, free_indexes);
}

const struct table atm_free_indexes = {
	"atmIndexNext",
	OID(ATM_OBJECTS),
	.columns = free_indexes,
	.seek = seek_free_indexes,
};
