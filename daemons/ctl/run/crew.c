#include "run/crew.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/log.h"
#include "base/process.h"
#include "probe.h"
#include "run/programs.h"
#include "run/snmpd.h"

#define PROBE_PATIENCE (50 * MILLISECOND)

/* Each stands on those before it, so a mistake at the start is reported once. */
static const unsigned int order[CREW_SIZE] = { DAEMON_FABRIC, MEMBER_SNMPD, DAEMON_GSMP,
					       DAEMON_AGENTX };

static char *terms_of(unsigned int member, const struct config *config)
{
	const struct snmp_config *snmp = &config->snmp;

	switch (member) {
	case MEMBER_SNMPD:
		return address_is_set(&snmp->listen) ? snmpd_settings(config) : NULL;
	case DAEMON_AGENTX:
		if (!snmp->agentx)
			return NULL;
		return xasprintf("%s\n%s\n%u", snmp->agentx, snmp->context ? snmp->context : "",
				 snmp->ifindex_base);
	case DAEMON_GSMP:
		return config->n_listeners ? xstrdup("") : NULL;
	default:
		return xstrdup("");
	}
}

void crew_configure(struct crew *crew, const struct config *config, mono_time now)
{
	crew->config = config;
	for (unsigned int i = 0; i < CREW_SIZE; i++) {
		struct member *member = &crew->members[i];
		char *terms = terms_of(i, config);

		if (member->child.pid && member->terms &&
		    (!terms || strcmp(terms, member->terms) != 0)) {
			log_info("%s %s for the new configuration",
				 terms ? "restarting" : "stopping", member->child.name);
			child_dismiss(&member->child, now);
		}
		member->child.not_before = 0;
		free(member->terms);
		member->terms = terms;
	}
}

void crew_init(struct crew *crew, const struct config *config)
{
	*crew = (struct crew){ .programs = programs_folder() };
	for (unsigned int i = 0; i < DAEMON_COUNT; i++)
		crew->members[i].child.name = names_word(&daemon_names, i);
	crew->members[MEMBER_SNMPD].child.name = "snmpd";
	crew_configure(crew, config, 0);
}

void crew_free(struct crew *crew)
{
	for (unsigned int i = 0; i < CREW_SIZE; i++)
		free(crew->members[i].terms);
	free(crew->programs);
}

bool crew_has_room(const struct crew *crew, struct error *error)
{
	const char *run_dir = crew->config->run_dir;

	for (unsigned int i = 0; i < DAEMON_COUNT; i++) {
		const char *name = crew->members[i].child.name;
		int holder = lock_holder(run_dir, name);

		if (holder)
			return error_set(error, "another %s is already running on %s (process %d)",
					 name, run_dir, holder);
	}
	return !crew->members[MEMBER_SNMPD].terms || snmpd_can_listen(crew->config, error);
}

void crew_hear(struct crew *crew, const struct switch_info *info)
{
	for (unsigned int i = 0; i < DAEMON_COUNT; i++) {
		const struct daemon_info *daemon = &info->daemons[i];
		struct member *member = &crew->members[i];

		if (member->child.pid && daemon->pid == (uint32_t)member->child.pid)
			member->serving |= daemon->alive && daemon->serving;
	}
}

static bool start_daemon(const struct crew *crew, struct child *child, mono_time now,
			 struct error *error)
{
	const char *path = crew->config->path;
	char *program = xasprintf("%s/%s", crew->programs, child->name);
	const char *const argv[] = { program, path ? "-c" : NULL, path, NULL };
	bool started = child_start(child, &(struct launch){ .argv = argv }, now, error);

	free(program);
	return started;
}

static bool is_awaited(const struct crew *crew, unsigned int member)
{
	return crew->members[member].terms && !crew->members[member].serving;
}

static bool is_due(const struct crew *crew, unsigned int member, mono_time now)
{
	if (!crew->members[member].terms || now < crew->members[member].child.not_before)
		return false;
	if (member == DAEMON_AGENTX && is_awaited(crew, MEMBER_SNMPD))
		return false;
	return member == DAEMON_FABRIC || member == MEMBER_SNMPD ||
	       !is_awaited(crew, DAEMON_FABRIC);
}

bool crew_tend(struct crew *crew, unsigned int member, mono_time now, struct error *error)
{
	struct child *child = &crew->members[member].child;
	bool *serving = &crew->members[member].serving;
	bool died = child_has_died(child, error);

	if (!child->pid || child->kill_at)
		*serving = false;
	if (died)
		return false;
	if (child->pid && child->kill_at)
		child_dismiss(child, now);
	else if (child->pid && member == MEMBER_SNMPD && !*serving)
		*serving = snmp_agent_answers(&crew->config->snmp.listen, PROBE_PATIENCE);
	if (child->pid || !is_due(crew, member, now))
		return true;
	if (member == MEMBER_SNMPD)
		return snmpd_start(child, crew->config, now, error);
	return start_daemon(crew, child, now, error);
}

unsigned int crew_awaited(const struct crew *crew)
{
	for (size_t i = 0; i < CREW_SIZE; i++)
		if (is_awaited(crew, order[i]))
			return order[i];
	return CREW_SIZE;
}

bool crew_stop(struct crew *crew, mono_time now)
{
	for (size_t i = CREW_SIZE; i-- > 0;) {
		struct child *child = &crew->members[order[i]].child;
		struct error ignored;

		child_has_died(child, &ignored);
		child_dismiss(child, now);
		if (child->pid)
			return false;
	}
	if (crew->members[MEMBER_SNMPD].child.started_at)
		snmpd_tidy(crew->config);
	return true;
}
