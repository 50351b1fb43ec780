/* cellgate run: the supervisor. */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "base/process.h"
#include "base/signals.h"
#include "remote.h"
#include "run/crew.h"
#include "run/welcome.h"
#include "subcommand.h"

#define EAGER_TICK (10 * MILLISECOND) /* just after a start */
#define EAGER_SPAN (3 * SECOND)
#define IDLE_TICK (500 * MILLISECOND)
#define TIME_TO_VACATE (2 * SECOND) /* for the daemons of a supervisor that was just killed */
#define SLOW_START (5 * SECOND)

enum { STREAM_HEALTH, STREAM_RELOAD };

struct supervisor {
	struct crew crew;
	struct config *reloaded;
	struct remote remote;
	int signals;
	uint32_t boot, generation; /* of the fabric, when the configuration was last read */
	mono_time next_question;
	mono_time slow_at; /* when to say what the start is waiting for */
	bool has_terminal;
	bool started; /* well enough that a member which dies is restarted */
	bool ready, reload_wanted, stop_wanted;
};

static void sleep_until(const struct supervisor *supervisor, int other, mono_time deadline)
{
	struct pollfd waits[] = { { supervisor->signals, POLLIN, 0 }, { other, POLLIN, 0 } };

	poll(waits, ARRAY_SIZE(waits), poll_timeout(mono_now(), deadline));
}

/* SIGHUP also comes when a terminal closes, and then no one would be left to stop the switch. */
static void read_signals(struct supervisor *supervisor)
{
	int signal;

	while ((signal = signals_next(supervisor->signals))) {
		bool hung_up = supervisor->has_terminal && !isatty(STDERR_FILENO);

		if (signal == SIGHUP && !hung_up)
			supervisor->reload_wanted = true;
		else if (signal != SIGCHLD)
			supervisor->stop_wanted = true;
	}
}

static bool send_command(struct supervisor *supervisor, enum command_type type, uint32_t stream,
			 mono_time deadline)
{
	struct request request = { .stream = stream,
				   .deadline = deadline,
				   .requester.actor = supervisor->remote.actor,
				   .commands = &(struct command){ .type = type },
				   .n_commands = 1 };

	return bus_send(supervisor->remote.client, &request);
}

static void reread_config(struct supervisor *supervisor, mono_time now)
{
	struct error error;
	struct config *config = config_load(supervisor->crew.config->path, &error);

	if (!config) {
		log_warn("%s", error.text);
		return;
	}
	crew_configure(&supervisor->crew, config, now);
	if (supervisor->reloaded)
		config_free(supervisor->reloaded);
	supervisor->reloaded = config;
}

static void hear_health(struct supervisor *supervisor, const struct switch_info *info,
			mono_time now)
{
	crew_hear(&supervisor->crew, info);
	if (supervisor->boot &&
	    (info->boot != supervisor->boot || info->generation != supervisor->generation))
		reread_config(supervisor, now);
	supervisor->boot = info->boot;
	supervisor->generation = info->generation;
}

static void read_replies(struct supervisor *supervisor, mono_time now)
{
	struct reply reply;

	while (bus_receive(supervisor->remote.client, &reply)) {
		const struct result *result = reply.n_results ? reply.results : NULL;
		const struct record *health = result ? result_record(result, RECORD_SWITCH) : NULL;
		struct error error;

		if (health)
			hear_health(supervisor, &health->whole, now);
		if (result && reply.stream == STREAM_RELOAD) {
			supervisor->next_question = now;
			if (!remote_accepted(result, &error))
				log_warn("cannot reload: %s", error.text);
		}
		reply_free(&reply);
	}
}

static bool tend_crew(struct supervisor *supervisor, mono_time now, struct error *error)
{
	for (unsigned int i = 0; i < CREW_SIZE; i++) {
		struct child *child = &supervisor->crew.members[i].child;

		if (crew_tend(&supervisor->crew, i, now, error))
			continue;
		if (!supervisor->started)
			return error_set(error, "the switch did not start: %s", error->text);
		child_back_off(child, now);
		log_warn("%s; starting it again in %.1f s", error->text,
			 (double)child->pause / SECOND);
	}
	return true;
}

static void announce(struct supervisor *supervisor, mono_time now)
{
	const struct crew *crew = &supervisor->crew;
	unsigned int awaited = crew_awaited(crew);

	if (awaited == CREW_SIZE) {
		supervisor->ready = supervisor->started = true;
		welcome(crew->config, crew->programs);
		service_notify("READY=1\nSTATUS=Switching");
	} else if (now < supervisor->slow_at) {
		return;
	} else if (awaited == DAEMON_AGENTX && !crew->members[MEMBER_SNMPD].terms) {
		/* That snmpd is someone else's, and its absence is no reason to stop the cells. */
		supervisor->started = true;
		log_warn("switching, but not ready until an snmpd accepts AgentX at %s",
			 crew->config->snmp.agentx);
		service_notify("READY=1\nSTATUS=Switching, and waiting for snmpd");
	} else {
		log_info("still waiting for %s", crew->members[awaited].child.name);
		supervisor->slow_at = now + SLOW_START;
		return;
	}
	supervisor->slow_at = NEVER;
}

