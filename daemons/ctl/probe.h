/* Asks an SNMP agent whether it is there, without a community or a password. */
#pragma once

#include "base/address.h"
#include "base/clock.h"

bool snmp_agent_answers(const struct address *agent, mono_time patience);
