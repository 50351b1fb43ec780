/*
 * Lists audit rows. It searches one run of the log at a time, as the label indexes are laid out,
 * and holds no transaction while it prints, so a slow reader of its output costs the switch
 * nothing.
 */
#include <poll.h>
#include <stdlib.h>

#include "audit/query.h"
#include "audit/rows.h"
#include "base/alloc.h"
#include "base/signals.h"

enum { RUN_ROWS = 1 << 13, FOLLOW_POLL_MS = 200 };

struct listing {
	sqlite3 *db;
	sqlite3 *reopened; /* `db`, if it is the listing's to close */
	const struct config *config;
	const struct query *query;
	sqlite3_stmt *search, *fetch;
	struct printer *printer;
	bool printable; /* no write has failed */
	int64_t ids[RUN_ROWS];
	size_t n_ids;
};

static void add_label_condition(sqlite3_str *sql, struct label label)
{
	static const char *const sides[] = { "in", "out" };

	for (size_t i = 0; i < ARRAY_SIZE(sides); i++) {
		sqlite3_str_appendf(sql,
				    "%s SELECT id FROM log WHERE id >> 13 = ?1 >> 13"
				    " AND %s_port = %u AND %s_vpi = %u",
				    i ? " UNION" : " AND id IN (", sides[i], label.port, sides[i],
				    label.vpi);
		if (!label.path)
			sqlite3_str_appendf(sql, " AND %s_vci = %u", sides[i], label.vci);
	}
	sqlite3_str_appendall(sql, ")");
}

/* `condition` is about word.text, with the user's text as ?N. */
static void add_word_condition(sqlite3_str *sql, const char *column, const char *condition)
{
	sqlite3_str_appendf(sql, " AND %s IN (SELECT id FROM word WHERE %s)", column, condition);
}

/* Selects the ids from ?1 to ?2, which are in one run, that pass. */
static sqlite3_stmt *prepare_search(sqlite3 *db, const struct query *query, struct error *error)
{
	sqlite3_str *sql = sqlite3_str_new(db);
	sqlite3_stmt *search;

	sqlite3_str_appendf(sql, "SELECT id FROM log WHERE %sid BETWEEN ?1 AND ?2",
			    query->label.port ? "+" : "");
	if (query->label.port)
		add_label_condition(sql, query->label);
	if (query->port)
		sqlite3_str_appendf(sql, " AND %u IN (port, in_port, out_port)", query->port);
	if (query->actor)
		add_word_condition(sql, "actor",
				   "instr(lower(text) || ':', lower(?3) || ':') = 1"
				   " OR lower(substr(text, instr(text, ':') + 1)) = lower(?3)");
	if (query->action)
		add_word_condition(sql, "action", "text = lower(?4)");
	if (query->result)
		add_word_condition(sql, "result",
				   "CASE lower(?5) WHEN 'ok' THEN text = 'ok'"
				   " WHEN 'refused' THEN text != 'ok'"
				   " ELSE instr(lower(text), lower(?5)) END");
	sqlite3_str_appendall(sql, " ORDER BY id");
	search = history_prepare(db, sqlite3_str_value(sql), error);
	sqlite3_free(sqlite3_str_finish(sql));
	if (search) {
		sqlite3_bind_text(search, 3, query->actor, -1, SQLITE_STATIC);
		sqlite3_bind_text(search, 4, query->action, -1, SQLITE_STATIC);
		sqlite3_bind_text(search, 5, query->result, -1, SQLITE_STATIC);
	}
	return search;
}

static bool search_run(struct listing *listing, int64_t first, int64_t last, struct error *error)
{
	sqlite3_bind_int64(listing->search, 1, first);
	sqlite3_bind_int64(listing->search, 2, last);
	listing->n_ids = 0;
	while (listing->n_ids < RUN_ROWS && sqlite3_step(listing->search) == SQLITE_ROW)
		listing->ids[listing->n_ids++] = sqlite3_column_int64(listing->search, 0);
	return sqlite3_reset(listing->search) == SQLITE_OK || history_error(listing->db, error);
}

/* A row that was pruned a moment ago is passed over. */
static bool print_row(struct listing *listing, int64_t id, struct error *error)
{
	bool found;

	sqlite3_bind_int64(listing->fetch, 1, id);
	found = sqlite3_step(listing->fetch) == SQLITE_ROW;
	if (found)
		audit_print_row(listing->printer, listing->query->format, listing->fetch);
	if (sqlite3_reset(listing->fetch) != SQLITE_OK)
		return history_error(listing->db, error);
	if (found)
		listing->printable = print_end_row(listing->printer);
	return true;
}

