#include "model/qos.h"

static const char *const service_kinds[] = {
	[SERVICE_ROOM] = "room", [SERVICE_PROFILE] = "profile", [SERVICE_DESCRIPTOR] = "descriptor",
	[SERVICE_FLOW] = "flow", [SERVICE_DEFAULT] = "default",
};

static const char *const conformances[] = {
	[CONFORMANCE_CBR1] = "cbr.1", [CONFORMANCE_VBR1] = "vbr.1", [CONFORMANCE_VBR2] = "vbr.2",
	[CONFORMANCE_VBR3] = "vbr.3", [CONFORMANCE_UBR1] = "ubr.1", [CONFORMANCE_UBR2] = "ubr.2",
};

static const char *const regulators[] = {
	[REGULATOR_NONE] = "none",
	[REGULATOR_POLICING] = "policing",
	[REGULATOR_SHAPING] = "shaping",
};

const struct names service_kind_names = { service_kinds, ARRAY_SIZE(service_kinds) };
const struct names conformance_names = { conformances, ARRAY_SIZE(conformances) };
const struct names regulator_names = { regulators, ARRAY_SIZE(regulators) };
