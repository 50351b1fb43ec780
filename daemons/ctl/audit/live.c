/*
 * Compares the fabric's tables with the stored state while changes go on. It lists the tables after
 * it has taken a snapshot of the database, so whatever rightly differs has an audit row that is
 * later than the snapshot, once everything that the fabric has applied is committed.
 */
#include "audit/verify.h"
#include "history/packing.h"
#include "remote.h"

enum { ATTEMPTS = 3 };

#define COMMIT_PATIENCE (60 * SECOND)

#define BRANCH_COLUMNS "id, input, output, origin, partition_id, cross_connect, service"
#define PORT_COLUMNS "port, status, line, session_number, rate, alias"

static const char take_snapshot[] =
	"DROP TABLE IF EXISTS temp.snapshot; DROP TABLE IF EXISTS temp.suspect;"
	"BEGIN;"
	"CREATE TEMP TABLE snapshot AS SELECT max(id) AS last_id FROM log;"
	"CREATE TEMP TABLE live_branch (" BRANCH_COLUMNS ");"
	"CREATE TEMP TABLE live_port (" PORT_COLUMNS ");"
	"CREATE TEMP TABLE suspect (branch, port, words)";

static const char find_suspects[] =
	"INSERT INTO suspect SELECT id, NULL, 'branch ' || label(input) || ' ' || label(output) ||"
	" ' is live, but is not stored like that'"
	" FROM (SELECT * FROM live_branch EXCEPT SELECT " BRANCH_COLUMNS " FROM branch);"
	"INSERT INTO suspect SELECT id, NULL, 'branch ' || label(input) || ' ' || label(output) ||"
	" ' is stored, but is not live like that'"
	" FROM (SELECT " BRANCH_COLUMNS " FROM branch EXCEPT SELECT * FROM live_branch);"
	"INSERT INTO suspect SELECT NULL, port, 'port ' || port || ' is not live as it is stored'"
	" FROM (SELECT " PORT_COLUMNS " FROM port WHERE partition_id = 0"
	"  UNION ALL SELECT * FROM live_port)"
	" GROUP BY " PORT_COLUMNS " HAVING count(*) = 1;"
	"DROP TABLE live_branch; DROP TABLE live_port;"
	"COMMIT";

static const char clear_suspects[] =
	"DELETE FROM suspect"
	" WHERE branch IN (SELECT branch FROM log WHERE id > (SELECT last_id FROM snapshot))"
	" OR port IN (SELECT ifnull(after, before) ->> 'port' FROM log"
	"  WHERE id > (SELECT last_id FROM snapshot) AND state = 'port')";

struct copier {
	sqlite3_stmt *insert;
	bool failed;
	struct error *error;
};

static void bind_branch(sqlite3_stmt *insert, const struct branch_state *branch)
{
	sqlite3_bind_int64(insert, 1, (int64_t)branch->id);
	sqlite3_bind_int64(insert, 2, label_to_key(branch->in));
	sqlite3_bind_int64(insert, 3, label_to_key(branch->out));
	sqlite3_bind_int64(insert, 4, branch->origin);
	sqlite3_bind_int64(insert, 5, branch->partition);
	sqlite3_bind_int64(insert, 6, branch->cross_connect);
	sqlite3_bind_int64(insert, 7, service_to_number(&branch->service));
}

static void bind_port(sqlite3_stmt *insert, const struct port_state *port)
{
	sqlite3_bind_int64(insert, 1, port->port);
	sqlite3_bind_text(insert, 2, names_word(&port_status_names, port->status), -1,
			  SQLITE_STATIC);
	sqlite3_bind_text(insert, 3, names_word(&line_status_names, port->line), -1, SQLITE_STATIC);
	sqlite3_bind_int64(insert, 4, port->session_number);
	sqlite3_bind_int64(insert, 5, port->rate);
	sqlite3_bind_text(insert, 6, port->alias, -1, SQLITE_STATIC);
}

