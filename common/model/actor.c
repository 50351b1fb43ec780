#include "model/actor.h"

#include <stdio.h>

static const char *const origins[] = {
	[ORIGIN_GSMP] = "gsmp",	    [ORIGIN_SNMP] = "snmp",	[ORIGIN_CLI] = "cli",
	[ORIGIN_CONFIG] = "config", [ORIGIN_FABRIC] = "fabric",
};

const struct names origin_names = { origins, ARRAY_SIZE(origins) };

struct actor_text actor_format(const struct actor *actor)
{
	struct actor_text out;

	snprintf(out.text, sizeof(out.text), "%s%s%s", names_word(&origin_names, actor->origin),
		 actor->name[0] ? ":" : "", actor->name);
	return out;
}
