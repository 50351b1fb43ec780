/* Brings a database up to the newest format. */
#pragma once

#include "history/history.h"

/* The Nth script takes a database from format N - 1 to format N. */
struct migrations {
	const char *const *scripts;
	int count;
};

/* Those in schema/. */
extern const struct migrations schema_migrations;

/* Runs the scripts that the database has not had: all of them, or on a failure none. */
bool migrate(sqlite3 *db, const struct migrations *migrations, struct error *error);
