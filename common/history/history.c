#include "history/history.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/process.h"

bool history_corrupt(sqlite3 *db, const char *cause, struct error *error)
{
	return error_set(error,
			 "%s is corrupt (%s): restore a backup, or move it aside with its -wal and "
			 "-shm files to start afresh",
			 sqlite3_db_filename(db, "main"), cause);
}

bool history_error(sqlite3 *db, struct error *error)
{
	const char *path = sqlite3_db_filename(db, "main");
	int cause = sqlite3_system_errno(db);

	switch (sqlite3_errcode(db) & 0xff) {
	case SQLITE_CORRUPT:
	case SQLITE_NOTADB:
		return history_corrupt(db, sqlite3_errmsg(db), error);
	case SQLITE_BUSY:
		return error_set(error, "%s is locked by another program", path);
	case SQLITE_FULL:
		return error_set(error, "%s: the disk is full", path);
	case SQLITE_IOERR:
	case SQLITE_CANTOPEN:
		return error_set(error, "%s: %s", path,
				 cause ? strerror(cause) : sqlite3_errmsg(db));
	default:
		return error_set(error, "%s: %s", path, sqlite3_errmsg(db));
	}
}

sqlite3_stmt *history_prepare(sqlite3 *db, const char *sql, struct error *error)
{
	sqlite3_stmt *statement = NULL;

	if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK)
		history_error(db, error);
	return statement;
}

bool history_run(sqlite3 *db, const char *sql, struct error *error)
{
	return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK || history_error(db, error);
}

bool history_finish(sqlite3_stmt *statement, struct error *error)
{
	sqlite3_step(statement);
	return sqlite3_reset(statement) == SQLITE_OK ||
	       history_error(sqlite3_db_handle(statement), error);
}

bool history_number(sqlite3 *db, const char *sql, int64_t *value, struct error *error)
{
	sqlite3_stmt *query = history_prepare(db, sql, error);

	if (!query)
		return false;
	*value = sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_int64(query, 0) : 0;
	return sqlite3_finalize(query) == SQLITE_OK || history_error(db, error);
}

const char *history_text(sqlite3_stmt *row, int column)
{
	const char *text = (const char *)sqlite3_column_text(row, column);

	return text ? text : "";
}

bool history_check(sqlite3 *db, struct error *error)
{
	sqlite3_stmt *check = history_prepare(db, "PRAGMA main.quick_check(1)", error);
	const char *verdict, *last_line;
	bool sound;

	if (!check)
		return false;
	if (sqlite3_step(check) == SQLITE_ROW) {
		verdict = history_text(check, 0);
		last_line = strrchr(verdict, '\n');
		sound = strcmp(verdict, "ok") == 0 ||
			history_corrupt(db, last_line ? last_line + 1 : verdict, error);
	} else {
		sound = history_error(db, error);
	}
	sqlite3_finalize(check);
	return sound;
}

int history_format(sqlite3 *db, int newest, struct error *error)
{
	const char *path = sqlite3_db_filename(db, "main");
	int64_t format, application, tables;

	/* A later format may have a schema that this SQLite cannot read, so that comes last. */
	if (!history_number(db, "PRAGMA user_version", &format, error) ||
	    !history_number(db, "PRAGMA application_id", &application, error))
		return -1;
	if (application == HISTORY_APPLICATION && format > newest) {
		error_set(error,
			  "%s has format %d, from a later Cellgate; this one knows format %d: "
			  "upgrade Cellgate, or restore a backup that this version made",
			  path, (int)format, newest);
		return -1;
	}
	if (!history_number(db, "SELECT count(*) FROM sqlite_schema", &tables, error))
		return -1;
	if (application == HISTORY_APPLICATION && format > 0)
		return (int)format;
	if (!format && !tables)
		return 0;
	error_set(error, "%s is not a Cellgate database: move it aside, or change state-dir", path);
	return -1;
}

/*
 * Not stat(): once a file's times have been read, Linux gives its next write a new time, and the
 * next sync has to write the inode too.
 */
uint64_t history_file_bytes(const char *path)
{
	struct statx status;

	return statx(AT_FDCWD, path, 0, STATX_SIZE, &status) == 0 ? status.stx_size : 0;
}

/* Byte 18 of the header is 1 in a backup, and 2 in a database that has a WAL. */
static bool is_backup(const char *path)
{
	uint8_t header[19];
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	bool whole = fd >= 0 && read(fd, header, sizeof(header)) == sizeof(header);

	if (fd >= 0)
		close(fd);
	return whole && memcmp(header, "SQLite format 3", 16) == 0 && header[18] == 1;
}

