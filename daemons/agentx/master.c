#include "master.h"

#include "requests.h"

#include <errno.h>
#include <fcntl.h>
#include <net-snmp/agent/agent_callbacks.h>
#include <net-snmp/agent/agent_sysORTable.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

#include "base/alloc.h"
#include "base/log.h"
#include "mib/mib.h"

#define APPLICATION "cellgate-agentx"
#define REFUSAL "registering pdu failed: "

enum { REJOIN_SECONDS = 1, ANSWER_MICROSECONDS = 5000000, DUPLICATE_REGISTRATION = 263 };

struct offered_port {
	uint32_t number;
	netsnmp_handler_registration **registrations;
	size_t count;
};

static struct {
	char *address, *context;
	bool joined;
	unsigned int sessions;
	long refusal; /* AgentX's error code */
	struct offered_port ports[MAX_PORTS];
	size_t n_ports;
} master;

/* The library tells of a refused registration only in its log. */
static int on_log(UNUSED int major, UNUSED int minor, void *argument, UNUSED void *context)
{
	const struct snmp_log_message *message = argument;

	if (!strncmp(message->msg, REFUSAL, strlen(REFUSAL)))
		master.refusal = strtol(message->msg + strlen(REFUSAL), NULL, 10);
	log_debug("Net-SNMP: %.*s", (int)strcspn(message->msg, "\n"), message->msg);
	return SNMPERR_SUCCESS;
}

/* A stream loses nothing, and a registration that was sent twice would be refused. */
static int on_join(UNUSED int major, UNUSED int minor, void *argument, UNUSED void *context)
{
	netsnmp_session *session = argument;

	session->retries = 0;
	session->timeout = ANSWER_MICROSECONDS;
	master.joined = true;
	master.sessions++;
	varbind_set_clock();
	return SNMPERR_SUCCESS;
}

/* As the library has it, which starts with 15 s. */
static int rejoin_seconds(void)
{
	return netsnmp_ds_get_int(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_PING_INTERVAL);
}

static int on_loss(UNUSED int major, UNUSED int minor, UNUSED void *argument, UNUSED void *context)
{
	if (master.joined)
		log_info("lost snmpd at %s: trying again every %d s", master.address,
			 rejoin_seconds());
	master.joined = false;
	return SNMPERR_SUCCESS;
}

static netsnmp_handler_registration *offer(const struct table *table, struct object_id root)
{
	struct region *region = xmalloc(sizeof(*region));
	netsnmp_handler_registration *registration;
	oid arcs[MAX_ARCS];

	*region = (struct region){ table, root };
	varbind_arcs(&root, arcs);
	registration = netsnmp_create_handler_registration(table->name, handle_requests, arcs,
							   root.length, HANDLER_CAN_RWRITE);
	if (!registration)
		log_fatal("out of memory");
	registration->handler->myvoid = region;
	registration->handler->data_free = free;
	registration->handler->data_clone = NULL;
	registration->contextName = master.context ? xstrdup(master.context) : NULL;
	if (netsnmp_register_handler(registration) != MIB_REGISTERED_OK)
		log_fatal("Net-SNMP cannot register %s", table->name);
	return registration;
}

/* Scalars may stand between tables, so each is a region of its own. */
static void offer_table(const struct table *table)
{
	if (table->index) {
		offer(table, table->entry);
		return;
	}
	for (const struct column *column = table->columns; column->name; column++) {
		struct object_id root = table->entry;

		root.arcs[root.length++] = column->number;
		offer(table, root);
	}
}

/* Registering a whole column would hide the host's interfaces, and a range corrupts snmpd. */
static struct offered_port offer_port(uint32_t number)
{
	struct offered_port port = { .number = number };
	const struct key key = { { number } };

	for (const struct table *const *table = mib_tables; *table; table++) {
		for (const struct column *column = (*table)->columns;
		     (*table)->shared && column->name; column++) {
			port.registrations = xgrow(port.registrations, port.count, sizeof(void *));
			port.registrations[port.count++] =
				offer(*table, table_instance(*table, column, &key));
		}
	}
	return port;
}

static void withdraw_port(struct offered_port *port)
{
	for (size_t i = 0; i < port->count; i++)
		netsnmp_unregister_handler(port->registrations[i]);
	free(port->registrations);
}

void master_offer_ports(const struct port_state *ports, size_t count)
{
	struct offered_port kept[MAX_PORTS];
	size_t old = 0;

	for (size_t i = 0; i < count; i++) {
		while (old < master.n_ports && master.ports[old].number < ports[i].port)
			withdraw_port(&master.ports[old++]);
		if (old < master.n_ports && master.ports[old].number == ports[i].port)
			kept[i] = master.ports[old++];
		else
			kept[i] = offer_port(ports[i].port);
	}
	while (old < master.n_ports)
		withdraw_port(&master.ports[old++]);
	memcpy(master.ports, kept, count * sizeof(*kept));
	master.n_ports = count;
}

