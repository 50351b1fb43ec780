#include "config/config.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "config/folders.h"
#include "config/reader.h"

static const char built_in[] = "[gsmp main]\n tcp = 127.0.0.1:6068\n"
			       "[snmp]\n listen = 127.0.0.1:1161\n"
			       "[port 1]\n local = 127.0.0.1:10001\n remote = 127.0.0.1:20001\n"
			       "[port 2]\n local = 127.0.0.1:10002\n remote = 127.0.0.1:20002\n"
			       "[port 3]\n local = 127.0.0.1:10003\n remote = 127.0.0.1:20003\n"
			       "[port 4]\n local = 127.0.0.1:10004\n remote = 127.0.0.1:20004\n";

static bool check(struct reader *reader)
{
	struct snmp_config *snmp = &reader->config->snmp;

	if (!check_settings(reader) || !check_labels(reader))
		return false;
	if (address_is_set(&snmp->listen) && address_is_loopback(&snmp->listen) &&
	    !snmp->community && !snmp->v3_user)
		snmp->community = xstrdup("public");
	return true;
}

static struct config *parse(struct textfile *file, const char *path, bool forgiving,
			    struct error *error)
{
	struct config *config = xcalloc(1, sizeof(*config));
	const char *slash = path ? strrchr(path, '/') : NULL;
	char *folder = slash ? xasprintf("%.*s", (int)(slash - path), path) : NULL;
	struct reader reader = { .file = file,
				 .config = config,
				 .error = error,
				 .folder = folder,
				 .forgiving = forgiving };
	struct error raw;

	config->path = path ? xstrdup(path) : NULL;
	if (!reader_read(&reader) || !(forgiving || check(&reader)) ||
	    !folders_complete(config, error)) {
		config_free(config);
		config = NULL;
		raw = *error;
		text_escape(error->text, sizeof(error->text), raw.text);
	}
	reader_free(&reader);
	free(folder);
	return config;
}

struct config *config_parse(struct textfile *file, const char *path, struct error *error)
{
	return parse(file, path, false, error);
}

struct config *config_parse_remains(struct textfile *file, const char *path, const char *mistake)
{
	struct config *config;
	struct error ignored;

	textfile_rewind(file);
	config = parse(file, path, true, &ignored);
	if (config)
		config->mistake = xstrdup(mistake);
	return config;
}

static struct config *load(const char *path, bool forgiving, struct error *error)
{
	char *absolute = path ? folders_absolute(path) : NULL;
	struct config *config = NULL;
	struct textfile file;

	if (path ? textfile_load(&file, path, CONFIG_MAX_BYTES, error)
		 : textfile_load_bytes(&file, "built-in", built_in, strlen(built_in), error)) {
		config = config_parse(&file, absolute, error);
		if (!config && forgiving)
			config = config_parse_remains(&file, absolute, error->text);
	}
	textfile_close(&file);
	free(absolute);
	return config;
}

struct config *config_load(const char *path, struct error *error)
{
	return load(path, false, error);
}

struct config *config_salvage(const char *path, struct error *error)
{
	return load(path, true, error);
}

static void free_snmp(struct snmp_config *snmp)
{
	free(snmp->agentx);
	free(snmp->community);
	free(snmp->write_community);
	free(snmp->v3_user);
	free(snmp->v3_auth_password);
	free(snmp->v3_privacy_password);
	free(snmp->trap_sinks);
	free(snmp->context);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->n_listeners; i++)
		free(config->listeners[i].allow);
	for (size_t i = 0; i < config->n_partitions; i++)
		free(config->partitions[i].ranges);
	free_snmp(&config->snmp);
	free(config->listeners);
	free(config->ports);
	free(config->partitions);
	free(config->profiles);
	free(config->pvcs);
	free(config->path);
	free(config->mistake);
	free(config->state_dir);
	free(config->run_dir);
	free(config->database);
	free(config);
}

static int compare_port(const void *key, const void *member)
{
	uint32_t number = *(const uint32_t *)key;
	const struct port_config *port = member;

	return (number > port->number) - (number < port->number);
}

const struct port_config *config_port(const struct config *config, uint32_t number)
{
	if (!config->n_ports)
		return NULL;
	return bsearch(&number, config->ports, config->n_ports, sizeof(*config->ports),
		       compare_port);
}

const struct partition_config *config_partition(const struct config *config, uint8_t id)
{
	for (size_t i = 0; i < config->n_partitions; i++)
		if (config->partitions[i].id == id)
			return &config->partitions[i];
	return NULL;
}

const struct profile *config_profile(const struct config *config, uint32_t id)
{
	for (size_t i = 0; i < config->n_profiles; i++)
		if (config->profiles[i].id == id)
			return &config->profiles[i];
	return NULL;
}

const struct profile *config_profile_named(const struct config *config, const char *name)
{
	for (size_t i = 0; i < config->n_profiles; i++)
		if (strcasecmp(config->profiles[i].name, name) == 0)
			return &config->profiles[i];
	return NULL;
}
