#include "store/migrate.h"

static const char *const scripts[] = {
#include "migrations.inc"
};

_Static_assert(ARRAY_SIZE(scripts) == HISTORY_FORMAT, "readers must know the newest format");

const struct migrations schema_migrations = { scripts, ARRAY_SIZE(scripts) };

static bool run_scripts(sqlite3 *db, const struct migrations *migrations, int format,
			struct error *error)
{
	char stamp[48];

	for (int i = format; i < migrations->count; i++)
		if (!history_run(db, migrations->scripts[i], error))
			return error_set(error, "cannot make format %d: %s", i + 1, error->text);
	snprintf(stamp, sizeof(stamp), "PRAGMA user_version = %d", migrations->count);
	return history_run(db, stamp, error);
}

bool migrate(sqlite3 *db, const struct migrations *migrations, struct error *error)
{
	int format = history_format(db, migrations->count, error);

	if (format < 0 || format == migrations->count)
		return format >= 0;
	if (history_run(db, "BEGIN IMMEDIATE", error) &&
	    run_scripts(db, migrations, format, error) && history_run(db, "COMMIT", error))
		return true;
	sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
	return false;
}
