/* cellgate status. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "base/process.h"
#include "print/print.h"
#include "probe.h"
#include "remote.h"
#include "subcommand.h"

#define STATUS_PATIENCE (3 * SECOND)
#define MEBIBYTE 1048576.0

enum { PART_SNMPD = DAEMON_COUNT, PART_STORE, PART_CONFIG, PART_COUNT };
enum { PLUGIN_CRITICAL = 2, PLUGIN_UNKNOWN = 3 };

enum condition { CONDITION_OK, CONDITION_OFF, CONDITION_UNKNOWN, CONDITION_FAILED };

static const char *const conditions[] = { [CONDITION_OK] = "ok",
					  [CONDITION_OFF] = "off",
					  [CONDITION_UNKNOWN] = "unknown",
					  [CONDITION_FAILED] = "failed" };

struct finding {
	const char *part;
	enum condition condition;
	int pid;
	char detail[sizeof(struct error)];
	const char *advice; /* for one that has failed */
};

struct survey {
	const struct config *config;
	bool supervised;
	bool answered; /* by the fabric, with `info` */
	struct switch_info info;
	struct finding findings[PART_COUNT];
};

PRINTF_LIKE(4)
static void conclude(struct finding *finding, enum condition condition, const char *advice,
		     const char *format, ...)
{
	va_list args;

	finding->condition = condition;
	finding->advice = advice;
	va_start(args, format);
	vsnprintf(finding->detail, sizeof(finding->detail), format, args);
	va_end(args);
}

static const char *how_to_start(const struct survey *survey)
{
	if (survey->supervised)
		return "after an edit, run \"cellgate reload\"; otherwise \"cellgate run\" is "
		       "starting it, and if this lasts, its log says why";
	if (survey->config->path)
		return "start the switch with \"cellgate run -c FILE\", or start its service";
	return "start the built-in switch with \"cellgate run\", or name another with -c FILE";
}

static void conclude_stopped(const struct survey *survey, struct finding *finding)
{
	conclude(finding, CONDITION_FAILED, how_to_start(survey), "not running");
}

static void conclude_absent(const struct survey *survey, struct finding *finding)
{
	if (survey->config->mistake)
		conclude(finding, CONDITION_UNKNOWN, NULL,
			 "not in what can be read of the configuration");
	else
		conclude(finding, CONDITION_OFF, NULL, "not configured");
}

static void conclude_silent(struct finding *finding)
{
	conclude(finding, CONDITION_FAILED,
		 "it is starting, stopped or stuck; if this lasts, end that process and start it "
		 "again",
		 "running, but not answering");
}

static void examine_fabric(const struct survey *survey, struct finding *finding)
{
	const struct switch_info *info = &survey->info;

	if (survey->answered)
		conclude(finding, CONDITION_OK, NULL, "ports: %u, connections: %u, since %s",
			 info->ports, info->connections,
			 wall_format(info->daemons[DAEMON_FABRIC].started_at).text);
	else if (finding->pid)
		conclude_silent(finding);
	else
		conclude_stopped(survey, finding);
}

static void examine_front_end(const struct survey *survey, enum daemon daemon, bool needed,
			      struct finding *finding)
{
	const struct daemon_info *info = &survey->info.daemons[daemon];

	if (!needed)
		conclude_absent(survey, finding);
	else if (!finding->pid)
		conclude_stopped(survey, finding);
	else if (!survey->answered)
		conclude(finding, CONDITION_UNKNOWN, NULL, "running, without a fabric");
	else if (!info->alive)
		conclude_silent(finding);
	else if (info->serving)
		conclude(finding, CONDITION_OK, NULL, "serving, since %s",
			 wall_format(info->started_at).text);
	else if (daemon == DAEMON_GSMP)
		conclude(finding, CONDITION_FAILED, "its log names the listener and the cause",
			 "a listener is not open");
	else
		conclude(finding, CONDITION_FAILED, "it joins by itself once snmpd accepts it",
			 "not joined to snmpd");
}