/* A path too long for a socket address is reached through its folder, which stays open. */
static void set_socket(const char *address)
{
	char *reachable = xstrdup(address), *name = strrchr(reachable, '/');

	if (*address == '/' && strlen(address) >= sizeof((struct sockaddr_un){ 0 }.sun_path)) {
		int folder;

		*name++ = '\0';
		folder = open(reachable, O_PATH | O_DIRECTORY | O_CLOEXEC);
		if (folder < 0)
			log_fatal("cannot open %s: %s", reachable, strerror(errno));
		name = xasprintf("/proc/self/fd/%d/%s", folder, name);
		free(reachable);
		reachable = name;
	}
	netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET, reachable);
	free(reachable);
}

/* The library reads no configuration and no MIB, and writes no state. */
static void configure_library(void)
{
	static const int flags[] = { NETSNMP_DS_LIB_DONT_READ_CONFIGS,
				     NETSNMP_DS_LIB_DONT_PERSIST_STATE,
				     NETSNMP_DS_LIB_DISABLE_PERSISTENT_LOAD,
				     NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE,
				     NETSNMP_DS_LIB_ALARM_DONT_USE_SIG };

	setenv("MIBS", "", 1);
	setenv("MIBDIRS", "", 1);
	setenv("SNMPCONFPATH", "/dev/null", 1);
	setenv("SNMP_PERSISTENT_DIR", "/dev/null", 1);
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, flags[i], 1);
	snmp_enable_calllog();
	snmp_register_callback(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_LOGGING, on_log, NULL);
	snmp_register_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_INDEX_START, on_join,
			       NULL);
	snmp_register_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_INDEX_STOP, on_loss, NULL);
	netsnmp_enable_subagent();
	set_socket(master.address);
}

void master_open(const struct snmp_config *config)
{
	oid capabilities[MAX_ARCS];

	master.address = xstrdup(config->agentx);
	master.context = config->context ? xstrdup(config->context) : NULL;
	configure_library();
	if (init_agent(APPLICATION))
		log_fatal("cannot start Net-SNMP's agent library");
	netsnmp_ds_set_int(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_PING_INTERVAL,
			   REJOIN_SECONDS);
	netsnmp_set_lookup_cache_size(-1);
	for (const struct table *const *table = mib_tables; *table; table++)
		if ((*table)->seek && !(*table)->shared)
			offer_table(*table);
	init_snmp(APPLICATION);
	varbind_arcs(&cellgate_capabilities, capabilities);
	register_sysORTable(capabilities, cellgate_capabilities.length,
			    "Cellgate: IF-MIB, ATM-MIB, GSMP-MIB and CELLGATE-MIB");
	if (!master.joined)
		log_info("waiting for snmpd at %s: trying again every %d s", master.address,
			 rejoin_seconds());
}

void master_close(void)
{
	master.joined = false;
	snmp_shutdown(APPLICATION);
	shutdown_agent();
	for (size_t i = 0; i < master.n_ports; i++)
		free(master.ports[i].registrations);
	free(master.address);
	free(master.context);
}

unsigned int master_session(void)
{
	return master.joined ? master.sessions : 0;
}

bool master_refused(struct error *error)
{
	if (master.refusal == DUPLICATE_REGISTRATION)
		error_set(error,
			  "snmpd at %s already serves these objects for another subagent: give "
			  "each switch its own `context` under [snmp]",
			  master.address);
	else if (master.refusal)
		error_set(error, "snmpd at %s refused a registration with AgentX code %ld",
			  master.address, master.refusal);
	return master.refusal;
}

/* A new session can reuse an old one's descriptor, so the set is built afresh each time. */
bool master_serve(const int fds[2], mono_time deadline)
{
	int milliseconds = poll_timeout(mono_now(), deadline);
	struct timeval timeout = { milliseconds / 1000, milliseconds % 1000 * 1000 };
	int count = MAX(fds[0], fds[1]) + 1, block = 0, ready;
	fd_set readable;

	FD_ZERO(&readable);
	FD_SET(fds[0], &readable);
	FD_SET(fds[1], &readable);
	snmp_select_info(&count, &readable, &timeout, &block);
	ready = select(count, &readable, NULL, NULL, &timeout);
	if (ready < 0)
		return false;
	if (ready)
		snmp_read(&readable);
	else
		snmp_timeout();
	run_alarms();
	netsnmp_check_outstanding_agent_requests();
	return FD_ISSET(fds[0], &readable) || FD_ISSET(fds[1], &readable);
}
