/* cellgate-agentx: shows the switch to an SNMP manager, as a subagent of snmpd. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "base/process.h"
#include "master.h"
#include "mib/mib.h"
#include "names.h"
#include "ports.h"
#include "watch.h"

#define RETRY (20 * MILLISECOND)
#define PROGRAM "cellgate-agentx"
#define SUMMARY                                                               \
	"Shows a Cellgate switch to SNMP managers, as a subagent of snmpd.\n" \
	"With --print-names alone, writes a MIB module that names its objects."

static volatile sig_atomic_t stopping;
static timer_t grace;

static void give_up(UNUSED int signal)
{
	_exit(EXIT_SUCCESS);
}

/* Net-SNMP waits inside its calls for a master that has hung. There is no state to lose. */
static void stop(UNUSED int signal)
{
	static const struct itimerspec soon = { .it_value.tv_nsec = 700 * MILLISECOND };

	stopping = true;
	timer_settime(grace, 0, &soon, NULL);
}

static void catch_signals(void)
{
	if (timer_create(CLOCK_MONOTONIC, NULL, &grace))
		log_fatal("cannot make a timer: %s", strerror(errno));
	signal(SIGPIPE, SIG_IGN);
	signal(SIGHUP, SIG_IGN);
	signal(SIGALRM, give_up);
	signal(SIGTERM, stop);
	signal(SIGINT, stop);
}

/* Returns whether the fabric has gone, come back, restarted or reloaded. */
static bool take_notices(void)
{
	static uint32_t boot, generation;
	bool was_present = live_present(), news = false;
	struct notice notice;

	while (live_next_notice(&notice)) {
		if (notice.type == NOTICE_HEARTBEAT) {
			news |= notice.boot != boot || notice.whole.generation != generation;
			boot = notice.boot;
			generation = notice.whole.generation;
		}
		watch_notice(&notice);
	}
	return news || live_present() != was_present;
}

/* Notices can be lost, so the ports are also compared with what the master has been told. */
static void review_ports(void)
{
	struct port_state ports[MAX_PORTS];
	size_t count;

	live_refresh();
	count = ports_list(ports);
	watch_ports(ports, count);
	master_offer_ports(ports, count);
}

static bool serve(struct error *error)
{
	mono_time next_review = 0;
	unsigned int session = 0;
	int fds[2];

	live_descriptors(fds);
	while (!stopping) {
		mono_time now = mono_now();

		if (now >= next_review || session != master_session()) {
			take_notices();
			review_ports();
			if (master_refused(error))
				return false;
			if (master_session() && session != master_session())
				log_info("ready: snmpd has accepted the switch's objects");
			session = master_session();
			next_review = now + (live_report(session != 0) ? SECOND : RETRY);
		}
		if (master_serve(fds, MIN(next_review, session ? trap_send(now) : NEVER)) &&
		    take_notices())
			next_review = 0;
	}
	return true;
}

static bool start(struct config *config, struct error *error)
{
	if (!config->snmp.agentx)
		return error_set(error,
				 "the configuration has no `agentx` or `listen` under [snmp]");
	if (!config_make_folders(config, error) || lock_take(config->run_dir, PROGRAM, error) < 0 ||
	    !live_open(config, error))
		return false;
	if_index_set_base(config->snmp.ifindex_base);
	trap_open(config->snmp.context);
	master_open(&config->snmp);
	return true;
}

int main(int argc, char **argv)
{
	struct config *config;
	struct error error;
	bool stopped;

	if (argc == 2 && !strcmp(argv[1], "--print-names")) {
		names_print(stdout);
		return fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
	}
	config = config_from_arguments(PROGRAM, SUMMARY, argc, argv);
	catch_signals();
	if (!start(config, &error))
		log_fatal("%s", error.text);
	stopped = serve(&error);
	if (!stopped)
		log_error("%s", error.text);
	trap_close();
	master_close();
	live_close();
	return stopped ? EXIT_SUCCESS : EXIT_FAILURE;
}
