/* The port events in the database. */
#pragma once

#include "history/history.h"

#define ALL_EVENTS INT64_MAX

/* Returns false to stop there. */
typedef bool event_visitor(const struct port_event *event, void *context);

/* Visits the newest `count` events, oldest first. It holds no transaction during a visit. */
bool events_visit(sqlite3 *db, int64_t count, event_visitor *visit, void *context,
		  struct error *error);
