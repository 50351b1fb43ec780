/*
 * Joins a commit's writes to the write-ahead log. SQLite makes two system calls for each page, and
 * this makes one for a run of pages.
 */
#pragma once

#include <sqlite3.h>

/* Put these around a COMMIT, on one connection at a time. What a failed one held is dropped. */
void gather_begin(sqlite3 *db);
void gather_end(void);