/* The address of someone else's snmpd is not known, so that one is judged by the subagent. */
static void examine_snmpd(const struct survey *survey, struct finding *finding)
{
	const struct snmp_config *snmp = &survey->config->snmp;
	const struct daemon_info *subagent = &survey->info.daemons[DAEMON_AGENTX];
	bool private = address_is_set(&snmp->listen);

	if (!snmp->agentx)
		conclude_absent(survey, finding);
	else if (private && !survey->supervised && !subagent->serving)
		conclude_stopped(survey, finding); /* an agent at that address would be another's */
	else if (private && snmp_agent_answers(&snmp->listen, STATUS_PATIENCE))
		conclude(finding, CONDITION_OK, NULL, "answers on %s",
			 address_format(&snmp->listen).text);
	else if (private)
		conclude(finding, CONDITION_FAILED,
			 "after an edit, run \"cellgate reload\"; otherwise see the log of "
			 "\"cellgate run\", which restarts it if you end it",
			 "no answer on %s", address_format(&snmp->listen).text);
	else if (!subagent->alive || !survey->findings[DAEMON_AGENTX].pid)
		conclude(finding, CONDITION_UNKNOWN, NULL, "only the subagent can tell");
	else if (subagent->serving)
		conclude(finding, CONDITION_OK, NULL, "accepts AgentX at %s", snmp->agentx);
	else
		conclude(
			finding, CONDITION_FAILED,
			"start snmpd with \"master agentx\", and let this user in with agentXPerms",
			"does not accept AgentX at %s", snmp->agentx);
}

static void examine_store(const struct survey *survey, struct finding *finding)
{
	const struct store_info *store = &survey->info.store;

	if (!survey->answered)
		conclude(finding, CONDITION_UNKNOWN, NULL, "only the fabric can tell");
	else if (store->failing)
		conclude(finding, CONDITION_FAILED,
			 "free some disk space, or end what holds the database's write lock; "
			 "until then cells flow, but changes are refused",
			 "cannot commit: %s", store->cause);
	else
		conclude(finding, CONDITION_OK, NULL,
			 "commits: %" PRIu64 ", database: %.1f MiB, write-ahead log: %.1f MiB",
			 store->commits, (double)store->database_bytes / MEBIBYTE,
			 (double)store->wal_bytes / MEBIBYTE);
}

static void examine_config(const struct config *config, struct finding *finding)
{
	if (config->mistake)
		conclude(finding, CONDITION_FAILED,
			 "mend the file; until then the switch cannot reload, and no daemon can "
			 "restart",
			 "%s", config->mistake);
	else
		conclude(finding, CONDITION_OK, NULL, "%s",
			 config->path ? config->path : "built in");
}

static void ask_fabric(struct survey *survey)
{
	struct command command = { .type = COMMAND_GET_SWITCH };
	struct remote remote;
	struct record record;
	struct error ignored;

	if (!remote_open(&remote, survey->config, &ignored))
		return;
	remote.patience = STATUS_PATIENCE;
	survey->answered = remote_get(&remote, &command, &record, &ignored);
	if (survey->answered)
		survey->info = record.whole;
	remote_close(&remote);
}

static void examine(struct survey *survey)
{
	const struct config *config = survey->config;
	struct finding *findings = survey->findings;

	ask_fabric(survey);
	survey->supervised = lock_holder(config->run_dir, SUPERVISOR_LOCK) != 0;
	for (unsigned int i = 0; i < DAEMON_COUNT; i++) {
		findings[i].part = names_word(&daemon_names, i);
		findings[i].pid = lock_holder(config->run_dir, findings[i].part);
	}
	findings[PART_SNMPD].part = "snmpd";
	findings[PART_STORE].part = "store";
	findings[PART_CONFIG].part = "configuration";
	examine_fabric(survey, &findings[DAEMON_FABRIC]);
	examine_front_end(survey, DAEMON_GSMP, config->n_listeners, &findings[DAEMON_GSMP]);
	examine_front_end(survey, DAEMON_AGENTX, config->snmp.agentx, &findings[DAEMON_AGENTX]);
	examine_snmpd(survey, &findings[PART_SNMPD]);
	examine_store(survey, &findings[PART_STORE]);
	examine_config(config, &findings[PART_CONFIG]);
}

