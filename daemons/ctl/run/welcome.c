#include "run/welcome.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "run/programs.h"

static struct address_text listener_text(const struct listener_config *listener)
{
	struct address_text out;

	if (listener->encapsulation == ENCAPSULATION_TCP)
		return address_format(&listener->tcp);
	text_copy(out.text, sizeof(out.text),
		  *listener->ethernet ? listener->ethernet : label_format(listener->atm).text);
	return out;
}

static void print_ready(const struct config *config)
{
	printf("ready: %zu port%s", config->n_ports, config->n_ports == 1 ? "" : "s");
	for (size_t i = 0; i < config->n_listeners; i++)
		printf("%s %s", i ? " and" : ", GSMP on",
		       listener_text(&config->listeners[i]).text);
	if (address_is_set(&config->snmp.listen))
		printf(", SNMP on %s", address_format(&config->snmp.listen).text);
	else if (config->snmp.agentx)
		printf(", SNMP through AgentX");
	putchar('\n');
}

/* Prints a line in which the word is quoted for a shell, if it needs to be. */
static void print_command(const char *before, const char *word, const char *after)
{
	static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
				    "0123456789/._-+";
	const char *quote = word[strspn(word, plain)] ? "'" : "";

	printf("  %s%s", before, quote);
	for (; *word; word++)
		printf(*word == '\'' ? "'\\'%c" : "%c", *word);
	printf("%s%s\n", quote, after);
}

static bool is_on_path(const char *programs)
{
	char *found = programs_find("cellgate", getenv("PATH"));
	char *real = found ? realpath(found, NULL) : NULL;
	char *ours = xasprintf("%s/cellgate", programs);
	bool same = real && strcmp(real, ours) == 0;

	free(ours);
	free(real);
	free(found);
	return same;
}

/* The folder of the module that gives our objects names, as built or as installed; or NULL. */
static char *find_names(const char *programs)
{
	static const char *const places[] = { "../mibs", "../share/cellgate/mibs" };
	char *folder = NULL;

	for (size_t i = 0; !folder && i < ARRAY_SIZE(places); i++) {
		char *path = xasprintf("%s/%s", programs, places[i]);

		folder = realpath(path, NULL);
		free(path);
	}
	return folder;
}

static void print_walk(const struct config *config, const char *programs)
{
	char *names = find_names(programs);
	char *walk = xasprintf("snmpwalk -v2c -c %s %s ", config->snmp.community,
			       address_format(&config->snmp.listen).text);
	char *named = xasprintf("%s-Os -m ALL -M ", walk);

	if (names)
		print_command(named, names, " atmVcCrossConnectTable");
	else
		print_command(walk, ".1.3.6.1.2.1.37.1.11", "");
	free(named);
	free(walk);
	free(names);
}

/* They can be run again and again, and their labels are not those of the manual's examples. */
static void print_suggestions(const struct config *config, const char *programs)
{
	puts("\nTry these in another terminal. Ctrl-C here stops the switch.\n");
	if (!is_on_path(programs))
		print_command("export PATH=", programs, ":\"$PATH\"");
	puts("  gsmpctl add-branch 1/0/42 2/0/43\n"
	     "  cellhost send 1/0/42 --count 10\n"
	     "  cellgate show connections\n"
	     "  cellgate trace 1/0/42");
	print_walk(config, programs);
	print_command("sqlite3 -readonly ", config->database,
		      " 'SELECT time, actor, action, result FROM audit'");
	puts("  cellgate status\n");
}

void welcome(const struct config *config, const char *programs)
{
	print_ready(config);
	if (!config->path)
		print_suggestions(config, programs);
	fflush(stdout);
}
