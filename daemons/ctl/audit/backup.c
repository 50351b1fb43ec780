/* cellgate backup: a copy of the database at one moment, which appears whole or not at all. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "history/history.h"
#include "subcommand.h"

/* The copy has no write-ahead log, so it is one file, which anyone who may read it can query. */
static const char finish_copy[] = "PRAGMA journal_mode = OFF; UPDATE mark SET running = 0";

/* In one step, and so in one transaction, which holds up no writer. */
static bool copy_pages(sqlite3 *from, sqlite3 *to, struct error *error)
{
	sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
	int status = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(to);

	sqlite3_backup_finish(backup);
	return status == SQLITE_DONE || error_set(error, "%s", sqlite3_errstr(status));
}

static bool write_copy(sqlite3 *from, const char *path, struct error *error)
{
	sqlite3 *to = NULL;
	bool written;

	if (sqlite3_open_v2(path, &to, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK)
		written = error_set(error, "%s", sqlite3_errmsg(to));
	else
		written = history_run(to, "PRAGMA journal_mode = OFF", error) &&
			  copy_pages(from, to, error);
	sqlite3_close(to);
	return written;
}

/* A new connection, which sees that the pages are those of a database with a WAL. */
static bool check_copy(const char *path, struct error *error)
{
	sqlite3 *copy = NULL;
	bool sound;

	sqlite3_open_v2(path, &copy, SQLITE_OPEN_READWRITE, NULL);
	sound = history_run(copy, finish_copy, error) && history_check(copy, error);
	sqlite3_close(copy);
	return sound;
}

static void sync_folder_of(const char *path)
{
	char *copy = xstrdup(path);
	int fd = open(dirname(copy), O_RDONLY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
	free(copy);
}

/* Gives the copy its name, and a mode no more open than the database's. */
static bool publish(int fd, const char *draft, const char *path, const char *database,
		    struct error *error)
{
	mode_t mask = umask(0);
	struct stat original;

	umask(mask);
	if (stat(database, &original) == 0)
		fchmod(fd, original.st_mode & 0666 & ~mask);
	if (fsync(fd) != 0)
		return error_errno(error, "cannot write it");
	/* Some file systems cannot promise not to replace, and then the earlier check must do. */
	if (renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE) != 0 &&
	    (errno != EINVAL || rename(draft, path) != 0))
		return error_errno(error, "cannot name it");
	sync_folder_of(path);
	return true;
}

static const char *volatile unfinished;

static void remove_and_die(int number)
{
	if (unfinished)
		unlink(unfinished);
	signal(number, SIG_DFL);
	raise(number);
}

/* While the file is `unfinished`, a signal that ends the process removes it. */
static int make_draft(char *name)
{
	static const int stops[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction old;

	unfinished = name;
	for (size_t i = 0; i < ARRAY_SIZE(stops); i++)
		if (sigaction(stops[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
			signal(stops[i], remove_and_die);
	return mkostemp(name, O_CLOEXEC);
}

static bool back_up(sqlite3 *db, const char *path, struct error *error)
{
	/* SQLite would take a name that starts with "file:" for a URI. */
	char *draft = xasprintf("%s%s.partial-XXXXXX", *path == '/' ? "" : "./", path);
	int fd = make_draft(draft);
	bool done = fd >= 0 || error_errno(error, "cannot make a file there");

	done = done && write_copy(db, draft, error) && check_copy(draft, error) &&
	       publish(fd, draft, path, sqlite3_db_filename(db, "main"), error);
	if (fd >= 0 && !done)
		unlink(draft);
	if (fd >= 0)
		close(fd);
	unfinished = NULL;
	free(draft);
	return done;
}

static int run_backup(const struct config *config, int argc, char **argv)
{
	struct error error;
	struct stat existing;
	sqlite3 *db;
	bool done;

	if (take_arguments(argc, argv, NULL, 0, 1, 1) < 0)
		return EXIT_USAGE;
	if (lstat(argv[1], &existing) == 0) {
		error_set(&error, "%s exists already: name a new file", argv[1]);
		return fail(&error);
	}
	db = history_open(config, &error);
	if (!db)
		return fail(&error);
	signal(SIGXFSZ, SIG_IGN);
	done = back_up(db, argv[1], &error) ||
	       error_set(&error, "cannot back up to %s: %s", argv[1], error.text);
	sqlite3_close(db);
	return done ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand backup_subcommand = {
	.name = "backup",
	.arguments = "FILE",
	.summary = "copy the database, even while the switch runs",
	.help = "The copy holds the state and the history as they were at one moment.\n"
		"FILE must not exist. To restore, stop the switch, copy FILE to cellgate.db\n"
		"in its state folder, and start the switch.\n"
		"\n"
		"Examples:\n"
		"  cellgate backup monday.db\n",
	.run = run_backup,
};
