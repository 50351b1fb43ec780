#include "events.h"

enum { EVENTS_PER_PAGE = 256 };

/* Returns how many it read, or -1. */
static int read_page(sqlite3 *db, int64_t after, int64_t last, struct port_event *page,
		     struct error *error)
{
	sqlite3_stmt *query = history_prepare(
		db, "SELECT * FROM event WHERE id > ? AND id <= ? ORDER BY id", error);
	int count = 0;

	if (!query)
		return -1;
	sqlite3_bind_int64(query, 1, after);
	sqlite3_bind_int64(query, 2, last);
	while (count < EVENTS_PER_PAGE && sqlite3_step(query) == SQLITE_ROW)
		page[count++] = history_event(query);
	if (sqlite3_finalize(query) == SQLITE_OK)
		return count;
	history_error(db, error);
	return -1;
}

bool events_visit(sqlite3 *db, int64_t count, event_visitor *visit, void *context,
		  struct error *error)
{
	struct port_event page[EVENTS_PER_PAGE];
	int64_t after, last;
	int size;

	if (!history_number(db, "SELECT max(id) FROM event", &last, error))
		return false;
	after = last - count;
	while ((size = read_page(db, after, last, page, error)) > 0) {
		for (int i = 0; i < size; i++)
			if (!visit(&page[i], context))
				return true;
		after = (int64_t)page[size - 1].id;
	}
	return size == 0;
}
