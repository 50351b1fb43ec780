#include "model/port.h"

static const char *const statuses[] = {
	[PORT_AVAILABLE] = "available",
	[PORT_UNAVAILABLE] = "unavailable",
	[PORT_INTERNAL_LOOPBACK] = "internal-loopback",
	[PORT_EXTERNAL_LOOPBACK] = "external-loopback",
	[PORT_BOTHWAY_LOOPBACK] = "bothway-loopback",
};

static const char *const lines[] = {
	[LINE_UP] = "up",
	[LINE_DOWN] = "down",
	[LINE_TEST] = "test",
};

static const char *const events[] = {
	[EVENT_PORT_UP] = "port-up",
	[EVENT_PORT_DOWN] = "port-down",
	[EVENT_INVALID_LABEL] = "invalid-label",
	[EVENT_NEW_PORT] = "new-port",
	[EVENT_DEAD_PORT] = "dead-port",
};

const struct names port_status_names = { statuses, ARRAY_SIZE(statuses) };
const struct names line_status_names = { lines, ARRAY_SIZE(lines) };
const struct names port_event_names = { events, ARRAY_SIZE(events) };
