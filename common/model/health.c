#include "model/health.h"

static const char *const daemons[] = {
	[DAEMON_FABRIC] = "cellgate-fabric",
	[DAEMON_GSMP] = "cellgate-gsmp",
	[DAEMON_AGENTX] = "cellgate-agentx",
};

const struct names daemon_names = { daemons, ARRAY_SIZE(daemons) };
