#include "help.h"

#include <stdio.h>

enum { FIRST_COLUMN = 32 };

static void print_entry(const char *name, const char *value, const char *explanation)
{
	int used = printf("  %s %s", name, value ? value : "");

	printf("%*s%s\n", MAX(FIRST_COLUMN - used, 2), "", explanation);
}

static void print_options(option_set set)
{
	printf("\nOptions:\n");
	for (size_t i = 0; i < N_OPTIONS; i++)
		if (set >> i & 1)
			print_entry(option_table[i].name, option_table[i].value,
				    option_table[i].help);
}

void help_overview(void)
{
	printf("Usage: gsmpctl [OPTION]... COMMAND [ARGUMENT]...\n"
	       "Controls a GSMP switch. A label is PORT/VPI/VCI, or PORT/VPI for a "
	       "path.\n");
	for (const struct verb *verb = verbs; verb < verbs + n_verbs; verb++) {
		if (verb->heading)
			printf("\n%s:\n", verb->heading);
		print_entry(verb->name, verb->operands, verb->summary);
	}
	print_options(GLOBAL_OPTIONS);
	printf("\nExamples:\n"
	       "  gsmpctl ports\n"
	       "  gsmpctl add-branch 1/0/100 2/0/200 --bidirectional\n"
	       "  gsmpctl --dialect cplane --partition 1 connections 1 --json\n"
	       "\n\"gsmpctl help COMMAND\" gives a command's options and an example.\n"
	       "Exit status: 0 done, 1 failed, 2 bad usage.\n");
}

void help_verb(const struct verb *verb)
{
	printf("Usage: gsmpctl %s%s%s [OPTION]...\n  %s\n", verb->name, *verb->operands ? " " : "",
	       verb->operands, verb->summary);
	if (verb->options)
		print_options(verb->options);
	printf("\nExample:\n  gsmpctl %s %s\n", verb->name, verb->example);
}
