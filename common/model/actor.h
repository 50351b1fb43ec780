/* Who asks for a change. */
#pragma once

#include "base/text.h"

enum origin { ORIGIN_GSMP, ORIGIN_SNMP, ORIGIN_CLI, ORIGIN_CONFIG, ORIGIN_FABRIC };

struct actor {
	enum origin origin;
	char name[40]; /* the controller's name or the user's; otherwise empty */
};

struct actor_text {
	char text[48];
};

extern const struct names origin_names;

/* As the audit view shows it: gsmp:02:00:00:00:00:09, cli:alice, snmp. */
struct actor_text actor_format(const struct actor *actor);
