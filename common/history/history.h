/* Reading the database, which needs no write access to it. schema/ describes the tables. */
#pragma once

#include <sqlite3.h>

#include "config/config.h"

enum { HISTORY_FORMAT = 1, HISTORY_APPLICATION = 0x43656c6c };

/* The fabric holds this lock in the state folder, where anyone who may read can see it. */
#define HISTORY_LOCK "cellgate.db"

/*
 * Opens read-only, with a busy timeout of 2 s, or returns NULL with the cause and advice. Hold no
 * transaction for long: it keeps the write-ahead log from shrinking. sqlite3_close() ends it.
 */
sqlite3 *history_open(const struct config *config, struct error *error);

/* The same with another busy timeout, for a caller that others are waiting on. */
sqlite3 *history_open_within(const struct config *config, int milliseconds, struct error *error);

/* Whether a stopped switch's file had to be opened as it was. No later change can then be seen. */
bool history_is_frozen(sqlite3 *db);

/* The database's format, 0 if it is empty, or -1 if it is damaged, foreign or above `newest`. */
int history_format(sqlite3 *db, int newest, struct error *error);

/* 0 if it is missing. */
uint64_t history_file_bytes(const char *path);

/*
 * Whether a backup has replaced a database and left its write-ahead log, which SQLite would apply
 * to the backup. Asking drops the locks of any connection that this process has to the file.
 */
bool history_has_stale_wal(const char *path);

enum switch_state { SWITCH_RUNNING, SWITCH_STOPPED, SWITCH_CRASHED };

/* Not for the fabric, which would lose its lock by asking. */
enum switch_state history_switch_state(sqlite3 *db, const struct config *config);

/* Puts the connection's last failure into words, with advice. Returns false. */
bool history_error(sqlite3 *db, struct error *error);

/* Says that the database is corrupt, and what to do. Returns false. */
bool history_corrupt(sqlite3 *db, const char *cause, struct error *error);

/* Reads every page, to see that the file is sound. */
bool history_check(sqlite3 *db, struct error *error);

/* NULL on failure. */
sqlite3_stmt *history_prepare(sqlite3 *db, const char *sql, struct error *error);

/* Runs statements for their effect. */
bool history_run(sqlite3 *db, const char *sql, struct error *error);

/* Runs a prepared statement for its effect, and resets it. */
bool history_finish(sqlite3_stmt *statement, struct error *error);

/* The first column of a query's first row; 0 if it has none. */
bool history_number(sqlite3 *db, const char *sql, int64_t *value, struct error *error);

/* A text column, with "" for NULL. */
const char *history_text(sqlite3_stmt *row, int column);

/* Reads the columns of `SELECT * FROM event`. */
struct port_event history_event(sqlite3_stmt *row);

enum { HISTORY_EVENT_PAGE = 256 };

/* Reads up to a page of the events with after < id <= last, oldest first. How many, or -1. */
int history_events(sqlite3 *db, int64_t after, int64_t last, struct port_event *page,
		   struct error *error);