static mono_time tick(const struct crew *crew, mono_time now)
{
	for (unsigned int i = 0; i < CREW_SIZE; i++) {
		const struct member *member = &crew->members[i];

		if (member->terms && !member->serving && member->child.pid &&
		    now - member->child.started_at < EAGER_SPAN)
			return EAGER_TICK;
	}
	return IDLE_TICK;
}

static mono_time next_deadline(const struct supervisor *supervisor, mono_time now)
{
	mono_time deadline = supervisor->next_question;

	for (unsigned int i = 0; i < CREW_SIZE; i++) {
		mono_time restart = supervisor->crew.members[i].child.not_before;

		if (restart > now)
			deadline = MIN(deadline, restart);
	}
	return deadline;
}

static void speak_to_fabric(struct supervisor *supervisor, mono_time now)
{
	mono_time period = tick(&supervisor->crew, now);

	if (supervisor->reload_wanted)
		supervisor->reload_wanted =
			!send_command(supervisor, COMMAND_RELOAD, STREAM_RELOAD, 0);
	if (now >= supervisor->next_question)
		send_command(supervisor, COMMAND_GET_SWITCH, STREAM_HEALTH, now + IDLE_TICK);
	if (now >= supervisor->next_question || now + period < supervisor->next_question)
		supervisor->next_question = now + period;
}

static bool supervise(struct supervisor *supervisor, struct error *error)
{
	const struct bus_client *client = supervisor->remote.client;

	supervisor->slow_at = mono_now() + SLOW_START;
	for (read_signals(supervisor); !supervisor->stop_wanted; read_signals(supervisor)) {
		mono_time now = mono_now();

		read_replies(supervisor, now);
		if (!tend_crew(supervisor, now, error))
			return false;
		if (!supervisor->ready)
			announce(supervisor, now);
		speak_to_fabric(supervisor, now);
		if (!bus_client_pending(client))
			sleep_until(supervisor, bus_client_fd(client),
				    next_deadline(supervisor, now));
	}
	return true;
}

static bool wait_for_room(struct supervisor *supervisor, struct error *error)
{
	mono_time deadline = mono_now() + TIME_TO_VACATE;

	while (!supervisor->stop_wanted && !crew_has_room(&supervisor->crew, error)) {
		if (mono_now() >= deadline)
			return false;
		sleep_until(supervisor, -1, mono_now() + EAGER_TICK);
		read_signals(supervisor);
	}
	return true;
}

static void stop_crew(struct supervisor *supervisor)
{
	service_notify("STOPPING=1");
	while (!crew_stop(&supervisor->crew, mono_now())) {
		sleep_until(supervisor, -1, mono_now() + IDLE_TICK);
		read_signals(supervisor);
	}
}

static bool run_switch(const struct config *config, struct error *error)
{
	struct supervisor supervisor = { .signals = signals_open(),
					 .has_terminal = isatty(STDERR_FILENO) };
	bool well;

	signal(SIGCHLD, SIG_DFL); /* if it were ignored, no child could be collected */
	if (!remote_attach(&supervisor.remote, config, error))
		return false;
	crew_init(&supervisor.crew, config);
	well = wait_for_room(&supervisor, error) && supervise(&supervisor, error);
	stop_crew(&supervisor);
	crew_free(&supervisor.crew);
	remote_close(&supervisor.remote);
	if (supervisor.reloaded)
		config_free(supervisor.reloaded);
	return well;
}

static bool check_rereadable(const struct config *config, struct error *error)
{
	struct stat status;

	return !config->path || (stat(config->path, &status) == 0 && S_ISREG(status.st_mode)) ||
	       error_set(error, "%s must be a plain file, since each daemon reads it",
			 config->path);
}

static int run_run(const struct config *config, int argc, char **argv)
{
	struct error error;
	bool well;
	int lock;

	if (!take_no_arguments(argc, argv))
		return EXIT_USAGE;
	if (!check_rereadable(config, &error) || !config_make_folders(config, &error))
		return fail(&error);
	lock = lock_take(config->run_dir, SUPERVISOR_LOCK, &error);
	if (lock < 0)
		return fail(&error);
	well = run_switch(config, &error);
	close(lock);
	return well ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand run_subcommand = {
	.name = "run",
	.arguments = "",
	.summary = "start the switch and keep it running",
	.help = "Starts the daemons, and a private snmpd if [snmp] has \"listen\". Prints a line\n"
		"that starts \"ready\" once GSMP and SNMP answer, and restarts whatever dies.\n"
		"SIGHUP reloads the configuration. SIGTERM or Ctrl-C stops everything.\n"
		"\n"
		"Examples:\n"
		"  cellgate run                 four ports on loopback, with no need for root\n"
		"  cellgate run -c lab.conf\n",
	.need = NEED_WHOLE,
	.run = run_run,
};
