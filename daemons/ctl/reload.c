/* cellgate reload. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/log.h"
#include "history/history.h"
#include "remote.h"
#include "subcommand.h"

#define LAST_RELOAD                                                                            \
	"SELECT detail FROM audit WHERE action = 'reload' AND result = 'ok' ORDER BY id DESC " \
	"LIMIT 1"

static bool are_different_files(const char *a, const char *b)
{
	struct stat first, second;

	return strcmp(a, b) != 0 && stat(a, &first) == 0 && stat(b, &second) == 0 &&
	       (first.st_dev != second.st_dev || first.st_ino != second.st_ino);
}

/* A copy of the switch's file leads to the same switch, which knows nothing of the copy. */
static void warn_of_another_file(const struct config *config)
{
	struct error ignored;
	sqlite3 *db = history_open(config, &ignored);
	sqlite3_stmt *row = db ? history_prepare(db, LAST_RELOAD, &ignored) : NULL;

	if (row && sqlite3_step(row) == SQLITE_ROW) {
		const char *path = history_text(row, 0);

		if (!*path || are_different_files(path, config->path))
			log_warn("the switch has read %s, which it was started with; to use %s, "
				 "restart it",
				 *path ? path : "the built-in configuration", config->path);
	}
	sqlite3_finalize(row);
	sqlite3_close(db);
}

static int run_reload(const struct config *config, int argc, char **argv)
{
	int status;

	if (!take_no_arguments(argc, argv))
		return EXIT_USAGE;
	status = remote_change(config, &(struct command){ .type = COMMAND_RELOAD }, "reload");
	if (status == EXIT_SUCCESS && config->path)
		warn_of_another_file(config);
	return status;
}

const struct subcommand reload_subcommand = {
	.name = "reload",
	.arguments = "",
	.summary = "make the running switch read its configuration again",
	.help = "Ports that did not change keep forwarding. A file with a mistake, or a change\n"
		"that cannot be made, changes nothing. SIGHUP to \"cellgate run\" does the same.\n"
		"GSMP and SNMP addresses open afterwards: \"cellgate status\" says if one failed.\n"
		"\n"
		"Examples:\n"
		"  cellgate reload -c lab.conf\n",
	.need = NEED_WHOLE,
	.run = run_reload,
};
