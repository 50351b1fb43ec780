#include "succession.h"

#include "history/history.h"

/* Who last came to the listener before this run of the daemon, or 0 if that is not known. */
static uint64_t recall_controller(const struct config *config, const struct session_info *session)
{
	static const char sql[] =
		"SELECT controller FROM session"
		" WHERE listener = ? AND partition_id = ? ORDER BY id DESC LIMIT 1";
	struct error error;
	sqlite3 *db = history_open(config, &error);
	sqlite3_stmt *query = db ? history_prepare(db, sql, &error) : NULL;
	uint64_t name = 0;

	if (query) {
		sqlite3_bind_text(query, 1, session->listener, -1, SQLITE_STATIC);
		sqlite3_bind_int(query, 2, session->partition);
		if (sqlite3_step(query) == SQLITE_ROW)
			mac_parse(history_text(query, 0), &name);
	} else {
		log_warn("keeping the connections, as the last controller is not known: %s",
			 error.text);
	}
	sqlite3_finalize(query);
	sqlite3_close(db);
	return name;
}

static bool has_company(const struct controller *controller)
{
	LIST_FOR_EACH (node, &controller->listener->server->controllers) {
		const struct controller *other = controller_at(node);

		if (other != controller && other->listener == controller->listener &&
		    session_is_open(&other->session) && !other->ending &&
		    other->session.info.partition == controller->session.info.partition)
			return true;
	}
	return false;
}

/* A controller follows the last one to leave. One that joins another does not follow it. */
static bool follows_another(const struct controller *controller)
{
	const struct listener *listener = controller->listener;
	const struct session_info *session = &controller->session.info;
	uint64_t last = listener->last_controller[session->partition];

	if (!last)
		last = recall_controller(listener->server->config, session);
	return last && last != session->controller && !has_company(controller);
}

bool succession_clears(const struct controller *controller)
{
	const struct listener_config *config = controller->listener->config;

	if (config->read_only)
		return false;
	return controller->link.adjacency.partition.flag == GSMP_CLEAR_CONNECTIONS ||
	       (config->clear_for_new_controller && follows_another(controller));
}

void succession_note(const struct controller *controller)
{
	const struct session_info *session = &controller->session.info;

	controller->listener->last_controller[session->partition] = session->controller;
}