static bool print_range(struct listing *listing, int64_t first, int64_t last, struct error *error)
{
	for (int64_t at = first, end; at <= last && listing->printable; at = end + 1) {
		end = MIN(at | (RUN_ROWS - 1), last);
		if (!search_run(listing, at, end, error))
			return false;
		for (size_t i = 0; i < listing->n_ids && listing->printable; i++)
			if (!print_row(listing, listing->ids[i], error))
				return false;
	}
	return true;
}

/* Raises *first until only the wanted number of rows pass. */
static bool keep_newest(struct listing *listing, int64_t *first, int64_t last, struct error *error)
{
	uint64_t wanted = listing->query->last;

	if (!wanted)
		*first = MAX(*first, last + 1);
	for (int64_t end = last, at; end >= *first && wanted != ALL_ROWS; end = at - 1) {
		at = MAX(end - end % RUN_ROWS, *first);
		if (!search_run(listing, at, end, error))
			return false;
		if (listing->n_ids >= wanted) {
			*first = listing->ids[listing->n_ids - wanted];
			break;
		}
		wanted -= listing->n_ids;
	}
	return true;
}

/* Times rise with ids, so a span of time is a range of ids. */
static bool find_range(const struct listing *listing, int64_t *first, int64_t *last,
		       struct error *error)
{
	char *before = xasprintf("SELECT ifnull((SELECT id FROM log WHERE time < '%s'"
				 " ORDER BY time DESC, id DESC), pruned_id) + 1 FROM mark",
				 wall_format(listing->query->since).text);
	char *until = xasprintf("SELECT id FROM log WHERE time <= '%s' ORDER BY time DESC, id DESC",
				wall_format(listing->query->until).text);
	bool found = history_number(listing->db, before, first, error) &&
		     history_number(listing->db, until, last, error);

	free(before);
	free(until);
	return found;
}

/* Replaces the listing's statements with ones on this connection. */
static bool prepare(struct listing *listing, sqlite3 *db, struct error *error)
{
	sqlite3_finalize(listing->search);
	sqlite3_finalize(listing->fetch);
	listing->db = db;
	listing->search = prepare_search(db, listing->query, error);
	listing->fetch = listing->search ? history_prepare(db, audit_row_query, error) : NULL;
	return listing->fetch;
}

/* Takes a connection that sees new rows, once a switch that starts has made that possible. */
static bool try_to_thaw(struct listing *listing, struct error *error)
{
	struct error not_yet;
	sqlite3 *db = history_open(listing->config, &not_yet);

	if (!db || history_is_frozen(db)) {
		sqlite3_close(db);
		return true;
	}
	listing->reopened = db;
	return prepare(listing, db, error);
}

static bool follow(struct listing *listing, int64_t printed, struct error *error)
{
	struct pollfd signals = { .fd = signals_open_stops(), .events = POLLIN };
	int64_t first, last;

	while (printer_flush(listing->printer) && poll(&signals, 1, FOLLOW_POLL_MS) <= 0) {
		if (history_is_frozen(listing->db) && !try_to_thaw(listing, error))
			return false;
		if (history_is_frozen(listing->db))
			continue;
		if (!find_range(listing, &first, &last, error) ||
		    !print_range(listing, MAX(first, printed + 1), last, error))
			return false;
		printed = MAX(printed, last);
	}
	return true;
}

static bool print_listing(struct listing *listing, struct error *error)
{
	int64_t first, last;

	if (!find_range(listing, &first, &last, error) ||
	    !keep_newest(listing, &first, last, error))
		return false;
	listing->printer = audit_printer_open(listing->query->format);
	if (print_range(listing, first, last, error) &&
	    (!listing->query->follow || follow(listing, last, error)))
		return printer_close(listing->printer, error);
	printer_abandon(listing->printer);
	return false;
}

bool audit_list(sqlite3 *db, const struct config *config, const struct query *query,
		struct error *error)
{
	struct listing listing = { .config = config, .query = query, .printable = true };
	bool listed = prepare(&listing, db, error) && print_listing(&listing, error);

	sqlite3_finalize(listing.search);
	sqlite3_finalize(listing.fetch);
	sqlite3_close(listing.reopened);
	return listed;
}
