/* Whether each section's keys agree with each other, and with the other sections. */
#include <string.h>

#include "atm/cell.h"
#include "config/reader.h"
#include "textfile/words.h"

static bool check_required(struct reader *reader, const struct section *section)
{
	for (const struct key *key = section_types[section->kind].keys; key->name; key++)
		if (key->required && !section_line(section, key->name))
			return reader_fail(reader, section->line, "[%s] needs the key %s",
					   section->title, key->name);
	return true;
}

/* If `key` is given, `other` must be too. */
static bool needs(struct reader *reader, const struct section *section, const char *key,
		  const char *other)
{
	if (!section_line(section, key) || section_line(section, other))
		return true;
	return reader_fail(reader, section_line(section, key), "%s needs the key %s in [%s]", key,
			   other, section->title);
}

static bool excludes(struct reader *reader, const struct section *section, const char *key,
		     const char *other)
{
	if (!section_line(section, key) || !section_line(section, other))
		return true;
	return reader_fail(reader, section_line(section, key),
			   "%s conflicts with %s on line %u: [%s] takes only one of them", key,
			   other, section_line(section, other), section->title);
}

static bool is_wildcard(const struct address *address)
{
	if (address->any.sa_family == AF_INET)
		return address->v4.sin_addr.s_addr == htonl(INADDR_ANY);
	return IN6_IS_ADDR_UNSPECIFIED(&address->v6.sin6_addr);
}

/* Whether a socket bound to `a` takes what is sent to `b`. IPv6's wildcard takes IPv4 too. */
static bool covers(const struct address *a, const struct address *b)
{
	if (!address_is_set(a) || !address_is_set(b) || address_port(a) != address_port(b))
		return false;
	if (is_wildcard(a))
		return a->any.sa_family == AF_INET6 || b->any.sa_family == AF_INET;
	return address_equal(a, b);
}

bool config_addresses_clash(const struct address *a, const struct address *b)
{
	return covers(a, b) || covers(b, a);
}

static bool check_bindings(struct reader *reader, const struct section *a, const char *a_key,
			   const struct address *a_address, const struct section *b,
			   const char *b_key, const struct address *b_address)
{
	if (!config_addresses_clash(a_address, b_address))
		return true;
	return reader_fail(reader, section_line(a, a_key), "%s is already taken by [%s] on line %u",
			   address_format(a_address).text, b->title, section_line(b, b_key));
}

static bool check_port(struct reader *reader, const struct section *section)
{
	const struct port_config *port = &section->port;
	unsigned int local = section_line(section, "local");
	unsigned int remote = section_line(section, "remote");

	if (port->local.any.sa_family != port->remote.any.sa_family)
		return reader_fail(reader, remote,
				   "remote and local, on line %u, must both be IPv4 or both IPv6",
				   local);
	if (is_wildcard(&port->remote))
		return reader_fail(reader, remote, "remote must name one host");
	if (address_equal(&port->local, &port->remote))
		return reader_fail(reader, remote, "remote is the same as local on line %u", local);
	if (port->uni && port->labels.max_vpi > VPI_MAX_UNI)
		return reader_fail(reader, section_line(section, "labels"),
				   "VPIs end at %d with the UNI header of line %u", VPI_MAX_UNI,
				   section_line(section, "header"));
	for (const struct section *other = reader->sections[SECTION_PORT]; other < section; other++)
		if (!check_bindings(reader, section, "local", &port->local, other, "local",
				    &other->port.local))
			return false;
	return true;
}

static bool check_listener_pair(struct reader *reader, const struct section *section,
				const struct section *other)
{
	const struct listener_config *a = &section->listener, *b = &other->listener;

	if (*a->ethernet && strcmp(a->ethernet, b->ethernet) == 0)
		return reader_fail(reader, section_line(section, "ethernet"),
				   "%s is already taken by [%s] on line %u", a->ethernet,
				   other->title, section_line(other, "ethernet"));
	return check_bindings(reader, section, "tcp", &a->tcp, other, "tcp", &b->tcp);
}

static bool check_listener(struct reader *reader, const struct section *section)
{
	const struct listener_config *listener = &section->listener;
	bool tcp = listener->encapsulation == ENCAPSULATION_TCP;

	if (!excludes(reader, section, "ethernet", "tcp") ||
	    !excludes(reader, section, "atm", "tcp") ||
	    !excludes(reader, section, "atm", "ethernet") ||
	    !needs(reader, section, "allow", "tcp"))
		return false;
	if (tcp && !address_is_set(&listener->tcp))
		return reader_fail(reader, section->line,
				   "[%s] needs one of the keys tcp, ethernet and atm",
				   section->title);
	if (tcp && !listener->n_allow && !address_is_loopback(&listener->tcp))
		return reader_fail(
			reader, section_line(section, "tcp"),
			"GSMP has no passwords, so a listener that is not on loopback must "
			"name its controllers: add a line like allow = 192.0.2.0/24");
	if (listener->partition && !config_partition(reader->config, listener->partition))
		return reader_fail(reader, section_line(section, "partition"),
				   "there is no [partition %u]", listener->partition);
	for (const struct section *other = reader->sections[SECTION_GSMP]; other < section; other++)
		if (!check_listener_pair(reader, section, other))
			return false;
	return true;
}

