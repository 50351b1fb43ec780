/* `cellgate audit verify`: the history against the stored state, and that against the fabric. */
#pragma once

#include "history/history.h"

struct verification {
	sqlite3 *db;
	const struct config *config;
	uint64_t differences;
};

/* Prints what it finds. False, with the cause, if there are differences or it cannot tell. */
bool audit_verify(sqlite3 *db, const struct config *config, struct error *error);

/* Prints and counts the differences that a query words, one to a row. label(key) is at hand. */
bool verify_report(struct verification *verification, const char *query, struct error *error);

/* Compares the fabric's branches and ports with the stored ones. */
bool verify_live(struct verification *verification, struct error *error);
