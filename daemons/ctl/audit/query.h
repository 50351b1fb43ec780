/* The questions that `cellgate audit` asks of the history. */
#pragma once

#include "history/history.h"
#include "print/print.h"

#define ALL_ROWS UINT64_MAX

/* What is zero or NULL lets every row pass. */
struct query {
	wall_time since, until; /* both included; `until` is always set */
	uint32_t port;
	struct label label; /* a path stands for the channels on its VPI too */
	const char *actor, *action, *result;
	uint64_t last; /* the newest so many of the rows that pass */
	bool follow;
	enum print_format format;
};

/* Prints audit rows, oldest first. When following, it returns after SIGINT or SIGTERM. */
bool audit_list(sqlite3 *db, const struct config *config, const struct query *query,
		struct error *error);

/* Prints the branches that were live at a time, by the query's port and label. */
bool audit_list_at(sqlite3 *db, const struct query *query, wall_time time, struct error *error);