/* snmpd would complain of the word that its own examples use, and then run without it. */
static bool check_community(struct reader *reader, const struct section *section, const char *key,
			    const char *community)
{
	return !community || strcmp(community, "COMMUNITY") != 0 ||
	       reader_fail(reader, section_line(section, key),
			   "snmpd does not take COMMUNITY as a community: choose another");
}

static bool check_private_snmpd(struct reader *reader, const struct section *section)
{
	const struct snmp_config *snmp = &reader->config->snmp;

	if (!address_is_loopback(&snmp->listen) && !snmp->community && !snmp->write_community &&
	    !snmp->v3_user)
		return reader_fail(reader, section_line(section, "listen"),
				   "an address that is not on loopback needs a community or a "
				   "v3-user");
	for (size_t i = 0; i < reader->n_sections[SECTION_PORT]; i++) {
		const struct section *port = &reader->sections[SECTION_PORT][i];

		if (!check_bindings(reader, section, "listen", &snmp->listen, port, "local",
				    &port->port.local))
			return false;
	}
	return check_community(reader, section, "community", snmp->community) &&
	       check_community(reader, section, "write-community", snmp->write_community) &&
	       needs(reader, section, "v3-user", "v3-auth-password") &&
	       needs(reader, section, "v3-auth-password", "v3-user") &&
	       needs(reader, section, "v3-privacy-password", "v3-user");
}

static bool check_snmp(struct reader *reader, const struct section *section)
{
	unsigned int agentx = section_line(section, "agentx");

	if (section_line(section, "listen"))
		return excludes(reader, section, "listen", "agentx") &&
		       check_private_snmpd(reader, section);
	for (const struct key *key = section_types[SECTION_SNMP].keys; key->name; key++) {
		unsigned int line = section_line(section, key->name);

		if (line && !agentx)
			return reader_fail(reader, line, "%s needs the key listen or agentx",
					   key->name);
		if (line && key->private_snmpd)
			return reader_fail(
				reader, line,
				"%s goes with listen; with agentx, on line %u, set it in "
				"that snmpd's own configuration",
				key->name, agentx);
	}
	return true;
}

static bool check_partition(struct reader *reader, const struct section *section)
{
	return section->partition.n_ranges ||
	       reader_fail(reader, section->line, "[%s] needs a vc or vp line", section->title);
}

static bool check_parameter(struct reader *reader, const struct section *section, const char *key,
			    bool wanted)
{
	const char *class = names_word(&conformance_names, section->profile.conformance);
	unsigned int line = section_line(section, key), class_line = section_line(section, "class");

	if (wanted && !line)
		return reader_fail(reader, class_line, "class %s needs the key %s", class, key);
	if (!wanted && line)
		return reader_fail(reader, line, "class %s, on line %u, takes no %s", class,
				   class_line, key);
	return true;
}

static bool check_profile(struct reader *reader, const struct section *section)
{
	const struct profile *profile = &section->profile;
	bool ubr = profile->conformance >= CONFORMANCE_UBR1;
	bool vbr = !ubr && profile->conformance != CONFORMANCE_CBR1;

	if ((!ubr && !check_parameter(reader, section, "pcr", true)) ||
	    !check_parameter(reader, section, "scr", vbr) ||
	    !check_parameter(reader, section, "mbs", vbr) ||
	    (profile->shape && !needs(reader, section, "shape", "pcr")))
		return false;
	if (profile->scr > profile->pcr)
		return reader_fail(reader, section_line(section, "scr"),
				   "scr is above the pcr of line %u", section_line(section, "pcr"));
	for (const struct section *other = reader->sections[SECTION_PROFILE]; other < section;
	     other++)
		if (other->profile.id == profile->id)
			return reader_fail(reader, section_line(section, "id"),
					   "id %u is already taken by [%s] on line %u", profile->id,
					   other->title, section_line(other, "id"));
	return true;
}

static bool resolve_profile(struct reader *reader, const struct profile_use *use)
{
	struct config *config = reader->config;
	const struct profile *profile = config_profile_named(config, use->name);
	struct suggestion suggestion = { .word = use->name };

	if (profile) {
		config->pvcs[use->pvc].service.id = profile->id;
		return true;
	}
	for (size_t i = 0; i < config->n_profiles; i++)
		suggestion_offer(&suggestion, config->profiles[i].name);
	return reader_fail(reader, config->pvcs[use->pvc].line, "there is no [profile %.64s]%s",
			   use->name, suggestion_format(&suggestion).text);
}

bool check_settings(struct reader *reader)
{
	static bool (*const checks[N_SECTION_KINDS])(struct reader *, const struct section *) = {
		[SECTION_GSMP] = check_listener,       [SECTION_SNMP] = check_snmp,
		[SECTION_PORT] = check_port,	       [SECTION_PROFILE] = check_profile,
		[SECTION_PARTITION] = check_partition,
	};

	for (enum section_kind kind = 0; kind < N_SECTION_KINDS; kind++) {
		for (size_t i = 0; i < reader->n_sections[kind]; i++) {
			const struct section *section = &reader->sections[kind][i];

			if (!check_required(reader, section) ||
			    (checks[kind] && !checks[kind](reader, section)))
				return false;
		}
	}
	for (size_t i = 0; i < reader->n_profile_uses; i++)
		if (!resolve_profile(reader, &reader->profile_uses[i]))
			return false;
	return true;
}
