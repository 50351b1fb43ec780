#include "events.h"

bool events_visit(sqlite3 *db, int64_t count, event_visitor *visit, void *context,
		  struct error *error)
{
	struct port_event page[HISTORY_EVENT_PAGE];
	int64_t after, last;
	int size;

	if (!history_number(db, "SELECT max(id) FROM event", &last, error))
		return false;
	after = last - count;
	while ((size = history_events(db, after, last, page, error)) > 0) {
		for (int i = 0; i < size; i++)
			if (!visit(&page[i], context))
				return true;
		after = (int64_t)page[size - 1].id;
	}
	return size == 0;
}