static const struct finding *first_failure(const struct survey *survey)
{
	for (size_t i = 0; i < PART_COUNT; i++)
		if (survey->findings[i].condition == CONDITION_FAILED)
			return &survey->findings[i];
	return NULL;
}

static bool print_findings(const struct survey *survey, enum print_format format,
			   struct error *error)
{
	static const struct column columns[] = {
		{ "part", COLUMN_EVERYWHERE },	{ "status", COLUMN_EVERYWHERE },
		{ "pid", COLUMN_EVERYWHERE },	{ "detail", COLUMN_EVERYWHERE },
		{ "advice", COLUMN_DATA_ONLY },
	};
	struct printer *printer = printer_open(stdout, format, columns, ARRAY_SIZE(columns));

	for (size_t i = 0; i < PART_COUNT; i++) {
		const struct finding *finding = &survey->findings[i];

		print_text(printer, finding->part);
		print_text(printer, conditions[finding->condition]);
		print_number_if(printer, finding->pid > 0, (uint64_t)finding->pid);
		print_text(printer, finding->detail);
		print_text(printer, finding->advice);
		print_end_row(printer);
	}
	return printer_close(printer, error);
}

static void print_advice(const struct survey *survey)
{
	const char *last = NULL;

	for (size_t i = 0; i < PART_COUNT; i++) {
		const struct finding *finding = &survey->findings[i];

		if (!finding->advice || finding->advice == last)
			continue;
		printf("%s%s: %s\n", last ? "" : "\n", finding->part, finding->advice);
		last = finding->advice;
	}
}

/* One line and an exit status, as the Monitoring Plugins' guidelines have them. */
static int report_as_plugin(struct survey *survey)
{
	const struct finding *failure;
	struct error error;
	char safe[sizeof(error.text)];

	if (!remote_is_allowed(survey->config, &error)) {
		text_escape(safe, sizeof(safe), error.text);
		printf("CELLGATE UNKNOWN - %s\n", safe);
		return PLUGIN_UNKNOWN;
	}
	examine(survey);
	failure = first_failure(survey);
	if (!failure) {
		printf("CELLGATE OK - %s\n", survey->findings[DAEMON_FABRIC].detail);
		return EXIT_SUCCESS;
	}
	text_escape(safe, sizeof(safe), failure->detail);
	printf("CELLGATE CRITICAL - %s: %s; %s\n", failure->part, safe, failure->advice);
	return PLUGIN_CRITICAL;
}

static int run_status(const struct config *config, int argc, char **argv)
{
	struct survey survey = { .config = config };
	bool json = false, nagios = false;
	const struct option_spec options[] = {
		{ "--json", .flag = &json },
		{ "--nagios", .flag = &nagios },
	};
	struct error error;

	if (take_arguments(argc, argv, options, ARRAY_SIZE(options), 0, 0) < 0)
		return EXIT_USAGE;
	if (json && nagios)
		return bad_usage(argv[0], "give --json or --nagios, not both");
	if (nagios)
		return report_as_plugin(&survey);
	if (!remote_is_allowed(config, &error))
		return fail(&error);
	examine(&survey);
	if (!print_findings(&survey, json ? PRINT_JSON : PRINT_TABLE, &error))
		return fail(&error);
	if (!json)
		print_advice(&survey);
	return first_failure(&survey) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct subcommand status_subcommand = {
	.name = "status",
	.arguments = "[--json | --nagios]",
	.summary = "say whether each part is well, and what to do if not",
	.help = "Checks each daemon, snmpd, the store and the configuration. Exits with 0 if\n"
		"every part that is configured is well, and otherwise with 1.\n"
		"\n"
		"Options:\n"
		"  --json     print an array of objects\n"
		"  --nagios   print one line, and exit with 0 (OK), 2 (critical) or 3 (unknown)\n"
		"\n"
		"Examples:\n"
		"  cellgate status -c /etc/cellgate/cellgate.conf\n",
	.run = run_status,
};
