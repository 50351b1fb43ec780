/* Each of these prints one message of a success response. */
#pragma once

#include "output.h"

typedef void response_printer(struct output *output, const struct gsmp_dialect *dialect,
			      const struct gsmp_message *message);

response_printer show_success, show_branches, show_report, show_activity, show_statistics,
	show_switch, show_ports, show_port, show_management, show_range, show_qos, show_scheduler;