bool history_has_stale_wal(const char *path)
{
	char *wal = xasprintf("%s-wal", path);
	bool stale = history_file_bytes(wal) && is_backup(path);

	free(wal);
	return stale;
}

static char *file_uri(const char *path, const char *parameters)
{
	sqlite3_str *uri = sqlite3_str_new(NULL);

	sqlite3_str_appendall(uri, "file:");
	for (const char *at = path; *at; at++)
		sqlite3_str_appendf(uri, "%%%02x", (unsigned char)*at);
	sqlite3_str_appendall(uri, parameters);
	return sqlite3_str_finish(uri);
}

/*
 * SQLite must make a missing -wal file before it reads, which takes write access to the folder. But
 * a database without one is whole, and no one has it open.
 */
static bool must_read_as_is(const struct config *config)
{
	char *wal = xasprintf("%s-wal", config->database);
	bool missing = access(wal, F_OK) != 0;

	free(wal);
	return missing && access(config->state_dir, W_OK) != 0;
}

static bool check_readable(sqlite3 *db, const char *path, struct error *error)
{
	int format = history_format(db, HISTORY_FORMAT, error);

	if (format >= 0 && format < HISTORY_FORMAT)
		error_set(error, "%s is not in format %d yet: start the switch first", path,
			  HISTORY_FORMAT);
	return format == HISTORY_FORMAT;
}

sqlite3 *history_open_within(const struct config *config, int milliseconds, struct error *error)
{
	const char *path = config->database;
	sqlite3 *db = NULL;
	char *uri;
	int status;

	if (access(path, R_OK) != 0) {
		if (errno == ENOENT)
			error_set(error, "there is no database at %s: the switch has never run",
				  path);
		else
			error_errno(error, "cannot read %s", path);
		return NULL;
	}
	if (history_has_stale_wal(path)) {
		error_set(error,
			  "%s is a backup, beside the write-ahead log of the database that it "
			  "replaced: start the switch first",
			  path);
		return NULL;
	}
	uri = file_uri(path, must_read_as_is(config) ? "?immutable=1" : "");
	status = sqlite3_open_v2(uri, &db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
	sqlite3_free(uri);
	if (status != SQLITE_OK)
		error_set(error, "cannot open %s: %s", path, sqlite3_errstr(status));
	else if (sqlite3_busy_timeout(db, milliseconds) == SQLITE_OK &&
		 check_readable(db, path, error))
		return db;
	sqlite3_close(db);
	return NULL;
}

sqlite3 *history_open(const struct config *config, struct error *error)
{
	return history_open_within(config, 2000, error);
}

bool history_is_frozen(sqlite3 *db)
{
	return sqlite3_uri_boolean(sqlite3_db_filename(db, "main"), "immutable", false);
}

enum switch_state history_switch_state(sqlite3 *db, const struct config *config)
{
	struct error ignored;
	int64_t running = 0;

	if (lock_holder(config->state_dir, HISTORY_LOCK))
		return SWITCH_RUNNING;
	history_number(db, "SELECT running FROM mark", &running, &ignored);
	return running ? SWITCH_CRASHED : SWITCH_STOPPED;
}

struct port_event history_event(sqlite3_stmt *row)
{
	return (struct port_event){
		.id = (uint64_t)sqlite3_column_int64(row, 0),
		.time = sqlite3_column_int64(row, 1),
		.type = (enum port_event_type)names_find(&port_event_names, history_text(row, 2)),
		.port = (uint32_t)sqlite3_column_int64(row, 3),
		.partition = (uint8_t)sqlite3_column_int(row, 4),
		.session_number = (uint32_t)sqlite3_column_int64(row, 5),
		.steady_session_number = (uint32_t)sqlite3_column_int64(row, 6),
		.sequence = (uint32_t)sqlite3_column_int64(row, 7),
		.vpi = (uint16_t)sqlite3_column_int(row, 8),
		.vci = (uint16_t)sqlite3_column_int(row, 9),
		.count = (uint64_t)sqlite3_column_int64(row, 10),
		.reportable = sqlite3_column_int(row, 11),
	};
}

int history_events(sqlite3 *db, int64_t after, int64_t last, struct port_event *page,
		   struct error *error)
{
	sqlite3_stmt *query = history_prepare(
		db, "SELECT * FROM event WHERE id > ? AND id <= ? ORDER BY id", error);
	int count = 0;

	if (!query)
		return -1;
	sqlite3_bind_int64(query, 1, after);
	sqlite3_bind_int64(query, 2, last);
	while (count < HISTORY_EVENT_PAGE && sqlite3_step(query) == SQLITE_ROW)
		page[count++] = history_event(query);
	if (sqlite3_finalize(query) == SQLITE_OK)
		return count;
	history_error(db, error);
	return -1;
}
