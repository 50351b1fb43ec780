/* The effective configuration, in the file's own syntax. */
#include <stdarg.h>

#include "config/keys.h"

void key_print(FILE *out, const struct key *key, const char *format, ...)
{
	va_list args;

	fprintf(out, "%s = ", key->name);
	va_start(args, format);
	vfprintf(out, format, args);
	va_end(args);
	fputc('\n', out);
}

static void print_section(FILE *out, enum section_kind kind, const void *record, const char *name,
			  uint32_t number)
{
	fprintf(out, "%s[%s", kind == SECTION_SWITCH ? "" : "\n", section_types[kind].name);
	if (name)
		fprintf(out, " %s", name);
	if (number)
		fprintf(out, " %u", number);
	fputs("]\n", out);
	for (const struct key *key = section_types[kind].keys; key->name; key++)
		key->type->print(out, key, record);
}

void config_print(const struct config *config, FILE *out)
{
	print_section(out, SECTION_SWITCH, config, NULL, 0);
	for (size_t i = 0; i < config->n_listeners; i++)
		print_section(out, SECTION_GSMP, &config->listeners[i], config->listeners[i].name,
			      0);
	if (config->snmp.agentx)
		print_section(out, SECTION_SNMP, config, NULL, 0);
	print_section(out, SECTION_HISTORY, config, NULL, 0);
	for (size_t i = 0; i < config->n_ports; i++)
		print_section(out, SECTION_PORT, &config->ports[i], NULL, config->ports[i].number);
	for (size_t i = 0; i < config->n_partitions; i++)
		print_section(out, SECTION_PARTITION, &config->partitions[i], NULL,
			      config->partitions[i].id);
	for (size_t i = 0; i < config->n_profiles; i++)
		print_section(out, SECTION_PROFILE, &config->profiles[i], config->profiles[i].name,
			      0);
	if (config->n_pvcs)
		print_section(out, SECTION_CONNECTIONS, config, NULL, 0);
}
