/* CELLGATE-MIB: the switch as a whole, its store and its daemons. */
#include <unistd.h>

#include "base/version.h"
#include "mib/mib.h"

#define WHOLE(member) FIELD(struct record, whole.member)

enum daemon_state { STATE_SERVING = 1, STATE_STARTING, STATE_DOWN, STATE_UNKNOWN, STATE_UNUSED };

struct daemon_row {
	struct daemon_info info;
	enum daemon_state state;
};

static const struct syntax store_state = { FORM_INTEGER, "INTEGER { ok(1), failing(2) }", 1, 2 };
static const struct syntax daemon_id = { FORM_INTEGER, "INTEGER", 1, DAEMON_COUNT };
static const struct syntax daemon_state = {
	FORM_INTEGER, "INTEGER { serving(1), starting(2), down(3), unknown(4), unused(5) }",
	STATE_SERVING, STATE_UNUSED
};

static struct listing whole = { .type = COMMAND_GET_SWITCH };

static const struct record *switch_record(void)
{
	const struct result *result = live_require(&whole);

	return result ? result_record(result, RECORD_SWITCH) : NULL;
}

static const void *seek_switch(struct key *key)
{
	return seek_scalars(key, switch_record());
}

static bool version(UNUSED const void *row, struct value *value)
{
	return value_text(value, "%s", CELLGATE_VERSION);
}

static const struct column switch_columns[] = {
	{ 1, "cellgateName", &smi_mac, WHOLE(name) },
	{ 2, "cellgateVersion", &smi_text, .read = version },
	{ 3, "cellgatePorts", &smi_gauge, WHOLE(ports) },
	{ 4, "cellgateConnections", &smi_gauge, WHOLE(connections) },
	{ 5, "cellgateBranches", &smi_gauge, WHOLE(branches) },
	{ 0 },
};

const struct table cellgate_switch = {
	"cellgateSwitch",
	OID(CELLGATE, 1, 1),
	.columns = switch_columns,
	.seek = seek_switch,
};

static bool database_size(const void *row, struct value *value)
{
	return value_number(value, ((const struct record *)row)->whole.store.database_bytes / 1024);
}

static bool log_size(const void *row, struct value *value)
{
	return value_number(value, ((const struct record *)row)->whole.store.wal_bytes / 1024);
}

static const struct column store_columns[] = {
	{ 1, "cellgateStoreState", &store_state, WHOLE(store.failing), .constant = 1 },
	{ 2, "cellgateStoreCause", &smi_text, WHOLE(store.cause) },
	{ 3, "cellgateStoreCommits", &smi_counter32, WHOLE(store.commits) },
	{ 4, "cellgateStoreFailedCommits", &smi_counter32, WHOLE(store.failed_commits) },
	{ 5, "cellgateStoreDatabaseSize", &smi_gauge, .read = database_size },
	{ 6, "cellgateStoreLogSize", &smi_gauge, .read = log_size },
	{ 0 },
};

const struct table cellgate_store = {
	"cellgateStore",
	OID(CELLGATE, 1, 2),
	.columns = store_columns,
	.seek = seek_switch,
};

const struct notification store_notifications[] = {
	[STORE_FAILING] = { "cellgateStoreFailing",
			    OID(CELLGATE, 0, 1),
			    { "cellgateStoreCause", "cellgateStoreFailedCommits" } },
	[STORE_RECOVERED] = { "cellgateStoreRecovered",
			      OID(CELLGATE, 0, 2),
			      { "cellgateStoreFailedCommits" } },
	{ 0 },
};

/* Only the fabric hears the GSMP daemon, and the subagent is serving if it is asked. */
static enum daemon_state state_of(const struct daemon_info *daemon)
{
	if (daemon->daemon == DAEMON_AGENTX)
		return STATE_SERVING;
	if (daemon->daemon == DAEMON_FABRIC)
		return live_present() ? STATE_SERVING : STATE_DOWN;
	if (!live_present())
		return STATE_UNKNOWN;
	if (!daemon->alive)
		return live_config()->n_listeners ? STATE_DOWN : STATE_UNUSED;
	return daemon->serving ? STATE_SERVING : STATE_STARTING;
}

static const void *seek_daemon(struct key *key)
{
	static struct daemon_row row;
	const struct record *record = switch_record();
	enum daemon daemon = key->at[0] ? key->at[0] - 1 : DAEMON_FABRIC;

	row.info = record ? record->whole.daemons[daemon] : (struct daemon_info){ 0 };
	row.info.daemon = daemon;
	if (daemon == DAEMON_AGENTX)
		row.info.pid = (uint32_t)getpid();
	row.state = state_of(&row.info);
	key->at[0] = daemon + 1;
	return &row;
}

static bool daemon_name(const void *row, struct value *value)
{
	const struct daemon_row *daemon = row;

	return value_text(value, "%s", names_word(&daemon_names, daemon->info.daemon));
}

static const struct index by_daemon[] = { { 1, "cellgateDaemonIndex", &daemon_id }, { 0 } };

static const struct column daemon_columns[] = {
	{ 2, "cellgateDaemonName", &smi_text, .read = daemon_name },
	{ 3, "cellgateDaemonState", &daemon_state, FIELD(struct daemon_row, state) },
	{ 4, "cellgateDaemonProcess", &smi_gauge, FIELD(struct daemon_row, info.pid) },
	{ 5, "cellgateDaemonStarted", &smi_time_stamp, FIELD(struct daemon_row, info.started_at) },
	{ 0 },
};

const struct table cellgate_daemon_table = {
	"cellgateDaemon", OID(CELLGATE, 1, 3, 1), by_daemon, daemon_columns, .seek = seek_daemon,
};

static const void *seek_subagent(struct key *key)
{
	return seek_scalars(key, trap_counts());
}

/* Gauges, because they start again with the subagent, and a counter that falls reads as a wrap. */
static const struct column subagent_columns[] = {
	{ 1, "cellgateNotificationsSent", &smi_gauge, FIELD(struct trap_counts, sent) },
	{ 2, "cellgateNotificationsSuppressed", &smi_gauge, FIELD(struct trap_counts, suppressed) },
	{ 0 },
};

const struct table cellgate_subagent = {
	"cellgateSubagent",
	OID(CELLGATE, 1, 14),
	.columns = subagent_columns,
	.seek = seek_subagent,
};
