#include "config/keys.h"

#include <strings.h>

#define FIELD(record, member) \
	.offset = offsetof(struct record, member), .size = sizeof(((struct record *)0)->member)

#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define MAX_RATE (RATE_UNLIMITED - 1)

enum { MAX_SECRET = 128, MIN_PASSWORD = 8 /* RFC 3414 section 11.2 */ };

static const struct unit time_units[] = {
	{ "w", 7 * DAY }, { "d", DAY },		 { "h", HOUR },		{ "min", MINUTE },
	{ "s", SECOND },  { "ms", MILLISECOND }, { "us", MICROSECOND }, { 0 },
};

static const struct unit size_units[] = {
	{ "GiB", 1 << 30 }, { "GB", 1000000000 }, { "MiB", 1 << 20 }, { "MB", 1000000 },
	{ "KiB", 1 << 10 }, { "kB", 1000 },	  { "B", 1 },	      { 0 },
};

/* Each line's payload rate, in cells. DS3 is with PLCP framing. */
static const struct unit line_rates[] = {
	{ "ds3", 96000 },
	{ "oc3", RATE_OC3 },
	{ "oc12", 1412830 },
	{ "oc48", 5651320 },
	{ "unlimited", RATE_UNLIMITED },
	{ 0 },
};

static const struct unit off[] = { { "off", 0 }, { 0 } };
static const struct unit unlimited[] = { { "unlimited", 0 }, { 0 } };

static const struct scale rate_scale = { line_rates, NULL, 1, 1 };
static const struct scale limit_scale = { unlimited, NULL, 1, 1 };

/* These two need a unit, since a wrong guess would prune the history. */
static const struct scale size_scale = { unlimited, size_units, 0, 1 };
static const struct scale age_scale = { unlimited, time_units, 0, MILLISECOND };

static const struct scale keepalive_scale = { off, time_units, SECOND, 1 };
static const struct scale cdvt_scale = { NULL, time_units, MICROSECOND, MICROSECOND };
static const struct scale timer_scale = { NULL, time_units, 100 * MILLISECOND, 100 * MILLISECOND };

static const char *const dialects[] = {
	[DIALECT_IPSILON] = "ipsilon", [DIALECT_CPLANE] = "cplane"
};
static const char *const headers[] = { [false] = "nni", [true] = "uni" };
static const struct names dialect_names = { dialects, ARRAY_SIZE(dialects) };
static const struct names header_names = { headers, ARRAY_SIZE(headers) };

static const struct key switch_keys[MAX_SECTION_KEYS] = {
	{ "name", &mac_type, FIELD(config, name), .fallback = "02:00:00:00:00:01" },
	{ "state-dir", &path_type, FIELD(config, state_dir) },
	{ "run-dir", &path_type, FIELD(config, run_dir) },
};

static const struct key gsmp_keys[MAX_SECTION_KEYS] = {
	{ "tcp", &address_type, FIELD(listener_config, tcp) },
	{ "ethernet", &interface_type, FIELD(listener_config, ethernet) },
	{ "atm", &channel_type, FIELD(listener_config, atm) },
	{ "dialect", &word_type, FIELD(listener_config, dialect), .fallback = "ipsilon",
	  .names = &dialect_names },
	{ "allow", &allow_type, .repeats = true },
	{ "read-only", &flag_type, FIELD(listener_config, read_only), .fallback = "no" },
	{ "partition", &confinement_type, FIELD(listener_config, partition),
	  .max = MAX_PARTITIONS - 1 },
	{ "timer", &number_type, FIELD(listener_config, timer), .fallback = "1s", .min = 1,
	  .max = UINT8_MAX, .scale = &timer_scale },
	{ "clear-for-new-controller", &flag_type, FIELD(listener_config, clear_for_new_controller),
	  .fallback = "no" },
};

static const struct key snmp_keys[MAX_SECTION_KEYS] = {
	{ "agentx", &agentx_type, FIELD(config, snmp.agentx) },
	{ "listen", &address_type, FIELD(config, snmp.listen) },
	{ "community", &text_type, FIELD(config, snmp.community), .min = 1, .max = MAX_SECRET,
	  .secret = true, .private_snmpd = true },
	{ "write-community", &text_type, FIELD(config, snmp.write_community), .min = 1,
	  .max = MAX_SECRET, .secret = true, .private_snmpd = true },
	{ "trap-sink", &trap_sink_type, .repeats = true, .private_snmpd = true },
	{ "context", &text_type, FIELD(config, snmp.context), .min = 1, .max = MAX_NAME },
	{ "ifindex-base", &number_type, FIELD(config, snmp.ifindex_base), .fallback = "1000000",
	  .max = INT32_MAX - MAX_PORT_NUMBER },
	{ "v3-user", &text_type, FIELD(config, snmp.v3_user), .min = 1, .max = MAX_NAME,
	  .secret = true, .private_snmpd = true },
	{ "v3-auth-password", &text_type, FIELD(config, snmp.v3_auth_password), .min = MIN_PASSWORD,
	  .max = MAX_SECRET, .secret = true, .private_snmpd = true },
	{ "v3-privacy-password", &text_type, FIELD(config, snmp.v3_privacy_password),
	  .min = MIN_PASSWORD, .max = MAX_SECRET, .secret = true, .private_snmpd = true },
	{ "v3-write", &flag_type, FIELD(config, snmp.v3_write), .private_snmpd = true },
};

