/* The database's files: opening them, keeping the write-ahead log (WAL) short, and closing them. */
#pragma once

#include "store/sql.h"

struct database {
	struct sql sql;
	int lock;
	int wal_pages;
	int new_pages, new_commits; /* since the last checkpoint */
};

/* On a failure nothing is left to close, and a file that was refused is as it was. */
bool database_open(struct database *database, const struct config *config, struct error *error);

/* Writes nothing: what is only in the WAL stays there. */
void database_close(struct database *database);

/* Copies the WAL into the database if it has grown long. */
void database_checkpoint_if_due(struct database *database);

/* Copies the WAL into the database. False if a reader or the disk stood in the way. */
bool database_checkpoint(struct database *database);

/* The same, and then cuts the WAL to nothing. */
bool database_truncate_wal(struct database *database);

uint64_t database_bytes(const struct database *database);
uint64_t database_wal_bytes(const struct database *database);
