/* The private snmpd that `listen` asks for. It reads and keeps no file of the host's snmpd. */
#pragma once

#include "config/config.h"
#include "run/child.h"

/* The text of its snmpd.conf, which the caller frees. */
char *snmpd_settings(const struct config *config);

/* Whether its address can be bound. snmpd would not say why not. */
bool snmpd_can_listen(const struct config *config, struct error *error);

/* Removes the AgentX socket of one that has stopped, which it does not always do itself. */
void snmpd_tidy(const struct config *config);

bool snmpd_start(struct child *child, const struct config *config, mono_time now,
		 struct error *error);
