/* cellgate import. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "import/import.h"
#include "subcommand.h"

static bool load(struct textfile *file, const char *path, struct error *error)
{
	const char *suffix = strrchr(path, '.');

	if (textfile_load(file, path, IMPORT_MAX_BYTES, error))
		return true;
	if (suffix && strcasecmp(suffix, ".gns3project") == 0)
		error_set(error,
			  "%s; a portable project is a ZIP archive: unpack it, and import its "
			  ".gns3 file",
			  error->text);
	return false;
}

static int run_import(UNUSED const struct config *config, int argc, char **argv)
{
	const char *node = NULL;
	const struct option_spec options[] = { { "--node", .text = &node } };
	struct textfile file;
	struct error error;
	bool good;

	if (take_arguments(argc, argv, options, ARRAY_SIZE(options), 1, 1) < 0)
		return EXIT_USAGE;
	good = load(&file, argv[1], &error) && import_convert(&file, node, stdout, stderr, &error);
	textfile_close(&file);
	return good ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand import_subcommand = {
	.name = "import",
	.arguments = "FILE [--node NAME]",
	.summary = "print a configuration made from a Dynamips or GNS3 switch",
	.help = "FILE is a Dynamips ATM switch file or a GNS3 project (.gns3), of up to 8 MiB.\n"
		"Ports without UDP addresses get some on loopback. Whatever cannot be carried\n"
		"over is named on standard error, and in comments.\n"
		"\n"
		"  --node NAME   which of a project's ATM switches to take (the first)\n"
		"\n"
		"Examples:\n"
		"  cellgate import atmsw.cfg > lab.conf\n"
		"  cellgate import lab.gns3 --node ATM2 > atm2.conf\n",
	.need = NEED_NONE,
	.run = run_import,
};
