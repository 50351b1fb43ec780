/* cellgate-gsmp: speaks GSMP to controllers, and passes their requests to the fabric. */
#include <signal.h>
#include <stdlib.h>

#include "base/process.h"
#include "base/signals.h"
#include "server.h"

#define JOIN_PATIENCE (2 * SECOND)

static bool told_to_stop(int signals)
{
	int number;

	while ((number = signals_next(signals)))
		if (number == SIGTERM || number == SIGINT)
			return true;
	return false;
}

/* We are ready with or without a fabric, but one that is running is joined first. */
static void serve(struct server *server, int signals)
{
	bool fabric_runs = lock_holder(server->config->run_dir, "cellgate-fabric") != 0;
	mono_time ready_at = mono_now() + (fabric_runs ? JOIN_PATIENCE : 0);
	mono_time deadline;

	do {
		mono_time now = mono_now();

		deadline = server_run(server, now);
		if (ready_at != NEVER && (server->online || now >= ready_at)) {
			log_info("ready%s", server->online ? "" : ", and waiting for the fabric");
			ready_at = NEVER;
		}
	} while (!server_wait(server, MIN(deadline, ready_at), signals) || !told_to_stop(signals));
}

int main(int argc, char **argv)
{
	static struct server server;
	int signals = signals_open();
	struct config *config = config_from_arguments(
		"cellgate-gsmp", "Serves GSMP controllers for the Cellgate switch.", argc, argv);
	struct error error;

	if (!config_make_folders(config, &error) ||
	    lock_take(config->run_dir, "cellgate-gsmp", &error) < 0 ||
	    !server_open(&server, config, &error))
		log_fatal("%s", error.text);
	serve(&server, signals);
	server_close(&server);
	return EXIT_SUCCESS;
}
