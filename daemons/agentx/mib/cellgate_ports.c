/* CELLGATE-MIB: the ports as GSMP sees them, and the partitions that share them. */
#include "mib/mib.h"
#include "ports.h"
#include "set.h"

#define CELLS(member) &smi_counter64, LIVE_PORT(traffic.member)
#define PARTITION(member) FIELD(struct record, partition.member)
#define RANGE(member) FIELD(struct partition_range, member)

enum { PORT_TRANSMIT_RATE = 7 };

const struct syntax cellgate_partition = { FORM_GAUGE, "Gauge32", 0, MAX_PARTITIONS - 1 };

static const struct syntax status = {
	FORM_INTEGER,
	"INTEGER { available(1), unavailable(2), internalLoopback(3), "
	"externalLoopback(4), bothwayLoopback(5) }",
	PORT_AVAILABLE, PORT_BOTHWAY_LOOPBACK
};
static const struct syntax line = { FORM_INTEGER, "INTEGER { up(1), down(2), test(3) }", LINE_UP,
				    LINE_TEST };
static const struct syntax header = { FORM_FLAG, "INTEGER { uni(1), nni(2) }", 1, 2 };
static const struct syntax rate = { FORM_GAUGE, "Gauge32", 1, RATE_UNLIMITED };
static const struct syntax event_flags = {
	FORM_PACKED, "BITS { portUp(0), portDown(1), invalidLabel(2), newPort(3), deadPort(4) }", 1,
	1
};

static bool labels(const void *row, struct value *value)
{
	return value_text(value, "%s", label_range_format(&port_of(row)->labels, false).text);
}

/* A rate above the line's is never possible. One below the guarantees is the fabric's to refuse. */
static enum set_error write_port(struct edit *edit, struct batch *batch)
{
	uint32_t port = edit->key.at[0];
	const struct port_info *info = ports_find(port);
	const struct value *wanted = edit_value(edit, PORT_TRANSMIT_RATE);

	if (!info)
		return SET_NO_CREATION;
	if (wanted && wanted->number != RATE_UNLIMITED && wanted->number > info->line_rate)
		return edit_refuse(edit, PORT_TRANSMIT_RATE, SET_WRONG_VALUE);
	for (size_t i = 0; i < edit->count; i++) {
		const struct assignment *given = &edit->assignments[i];
		uint32_t number = (uint32_t)given->value.number;
		struct command command = { COMMAND_SET_RATE, port, .rate = number };

		if (given->column->number == CELLGATE_PORT_STATUS)
			command = port_status_command(port, number);
		batch_add(batch, STAGE_PORT, given->position, command);
	}
	return SET_OK;
}

static const struct column port_columns[] = {
	{ 1, "cellgatePortNumber", &smi_gauge, PORT(state.port) },
	{ CELLGATE_PORT_STATUS, "cellgatePortStatus", &status, PORT(state.status),
	  .writable = true },
	{ 3, "cellgatePortLine", &line, PORT(state.line) },
	{ 4, "cellgatePortSessionNumber", &smi_gauge, PORT(state.session_number) },
	{ 5, "cellgatePortHeader", &header, PORT(uni) },
	{ 6, "cellgatePortLineRate", &rate, PORT(line_rate) },
	{ PORT_TRANSMIT_RATE, "cellgatePortTransmitRate", &rate, PORT(transmit_rate),
	  .writable = true },
	{ 8, "cellgatePortGuaranteedRate", &smi_gauge, LIVE_PORT(guaranteed_rate) },
	{ 9, "cellgatePortPriorities", &smi_gauge, PORT(priorities) },
	{ 10, "cellgatePortLabels", &smi_text, .read = labels, .seek = ports_seek_live },
	{ 11, "cellgatePortEventSequence", &smi_gauge, LIVE_PORT(event_sequence) },
	{ 12, "cellgatePortEventFlags", &event_flags, LIVE_PORT(event_flags) },
	{ 13, "cellgatePortConnections", &smi_gauge, LIVE_PORT(connections) },
	{ 14, "cellgatePortQueueDepth", &smi_gauge, LIVE_PORT(queued) },
	{ 15, "cellgatePortInCells", CELLS(in_cells) },
	{ 16, "cellgatePortInFrames", CELLS(in_frames) },
	{ 17, "cellgatePortInDiscards", CELLS(in_discards) },
	{ 18, "cellgatePortTaggedCells", CELLS(tagged) },
	{ 19, "cellgatePortHecErrors", CELLS(hec_errors) },
	{ 20, "cellgatePortBadDatagrams", CELLS(bad_datagrams) },
	{ 21, "cellgatePortUnknownLabels", CELLS(unknown_labels) },
	{ 22, "cellgatePortOutCells", CELLS(out_cells) },
	{ 23, "cellgatePortOutFrames", CELLS(out_frames) },
	{ 24, "cellgatePortOutDiscards", CELLS(out_discards) },
	{ 25, "cellgatePortOutFrameDiscards", CELLS(out_frame_discards) },
	{ 0 },
};

