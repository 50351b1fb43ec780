/* The words for GSMP's numbers. */
#include "gsmp/message.h"

static const char *const types[] = {
	[GSMP_ADJACENCY] = "adjacency",
	[GSMP_ADD_BRANCH] = "add-branch",
	[GSMP_DELETE_BRANCHES] = "delete-branches",
	[GSMP_DELETE_TREE] = "delete-tree",
	[GSMP_VERIFY_TREE] = "verify-tree",
	[GSMP_DELETE_ALL] = "delete-all",
	[GSMP_MOVE_BRANCH] = "move-branch",
	[GSMP_ADD_PATH_BRANCH] = "add-path-branch",
	[GSMP_MOVE_PATH_BRANCH] = "move-path-branch",
	[GSMP_PORT_MANAGEMENT] = "port-management",
	[GSMP_LABEL_RANGE] = "label-range",
	[GSMP_CONNECTION_ACTIVITY] = "connection-activity",
	[GSMP_PORT_STATISTICS] = "port-statistics",
	[GSMP_CONNECTION_STATISTICS] = "connection-statistics",
	[GSMP_CLASS_STATISTICS] = "qos-class-statistics",
	[GSMP_REPORT_STATE] = "report-connection-state",
	[GSMP_SWITCH_CONFIGURATION] = "switch-configuration",
	[GSMP_PORT_CONFIGURATION] = "port-configuration",
	[GSMP_ALL_PORTS] = "all-ports-configuration",
	[GSMP_PORT_UP] = "port-up",
	[GSMP_PORT_DOWN] = "port-down",
	[GSMP_INVALID_LABEL] = "invalid-label",
	[GSMP_NEW_PORT] = "new-port",
	[GSMP_DEAD_PORT] = "dead-port",
	[GSMP_QOS_CONFIGURATION] = "qos-configuration",
	[GSMP_SCHEDULER] = "scheduler-establishment",
	[GSMP_QOS_CLASS] = "qos-class-establishment",
	[GSMP_QOS_RELEASE] = "qos-release",
	[GSMP_QOS_BRANCH] = "qos-branch",
	[GSMP_QOS_PATH_BRANCH] = "qos-path-branch",
	[GSMP_DELETE_BRANCH] = "delete-branch",
};

static const char *const results[] = {
	[GSMP_NO_SUCCESS_ACK] = "no-success-ack",
	[GSMP_ACK_ALL] = "ack-all",
	[GSMP_SUCCESS] = "success",
	[GSMP_FAILURE] = "failure",
	[GSMP_MORE] = "more",
};

static const char *const functions[] = {
	[GSMP_BRING_UP] = "bring-up",
	[GSMP_TAKE_DOWN] = "take-down",
	[GSMP_INTERNAL_LOOPBACK] = "internal-loopback",
	[GSMP_EXTERNAL_LOOPBACK] = "external-loopback",
	[GSMP_BOTHWAY_LOOPBACK] = "bothway-loopback",
	[GSMP_RESET_INPUT_PORT] = "reset-input-port",
	[GSMP_RESET_EVENT_FLAGS] = "reset-event-flags",
	[GSMP_SET_TRANSMIT_RATE] = "set-transmit-rate",
};

static const char *const counters[] = {
	[GSMP_INPUT_CELLS] = "input-cells",
	[GSMP_INPUT_FRAMES] = "input-frames",
	[GSMP_INPUT_CELL_DISCARDS] = "input-cell-discards",
	[GSMP_INPUT_FRAME_DISCARDS] = "input-frame-discards",
	[GSMP_INPUT_HEC_ERRORS] = "input-hec-errors",
	[GSMP_INPUT_INVALID_LABELS] = "input-invalid-labels",
	[GSMP_OUTPUT_CELLS] = "output-cells",
	[GSMP_OUTPUT_FRAMES] = "output-frames",
	[GSMP_OUTPUT_CELL_DISCARDS] = "output-cell-discards",
	[GSMP_OUTPUT_FRAME_DISCARDS] = "output-frame-discards",
};

static const char *const failures[] = {
	[1] = "unspecified failure",
	[2] = "invalid request",
	[3] = "request not implemented or not allowed",
	[4] = "wrong port session number",
	[5] = "no such port",
	[6] = "the port is down",
	[7] = "label out of range (in CPlane, wrong partition)",
	[8] = "no such connection",
	[9] = "no such branch",
	[10] = "the connection already has a branch on that port",
	[11] = "too many point-to-multipoint connections",
	[12] = "too many branches on one connection",
	[13] = "cannot give that label to a branch of this connection",
	[14] = "that kind of multipoint is not supported",
	[15] = "out of resources",
	[16] = "failure specific to the message type",
	[17] = "all branches must have the same label",
	[18] = "invalid input VPI",
	[19] = "invalid input VCI",
	[20] = "invalid output VPI",
	[21] = "invalid output VCI",
	[22] = "invalid class of service",
	[23] = "insufficient resources for the QoS profile",
	[24] = "the input port does not switch paths",
	[25] = "point-to-multipoint paths are not supported",
	[26] = "the VPI carries channel connections",
	[27] = "the VPI is switched as a path",
	[28] = "a bidirectional connection must be point-to-point",
	[29] = "cannot support that VPI range",
	[30] = "cannot support that VCI range",
	[31] = "the transmit rate cannot be changed",
	[32] = "transmit rate out of range",
	[128] = "weighted scheduling is unavailable in that waiting room",
	[129] = "the waiting room cannot weight a QoS class",
	[130] = "the waiting room cannot weight a connection",
	[131] = "the scheduler identifier is still in use",
	[132] = "the QoS class is still in use",
	[133] = "invalid QoS parameter",
	[134] = "insufficient QoS resources",
	[135] = "all branches must use the same QoS parameters",
};

static const char *const specific_failures[] = {
	[GSMP_DELETE_BRANCHES] = "some of the branches could not be deleted",
	[GSMP_VERIFY_TREE] = "the connection has another number of branches",
	[GSMP_REPORT_STATE] = "no connection matches",
};

const struct names gsmp_type_names = { types, ARRAY_SIZE(types) };
const struct names gsmp_result_names = { results, ARRAY_SIZE(results) };
const struct names gsmp_function_names = { functions, ARRAY_SIZE(functions) };
const struct names gsmp_counter_names = { counters, ARRAY_SIZE(counters) };

const char *gsmp_failure_text(enum gsmp_type type, uint8_t code)
{
	static const struct names general = { failures, ARRAY_SIZE(failures) };
	static const struct names specific = { specific_failures, ARRAY_SIZE(specific_failures) };

	if (code == GSMP_CODE_SPECIFIC && names_has(&specific, type))
		return names_word(&specific, type);
	return names_has(&general, code) ? names_word(&general, code) : "unknown failure";
}
