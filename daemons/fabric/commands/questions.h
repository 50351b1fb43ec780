/* Questions about the switch as a whole, its partitions and its connections. */
#pragma once

#include "transaction.h"

command_handler get_switch, list_partitions, get_connection, list_branches, list_inputs;

void switch_describe(const struct fabric *fabric, mono_time now, struct switch_info *info);
