#include "store/database.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"
#include "base/process.h"
#include "store/migrate.h"

enum {
	/*
	 * A long WAL spares large commits from copying the same pages again and again. A short one
	 * is soon written over, which a small commit finds much faster than making the file longer.
	 */
	CHECKPOINT_PAGES = 32000,
	CHECKPOINT_COMMITS = 200,

	OPEN_PATIENCE_MS = 2000,

	/* Checking every page of a larger database would slow a restart. `audit verify` does it. */
	FULL_CHECK_BYTES = 8 << 20,
};

/*
 * Even one setup commits a page of each of seven B-trees, so the pages are small. The cache is
 * small too, to stay in the processor's, but one transaction may hold more.
 */
static const char settings[] = "PRAGMA synchronous = FULL;"
			       "PRAGMA secure_delete = OFF;"
			       "PRAGMA page_size = 2048;"
			       "PRAGMA cache_size = -2048;"
			       "PRAGMA cache_spill = -16384;"
			       "PRAGMA journal_size_limit = 67108864;"
			       "PRAGMA temp_store = MEMORY;";

uint64_t database_bytes(const struct database *database)
{
	return history_file_bytes(sqlite3_db_filename(database->sql.db, "main"));
}

uint64_t database_wal_bytes(const struct database *database)
{
	return history_file_bytes(
		sqlite3_filename_wal(sqlite3_db_filename(database->sql.db, "main")));
}

static int note_commit(void *context, sqlite3 *db UNUSED, const char *name UNUSED, int pages)
{
	struct database *database = context;

	database->new_pages += pages > database->wal_pages ? pages - database->wal_pages : pages;
	database->new_commits++;
	database->wal_pages = pages;
	return SQLITE_OK;
}

static bool set_aside_stale_wal(const char *path, struct error *error)
{
	char *wal = xasprintf("%s-wal", path), *shm = xasprintf("%s-shm", path);
	char *aside = xasprintf("%s-wal.replaced", path);
	bool done = true;

	if (history_has_stale_wal(path)) {
		log_info("%s is from an earlier database: moving it to %s", wal, aside);
		unlink(shm);
		done = rename(wal, aside) == 0 || error_errno(error, "cannot move %s", wal);
	}
	free(wal);
	free(shm);
	free(aside);
	return done;
}

static bool connect_to(struct database *database, const char *path, struct error *error)
{
	int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
	int keep = 1;
	sqlite3 *db;

	sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
	if (sqlite3_open_v2(path, &database->sql.db, flags, NULL) != SQLITE_OK)
		return error_set(error, "cannot open %s: %s", path,
				 strerror(sqlite3_system_errno(database->sql.db)));
	db = database->sql.db;
	if (sqlite3_db_readonly(db, "main"))
		return error_set(error, "cannot write to %s: check its owner and its mode", path);

	/* A reader without write access cannot make the -wal and -shm files, so they must stay. */
	sqlite3_file_control(db, "main", SQLITE_FCNTL_PERSIST_WAL, &keep);
	sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
	sqlite3_busy_timeout(db, OPEN_PATIENCE_MS);
	sqlite3_wal_hook(db, note_commit, database);
	return true;
}

static bool is_trustworthy(struct database *database, struct error *error)
{
	sqlite3 *db = database->sql.db;

	return history_format(db, HISTORY_FORMAT, error) >= 0 &&
	       (database_bytes(database) > FULL_CHECK_BYTES || history_check(db, error));
}

static bool use_wal(sqlite3 *db, struct error *error)
{
	int64_t in_use = 0;

	if (!history_run(db, "PRAGMA journal_mode = WAL", error) ||
	    !history_number(db, "SELECT journal_mode = 'wal' FROM pragma_journal_mode", &in_use,
			    error))
		return false;
	return in_use || error_set(error, "%s cannot have a write-ahead log: use a local disk",
				   sqlite3_db_filename(db, "main"));
}

bool database_open(struct database *database, const struct config *config, struct error *error)
{
	int holder;

	*database = (struct database){ 0 };
	database->lock = lock_take(config->state_dir, HISTORY_LOCK, error);
	if (database->lock < 0 && (holder = lock_holder(config->state_dir, HISTORY_LOCK)))
		return error_set(error, "another switch is already running on %s (process %d)",
				 config->database, holder);
	if (database->lock < 0)
		return false;
	fchmod(database->lock, 0644);
	signal(SIGXFSZ, SIG_IGN); /* a limit on file size is one more kind of full disk */
	if (set_aside_stale_wal(config->database, error) &&
	    connect_to(database, config->database, error) && is_trustworthy(database, error) &&
	    history_run(database->sql.db, settings, error) && use_wal(database->sql.db, error) &&
	    migrate(database->sql.db, &schema_migrations, error))
		return true;
	database_close(database);
	return false;
}

void database_close(struct database *database)
{
	sql_close(&database->sql);
	close(database->lock);
}

static bool checkpoint(struct database *database, int mode)
{
	int pages = 0, copied = 0;

	return sqlite3_wal_checkpoint_v2(database->sql.db, "main", mode, &pages, &copied) ==
		       SQLITE_OK &&
	       copied == pages;
}

bool database_checkpoint(struct database *database)
{
	database->new_pages = database->new_commits = 0;
	return checkpoint(database, SQLITE_CHECKPOINT_PASSIVE);
}

void database_checkpoint_if_due(struct database *database)
{
	if (database->new_pages >= CHECKPOINT_PAGES || database->new_commits >= CHECKPOINT_COMMITS)
		database_checkpoint(database);
}

bool database_truncate_wal(struct database *database)
{
	return database_checkpoint(database) && checkpoint(database, SQLITE_CHECKPOINT_TRUNCATE);
}
