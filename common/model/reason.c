#include "model/reason.h"

static const char *const words[REASON_COUNT] = {
	[REASON_OK] = "ok",
	[REASON_INVALID_REQUEST] = "invalid request",
	[REASON_NOT_IMPLEMENTED] = "request not implemented",
	[REASON_READ_ONLY] = "the listener is read-only",
	[REASON_NO_PORT] = "no such port",
	[REASON_WRONG_SESSION] = "wrong port session number",
	[REASON_NO_PARTITION] = "no such partition",
	[REASON_PORT_DOWN] = "the port is down",
	[REASON_NO_RESOURCES] = "out of resources",
	[REASON_STORE_FAILING] = "out of resources: the store cannot commit",
	[REASON_ABORTED] = "another change in the same request was refused",
	[REASON_NO_CONNECTION] = "no such connection",
	[REASON_NO_BRANCH] = "no such branch",
	[REASON_INPUT_VPI] = "invalid input VPI",
	[REASON_INPUT_VCI] = "invalid input VCI",
	[REASON_OUTPUT_VPI] = "invalid output VPI",
	[REASON_OUTPUT_VCI] = "invalid output VCI",
	[REASON_PATH_OVER_CHANNELS] = "the VPI carries channel connections",
	[REASON_CHANNEL_IN_PATH] = "the VPI is switched as a path",
	[REASON_ALREADY_CONNECTED] = "a two-way connection needs both its labels free",
	[REASON_TOO_MANY_BRANCHES] = "too many branches on one connection",
	[REASON_MULTIPOINT] = "that kind of multipoint is not allowed here",
	[REASON_PERMANENT] = "the connection is permanent",
	[REASON_DYNAMIC] = "the connection belongs to a controller",
	[REASON_CONFIGURED] = "the connection belongs to the configuration file",
	[REASON_OWNER_ONLY] = "only partition 0 may do that",
	[REASON_VPI_RANGE] = "cannot support that VPI range",
	[REASON_VCI_RANGE] = "cannot support that VCI range",
	[REASON_RATE_FIXED] = "the transmit rate cannot be changed",
	[REASON_RATE_RANGE] = "transmit rate out of range",
	[REASON_SERVICE] = "invalid class of service",
	[REASON_NO_BANDWIDTH] = "the port cannot guarantee that rate",
	[REASON_ROOM_WEIGHTS] = "weighted scheduling is unavailable in that waiting room",
	[REASON_CLASS_WEIGHT] = "the waiting room cannot weight a QoS class",
	[REASON_CONNECTION_WEIGHT] = "the waiting room cannot weight a connection",
	[REASON_ROOM_IN_USE] = "the waiting room is still in use",
	[REASON_CLASS_IN_USE] = "the QoS class is still in use",
	[REASON_QOS_PARAMETER] = "invalid QoS parameter",
	[REASON_QOS_RESOURCES] = "insufficient QoS resources",
	[REASON_QOS_BRANCHES_DIFFER] = "all branches must use the same QoS parameters",
	[REASON_NO_ROW] = "no such provisioned object",
	[REASON_ROW_IN_USE] = "the provisioned object is in use",
	[REASON_INCONSISTENT] = "inconsistent with what is provisioned",
	[REASON_BAD_CONFIG] = "the configuration cannot be applied",
};

const struct names reason_names = { words, ARRAY_SIZE(words) };

const char *reason_text(enum reason reason)
{
	return names_word(&reason_names, reason);
}