static const struct key history_keys[MAX_SECTION_KEYS] = {
	{ "max-age", &number_type, FIELD(config, history.max_age), .fallback = "unlimited",
	  .min = 1, .max = 36500 * DAY / MILLISECOND, .scale = &age_scale },
	{ "max-size", &number_type, FIELD(config, history.max_bytes), .fallback = "unlimited",
	  .min = 1000, .max = UINT64_C(1) << 50, .scale = &size_scale },
};

static const struct key port_keys[MAX_SECTION_KEYS] = {
	{ "local", &address_type, FIELD(port_config, local), .required = true },
	{ "remote", &address_type, FIELD(port_config, remote), .required = true },
	{ "rate", &number_type, FIELD(port_config, rate), .fallback = "oc3", .min = 1,
	  .max = MAX_RATE, .scale = &rate_scale },
	{ "header", &word_type, FIELD(port_config, uni), .fallback = "nni",
	  .names = &header_names },
	{ "priorities", &number_type, FIELD(port_config, priorities), .fallback = "8", .min = 1,
	  .max = MAX_PRIORITIES },
	{ "labels", &labels_type, FIELD(port_config, labels), .fallback = "0-255/32-65535" },
	{ "keepalive", &number_type, FIELD(port_config, keepalive), .fallback = "off",
	  .min = 10 * MILLISECOND, .max = HOUR, .scale = &keepalive_scale },
	{ "offload", &flag_type, FIELD(port_config, offload), .fallback = "yes" },
};

static const struct key partition_keys[MAX_SECTION_KEYS] = {
	{ "vc", &vc_type, .repeats = true },
	{ "vp", &vp_type, .repeats = true },
	{ "max-connections", &number_type, FIELD(partition_config, max_connections),
	  .fallback = "unlimited", .min = 1, .max = MAX_CONNECTIONS, .scale = &limit_scale },
	{ "max-rate", &number_type, FIELD(partition_config, max_rate), .fallback = "unlimited",
	  .min = 1, .max = MAX_RATE, .scale = &limit_scale },
};

static const struct key profile_keys[MAX_SECTION_KEYS] = {
	{ "id", &number_type, FIELD(profile, id), .required = true, .max = UINT16_MAX },
	{ "class", &word_type, FIELD(profile, conformance), .required = true,
	  .names = &conformance_names },
	{ "pcr", &number_type, FIELD(profile, pcr), .min = 1, .max = QOS_SCALING_FACTOR },
	{ "scr", &number_type, FIELD(profile, scr), .min = 1, .max = QOS_SCALING_FACTOR },
	{ "mbs", &number_type, FIELD(profile, mbs), .min = 1, .max = INT32_MAX },
	{ "cdvt", &number_type, FIELD(profile, cdvt), .fallback = "10ms", .max = HOUR / MICROSECOND,
	  .scale = &cdvt_scale },
	{ "shape", &flag_type, FIELD(profile, shape), .fallback = "no" },
};

static const struct key connections_keys[MAX_SECTION_KEYS] = {
	{ "pvc", &pvc_type, .repeats = true },
};

const struct section_type section_types[N_SECTION_KINDS] = {
	[SECTION_SWITCH] = { "switch", switch_keys, .limit = 1 },
	[SECTION_GSMP] = { "gsmp", gsmp_keys, .limit = MAX_LISTENERS, .named = true },
	[SECTION_SNMP] = { "snmp", snmp_keys, .limit = 1 },
	[SECTION_HISTORY] = { "history", history_keys, .limit = 1 },
	[SECTION_PORT] = { "port", port_keys, .limit = MAX_PORTS, .max_number = MAX_PORT_NUMBER },
	[SECTION_PARTITION] = { "partition", partition_keys, .limit = MAX_PARTITIONS - 1,
				.max_number = MAX_PARTITIONS - 1 },
	[SECTION_PROFILE] = { "profile", profile_keys, .limit = MAX_PROFILES, .named = true },
	[SECTION_CONNECTIONS] = { "connections", connections_keys, .limit = 1 },
};

const struct key *key_find(enum section_kind kind, const char *name)
{
	for (const struct key *key = section_types[kind].keys; key->name; key++)
		if (strcasecmp(key->name, name) == 0)
			return key;
	return NULL;
}