const struct table cellgate_port_table = {
	"cellgatePort", OID(CELLGATE, 1, 4, 1), by_if_index, port_columns,
	ports_seek,	.write = write_port,
};

static struct key partition_key(const void *row)
{
	return (struct key){ { ((const struct record *)row)->partition.id } };
}

static const void *seek_partition(struct key *key)
{
	static struct listing partitions = { COMMAND_LIST_PARTITIONS, .key_of = partition_key };

	return live_seek(&partitions, key);
}

static const struct index by_partition[] = { { 1, "cellgatePartitionId", &cellgate_partition },
					     { 0 } };

static const struct column partition_columns[] = {
	{ 2, "cellgatePartitionPorts", &smi_gauge, PARTITION(ports) },
	{ 3, "cellgatePartitionConnections", &smi_gauge, PARTITION(connections) },
	{ 4, "cellgatePartitionMaxConnections", &smi_gauge, PARTITION(max_connections) },
	{ 5, "cellgatePartitionGuaranteedRate", &smi_gauge, PARTITION(guaranteed_rate) },
	{ 6, "cellgatePartitionMaxRate", &smi_gauge, PARTITION(max_rate) },
	{ 0 },
};

const struct table cellgate_partition_table = {
	"cellgatePartition", OID(CELLGATE, 1, 9, 1), by_partition,
	partition_columns,   .seek = seek_partition,
};

static const void *seek_range(struct key *key)
{
	const struct config *config = live_config();

	for (size_t i = 0; i < config->n_partitions; i++) {
		const struct partition_config *partition = &config->partitions[i];
		uint32_t number = partition->id == key->at[0] ? MAX(key->at[1], 1) : 1;

		if (partition->id >= key->at[0] && number <= partition->n_ranges) {
			*key = (struct key){ { partition->id, number } };
			return &partition->ranges[number - 1];
		}
	}
	return NULL;
}

static bool inputs(const void *row, struct value *value)
{
	const struct partition_range *range = row;

	return value_text(value, "%s", label_range_format(&range->in, range->path).text);
}

static bool outputs(const void *row, struct value *value)
{
	const struct partition_range *range = row;

	return value_text(value, "%s", label_range_format(&range->out, range->path).text);
}

static const struct index by_range[] = {
	{ 0, "cellgatePartitionId", &cellgate_partition },
	{ 1, "cellgateRangeIndex", &smi_gauge },
	{ 0 },
};

static const struct column range_columns[] = {
	{ 2, "cellgateRangeIfIndex", &smi_if_index, RANGE(port) },
	{ 3, "cellgateRangeKind", &cellgate_kind, RANGE(path) },
	{ 4, "cellgateRangeInputs", &smi_text, .read = inputs },
	{ 5, "cellgateRangeOutputs", &smi_text, .read = outputs },
	{ 6, "cellgateRangePointToMultipoint", &smi_truth, RANGE(point_to_multipoint) },
	{ 7, "cellgateRangeMultipointToPoint", &smi_truth, RANGE(multipoint_to_point) },
	{ 0 },
};

const struct table cellgate_range_table = {
	"cellgateRange", OID(CELLGATE, 1, 10, 1), by_range, range_columns, .seek = seek_range,
};
