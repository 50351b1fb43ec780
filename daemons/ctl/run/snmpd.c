#include "run/snmpd.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"
#include "run/programs.h"

/* SNMP itself, notifications, and the host's interfaces: nothing that runs a program. */
static const char modules[] =
	"vacm_conf,usmConf,system_mib,sysORTable,snmp_mib,snmpEngine,snmpMPDStats,usmStats,"
	"snmpNotifyTable_data,snmpNotifyFilterTable_data_storage,snmpNotifyFilterProfileTable_data,"
	"snmpTargetAddrEntry_data,snmpTargetParamsEntry_data,interface,ifTable,ifXTable";

/* Nothing can be found or made under /dev/null. */
static const char *const environment[] = {
	"MIBS=", "MIBDIRS=", "MIBFILES=", "SNMPCONFPATH=/dev/null", "SNMP_PERSISTENT_DIR=/dev/null",
	NULL
};

/* A manager may write to IF-MIB, ATM-MIB, GSMP-MIB and CELLGATE-MIB. */
static const char common_settings[] = "[snmp] noPersistentLoad yes\n"
				      "[snmp] noPersistentSave yes\n"
				      "dontLogTCPWrappersConnects yes\n"
				      "master agentx\n"
				      "sysDescr Cellgate ATM switch\n"
				      "sysObjectID .1.3.6.1.4.1.8072.9999.9999.2297\n"
				      "view all included .1\n"
				      "view switch included .1.3.6.1.2.1.2\n"
				      "view switch included .1.3.6.1.2.1.31\n"
				      "view switch included .1.3.6.1.2.1.37\n"
				      "view switch included .1.3.6.1.2.1.98\n"
				      "view switch included .1.3.6.1.4.1.8072.9999.9999.2297\n"
				      "group readers v1 reader\n"
				      "group readers v2c reader\n"
				      "group writers v1 writer\n"
				      "group writers v2c writer\n"
				      "access readers \"\" any noauth prefix all none none\n"
				      "access writers \"\" any noauth prefix all switch none\n";

/* One word of a directive, whatever it holds. A configuration holds no control characters. */
static void put_word(FILE *out, const char *text)
{
	fputs(" \"", out);
	for (; *text; text++)
		fprintf(out, strchr("\"\\", *text) ? "\\%c" : "%c", *text);
	fputc('"', out);
}

static bool is_ipv6(const struct address *address)
{
	return address->any.sa_family == AF_INET6;
}

static void put_address(FILE *out, const struct address *address)
{
	fprintf(out, " udp%s:%s", is_ipv6(address) ? "6" : "", address_format(address).text);
}

/* Not rocommunity, which parses its words a second time. */
static void put_community(FILE *out, const struct snmp_config *snmp, const char *role,
			  const char *community)
{
	fputs(is_ipv6(&snmp->listen) ? "com2sec6" : "com2sec", out);
	if (snmp->context) {
		fputs(" -Cn", out);
		put_word(out, snmp->context);
	}
	fprintf(out, " %s default", role);
	put_word(out, community);
	fputc('\n', out);
}

static void put_user(FILE *out, const struct snmp_config *snmp)
{
	fputs("createUser", out);
	put_word(out, snmp->v3_user);
	fputs(" SHA", out);
	put_word(out, snmp->v3_auth_password);
	fputs(" AES", out);
	put_word(out,
		 snmp->v3_privacy_password ? snmp->v3_privacy_password : snmp->v3_auth_password);
	fputs("\ngroup users usm", out);
	put_word(out, snmp->v3_user);
	fprintf(out, "\naccess users \"\" usm priv prefix all %s none\n",
		snmp->v3_write ? "switch" : "none");
}

/* Never with the write community, which a trap would give away. */
static void put_trap_sink(FILE *out, const struct snmp_config *snmp, const struct address *sink)
{
	const char *community = snmp->community;

	if (community && snmp->write_community && strcmp(community, snmp->write_community) == 0)
		community = NULL;
	if (snmp->v3_user && !community) {
		fputs("trapsess -v 3 -l authPriv -u", out);
		put_word(out, snmp->v3_user);
	} else {
		fputs("trapsess -v 2c -c", out);
		put_word(out, community ? community : "public");
	}
	put_address(out, sink);
	fputc('\n', out);
}

char *snmpd_settings(const struct config *config)
{
	const struct snmp_config *snmp = &config->snmp;
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		log_fatal("out of memory");
	fputs(common_settings, out);
	fputs("agentAddress", out);
	put_address(out, &snmp->listen);
	/* It starts in the run folder, whose whole path might not fit in a socket address. */
	fprintf(out, "\nagentXSocket unix:%s\n", basename(snmp->agentx));
	/* Net-SNMP's enterprise number and a MAC address, as RFC 3411's SnmpEngineID has them. */
	fprintf(out, "exactEngineID 0x80001f8803%012" PRIx64 "\n", config->name);
	fprintf(out, "oldEngineID 0x80001f8803%012" PRIx64 "\n", config->name);
	if (snmp->write_community) /* first, in case the two are the same */
		put_community(out, snmp, "writer", snmp->write_community);
	if (snmp->community)
		put_community(out, snmp, "reader", snmp->community);
	if (snmp->v3_user)
		put_user(out, snmp);
	for (size_t i = 0; i < snmp->n_trap_sinks; i++)
		put_trap_sink(out, snmp, &snmp->trap_sinks[i]);
	if (fclose(out) != 0)
		log_fatal("out of memory");
	return text;
}

bool snmpd_can_listen(const struct config *config, struct error *error)
{
	const struct address *address = &config->snmp.listen;
	int fd = socket(address->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool bound = fd >= 0 && bind(fd, &address->any, address_size(address)) == 0;

	if (!bound)
		error_errno(error, "cannot listen for SNMP on %s", address_format(address).text);
	if (fd >= 0)
		close(fd);
	return bound;
}

/*
 * SNMPv3 managers ignore an engine whose count of boots has not risen since it restarted. The clock
 * gives a rising count with no file to keep: seconds since 2020, which fit until 2088.
 */
static int64_t engine_boots(void)
{
	const int64_t start_of_2020 = 1577836800;

	return MAX(wall_now() / 1000 - start_of_2020, 0);
}

static bool start_program(struct child *child, const char *program, const struct config *config,
			  mono_time now, struct error *error)
{
	const char *const argv[] = { program, "-f",    "-r", "-LE", "warning",
				     "-I",    modules, "-C", "-c",  "/proc/self/fd/0",
				     NULL };
	char *settings = snmpd_settings(config);
	char *input = xasprintf("%sengineBoots %" PRId64 "\n", settings, engine_boots());
	const struct launch launch = { argv, environment, config->run_dir, input,
				       .without_net_admin = true };
	bool started = child_start(child, &launch, now, error);

	free(input);
	free(settings);
	return started;
}

bool snmpd_start(struct child *child, const struct config *config, mono_time now,
		 struct error *error)
{
	char *program = programs_find("snmpd", getenv("PATH"));
	bool started;

	if (!program)
		program = programs_find("snmpd", "/usr/local/sbin:/usr/sbin");
	if (!program)
		return error_set(error, "snmpd is not installed: install that package, or take "
					"\"listen\" out of [snmp]");
	started = snmpd_can_listen(config, error) &&
		  start_program(child, program, config, now, error);
	free(program);
	return started;
}

void snmpd_tidy(const struct config *config)
{
	if (address_is_set(&config->snmp.listen))
		unlink(config->snmp.agentx);
}
