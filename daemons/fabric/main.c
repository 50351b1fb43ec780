/* cellgate-fabric: owns the switch's state, forwards its cells, and is its database's writer. */
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/process.h"
#include "base/signals.h"
#include "commands/dispatch.h"
#include "lifecycle.h"
#include "poller.h"
#include "server.h"
#include "timers.h"

/* A start or a command that holds up a stop for longer is abandoned. It was never acknowledged. */
#define STOP_PATIENCE (800 * MILLISECOND)

static void reload_by_signal(struct fabric *fabric)
{
	struct command command = { .type = COMMAND_RELOAD };
	struct request request = { .requester.actor.origin = ORIGIN_CONFIG,
				   .commands = &command,
				   .n_commands = 1 };
	struct buf reply = { 0 };

	if (fabric->stored.info.failing)
		log_info("the configuration stays as it was: %s", fabric->stored.info.cause);
	dispatch(fabric, &request, &reply);
	buf_free(&reply);
}

/* Returns false when it is time to stop. */
static bool take_signals(struct fabric *fabric, int signals)
{
	for (int number; (number = signals_next(signals));) {
		if (number == SIGTERM || number == SIGINT)
			return false;
		if (number == SIGHUP)
			reload_by_signal(fabric);
	}
	return true;
}

static void serve(struct fabric *fabric, int signals)
{
	unsigned int woken = 0;

	poller_watch(fabric->poller, signals, WAKE_SIGNAL);
	server_listen(fabric->server);
	while (!(woken & WAKE_SIGNAL) || take_signals(fabric, signals)) {
		mono_time now = mono_now(), bus, beat;

		if (woken & WAKE_STORE)
			fabric_hear_store(fabric);
		timers_run(fabric, now);
		bus = server_run(fabric->server, woken & WAKE_BUS, now);
		beat = server_beat(fabric->server, now);
		woken = poller_wait(fabric, MIN(bus, MIN(beat, fabric->next_port_timer)));
	}
}

/* A large journal must grow by remapping. Left alone, malloc copies up to 32 MB while cells wait.
 */
static void tune_allocator(void)
{
	mallopt(M_MMAP_THRESHOLD, 1 << 20);
	mallopt(M_TRIM_THRESHOLD, 2 << 20);
}

int main(int argc, char **argv)
{
	static struct fabric fabric;
	int signals = signals_open();
	struct config *config;
	struct error error;

	signals_enforce(STOP_PATIENCE);
	config = config_from_arguments(
		"cellgate-fabric", "Switches Cellgate's cells, and keeps its state and history.",
		argc, argv);
	tune_allocator();
	if (!fabric_start(&fabric, config, &error))
		log_fatal("%s", error.text);
	log_info("ready: %zu ports, %zu connections", config->n_ports, fabric.connections.count);
	service_notify("READY=1");
	serve(&fabric, signals);
	fabric_stop(&fabric);
	return EXIT_SUCCESS;
}