static bool copy_record(const struct record *record, void *context)
{
	struct copier *copier = context;

	if (record->type == RECORD_BRANCH)
		bind_branch(copier->insert, &record->branch.state);
	else
		bind_port(copier->insert, &record->port.state);
	copier->failed = !history_finish(copier->insert, copier->error);
	return !copier->failed;
}

static bool copy_listing(sqlite3 *db, struct remote *remote, struct command command,
			 const char *insert, struct error *error)
{
	struct copier copier = { .insert = history_prepare(db, insert, error), .error = error };
	bool listed = copier.insert && remote_list(remote, &command, copy_record, &copier, error);

	sqlite3_finalize(copier.insert);
	return listed && !copier.failed;
}

static bool copy_tables(sqlite3 *db, struct remote *remote, struct error *error)
{
	const struct command ports = { .type = COMMAND_LIST_PORTS };
	const struct command branches = {
		.type = COMMAND_LIST_BRANCHES,
		.scan = { .scope = SCOPE_SWITCH, .from.path = true, .limit = MAX_PAGE },
	};

	return copy_listing(db, remote, ports, "INSERT INTO live_port VALUES (?,?,?,?,?,?)",
			    error) &&
	       copy_listing(db, remote, branches, "INSERT INTO live_branch VALUES (?,?,?,?,?,?,?)",
			    error);
}

static bool get_switch(struct remote *remote, struct switch_info *whole, struct error *error)
{
	struct command command = { .type = COMMAND_GET_SWITCH };
	struct record record;

	if (!remote_get(remote, &command, &record, error))
		return false;
	*whole = record.whole;
	return true;
}

/* The rehearsal of a change leaves no trace, but is answered only once all before it is stored. */
static bool await_commit(struct remote *remote, struct error *error)
{
	struct command command = { .type = COMMAND_SET_SETTING, .setting = { "verify", 1 } };
	struct request request = { .requester = { .actor = remote->actor, .rehearse = true },
				   .commands = &command,
				   .n_commands = 1 };
	struct switch_info whole;
	struct reply reply;
	enum reason reason;

	if (!get_switch(remote, &whole, error))
		return false;
	if (whole.store.failing)
		return error_set(error, "the store cannot commit: %s", whole.store.cause);
	if (bus_call(remote->client, &request, COMMIT_PATIENCE, &reply) != BUS_ANSWERED)
		return error_set(error, "the fabric does not answer");
	reason = reply.results[0].reason;
	reply_free(&reply);
	return reason == REASON_OK || error_set(error, "%s", reason_text(reason));
}

/* The verdict is not `sure` if the fabric restarted, or if the rows that could explain are pruned.
 */
static bool compare(sqlite3 *db, struct remote *remote, bool *sure, struct error *error)
{
	struct switch_info first, last;
	int64_t suspects, pruned;

	if (!get_switch(remote, &first, error) || !history_run(db, take_snapshot, error) ||
	    !copy_tables(db, remote, error) || !history_run(db, find_suspects, error) ||
	    !history_number(db, "SELECT count(*) FROM suspect", &suspects, error))
		return false;
	*sure = true;
	if (!suspects)
		return true;
	if (!await_commit(remote, error) || !history_run(db, clear_suspects, error) ||
	    !get_switch(remote, &last, error) ||
	    !history_number(db, "SELECT pruned_id > last_id FROM mark, snapshot, suspect", &pruned,
			    error))
		return false;
	*sure = first.boot == last.boot && !pruned;
	return true;
}

bool verify_live(struct verification *verification, struct error *error)
{
	struct remote remote;
	bool compared = true, sure = false;

	if (!remote_open(&remote, verification->config, error))
		return false;
	for (int i = 0; i < ATTEMPTS && compared && !sure; i++)
		compared = compare(verification->db, &remote, &sure, error);
	remote_close(&remote);
	if (compared && !sure)
		return error_set(error, "the switch restarts or prunes too often");
	return compared && verify_report(verification, "SELECT DISTINCT words FROM suspect", error);
}
