#include "reload.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/log.h"
#include "configure/apply.h"
#include "poller.h"
#include "server.h"

/* So few take about a millisecond. Cells can wait that long, and never meet a reload that fails. */
enum { BRIEF_BRANCHES = 256 };

struct reading {
	const char *path;
	struct config *config;
	struct error error;
	atomic_bool done;
};

static void *read_file(void *argument)
{
	struct reading *reading = argument;

	reading->config = config_load(reading->path, &reading->error);
	reading->done = true;
	return NULL;
}

/* A long file or a slow name server must not hold up cells, so another thread waits for them. */
static struct config *read_aside(struct fabric *fabric, struct error *error)
{
	struct reading reading = { .path = fabric->config->path };
	pthread_t thread;

	if (pthread_create(&thread, NULL, read_file, &reading) != 0)
		return config_load(reading.path, error);
	while (!reading.done) {
		usleep(100);
		fabric_breathe(fabric);
	}
	pthread_join(thread, NULL);
	*error = reading.error;
	return reading.config;
}

static bool keeps_folders(const struct config *old, const struct config *new, struct error *error)
{
	if (strcmp(old->state_dir, new->state_dir) == 0 && strcmp(old->run_dir, new->run_dir) == 0)
		return true;
	return error_set(error, "state-dir and run-dir change only with a restart");
}

static bool is_brief(const struct fabric *fabric, const struct config *config)
{
	return fabric->n_branches <= BRIEF_BRANCHES && config->n_pvcs <= BRIEF_BRANCHES / 2;
}

/* What a reload changes, the file changes, whoever asked for it to be read. */
static bool apply(struct transaction *transaction, struct config *config, struct error *error)
{
	static const struct requester the_file = { .actor.origin = ORIGIN_CONFIG };
	const struct requester *asker = transaction->requester;
	struct cabling cabling = { 0 };
	bool applied = cabling_prepare(&cabling, transaction->fabric, config, error);

	poller_hold_breath(transaction->fabric->poller, is_brief(transaction->fabric, config));
	transaction->requester = &the_file;
	if (applied && configure(transaction, config, &cabling) != REASON_OK)
		applied = error_set(error, "%s", transaction->detail);
	transaction->requester = asker;
	poller_hold_breath(transaction->fabric->poller, false);
	cabling_close(&cabling);
	return applied;
}

enum reason reload(struct transaction *transaction, UNUSED const struct command *command)
{
	struct fabric *fabric = transaction->fabric;
	struct config *old = fabric->config, *new;
	struct error error;

	new = read_aside(fabric, &error);
	if (!new || !keeps_folders(old, new, &error) || !apply(transaction, new, &error)) {
		if (new)
			config_free(new);
		log_info("the configuration stays as it was: %s", error.text);
		return transaction_refuse(transaction, REASON_BAD_CONFIG, "%s", error.text);
	}
	config_free(old);
	fabric->generation++;
	store_set_retention(fabric->store, &new->history);
	server_hasten_heartbeat(fabric->server);
	transaction_record(transaction,
			   &(struct change){ .action = "reload", .detail = new->path });
	log_info("reloaded the configuration");
	return REASON_OK;
}
