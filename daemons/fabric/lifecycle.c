#include "lifecycle.h"

#include "base/alloc.h"
#include "base/log.h"
#include "base/process.h"
#include "base/version.h"
#include "commands/ports.h"
#include "configure/apply.h"
#include "events.h"
#include "peers.h"
#include "poller.h"
#include "provision/provision.h"
#include "qos/service.h"
#include "server.h"

#define STOP_TIME (850 * MILLISECOND)

/* A port that has left the configuration is loaded too, so that its removal is like any other. */
static const char *load_row(void *context, const struct row *row)
{
	struct fabric *fabric = context;
	const char *bad = service_bad_column(fabric, row);

	if (bad)
		return bad;
	if (row->type == ROW_PORT && !port_find(fabric, row->port.port))
		port_create(fabric, row->port.port);
	row_install(fabric, NULL, row);
	return NULL;
}

static bool load(struct fabric *fabric, struct error *error)
{
	struct store_marks marks;

	fabric->store = store_open(fabric->config, error);
	if (!fabric->store || !store_load(fabric->store, load_row, fabric, &marks, error))
		return false;
	fabric->last_branch = MAX(fabric->last_branch, marks.last_branch);
	fabric->last_event = marks.last_event;
	return true;
}

/* A restart is a power cycle that keeps its connections. */
static void renew_sessions(struct transaction *transaction)
{
	PORTS_FOR_EACH (port, transaction->fabric) {
		SHARES_FOR_EACH (share, port) {
			struct port_state state = share->state;

			state.session_number = next_session_number(state.session_number);
			state.steady_session_number = state.session_number;
			share_change(transaction, "new-session", share, &state);
		}
	}
}

void fabric_hear_store(struct fabric *fabric)
{
	bool was_failing = fabric->stored.info.failing;

	store_poll(fabric->store, &fabric->stored);
	server_release(fabric->server, fabric->stored.committed);
	if (fabric->stored.info.failing != was_failing)
		server_hasten_heartbeat(fabric->server);
}

static bool begin(struct fabric *fabric, struct cabling *cabling, struct error *error)
{
	static const struct requester the_file = { .actor.origin = ORIGIN_CONFIG };
	struct transaction transaction;

	transaction_begin(&transaction, fabric, NULL);
	transaction_record(&transaction,
			   &(struct change){ .action = "start", .detail = CELLGATE_VERSION });
	renew_sessions(&transaction);
	transaction.requester = &the_file;
	if (configure(&transaction, fabric->config, cabling) != REASON_OK)
		return error_set(error,
				 "the configuration does not fit the stored connections: %s. Start "
				 "with the configuration as it was, remove what is in the way, and "
				 "reload",
				 transaction.detail);
	store_start(fabric->store);
	transaction_end(&transaction);
	return true;
}

/* So that whoever is told that the switch is ready finds its ports in the database. */
static void await_first_commit(struct fabric *fabric)
{
	poller_watch(fabric->poller, store_fd(fabric->store), WAKE_STORE);
	while (fabric->stored.committed < fabric->last_ticket && !fabric->stored.info.failing)
		if (poller_wait(fabric, NEVER) & WAKE_STORE)
			fabric_hear_store(fabric);
}

bool fabric_start(struct fabric *fabric, struct config *config, struct error *error)
{
	struct cabling cabling = { 0 };
	bool started;

	fabric->config = config;
	fabric->boot = random_u32();
	fabric->poller = poller_open();
	fabric->peers = peers_open();
	list_init(&fabric->busy_ports);
	table_init(fabric);
	services_open(fabric);
	provision_open(fabric);

	started = config_make_folders(config, error) &&
		  lock_take(config->run_dir, "cellgate-fabric", error) >= 0 &&
		  cabling_prepare(&cabling, fabric, config, error) && load(fabric, error) &&
		  (fabric->server = server_open(fabric, error)) && begin(fabric, &cabling, error);
	cabling_close(&cabling);
	if (started)
		await_first_commit(fabric);
	return started;
}

static void save_cells(struct fabric *fabric)
{
	struct saved_cells *counts = xreallocarray(NULL, fabric->n_branches, sizeof(*counts));
	struct branch_walk walk = { .side = SIDE_IN };
	const struct branch *branch;
	size_t n_counts = 0;

	while ((branch = branch_next(fabric, &walk))) {
		counts[n_counts] =
			(struct saved_cells){ branch->id, branch_lifetime_cells(branch) };
		n_counts += counts[n_counts].cells != 0;
	}
	store_save_cells(fabric->store, counts, n_counts);
}

void fabric_stop(struct fabric *fabric)
{
	struct transaction transaction;
	uint64_t last, committed;

	transaction_begin(&transaction, fabric, NULL);
	PORTS_FOR_EACH (port, fabric)
		SHARES_FOR_EACH (share, port)
			event_record_strays(&transaction, share, true);
	peers_close_sessions(&transaction, "the switch stopped");
	save_cells(fabric);
	transaction_record(&transaction, &(struct change){ .action = "stop" });
	last = transaction_end(&transaction);
	committed = store_close(fabric->store, transaction.now + STOP_TIME);
	if (committed < last)
		log_warn("stopped before the store had saved everything; nothing unsaved was "
			 "acknowledged");
	server_stop(fabric->server, committed);
}
