/* The configuration file, read and checked. Every process reads the same one. */
#pragma once

#include <stdio.h>

#include "base/address.h"
#include "model/port.h"
#include "model/qos.h"
#include "textfile/textfile.h"

enum { CONFIG_MAX_BYTES = 64 << 20, RATE_OC3 = 353207 /* cells/s */ };

enum encapsulation { ENCAPSULATION_TCP, ENCAPSULATION_ETHERNET, ENCAPSULATION_ATM };
enum dialect_family { DIALECT_IPSILON, DIALECT_CPLANE };

struct listener_config {
	char name[MAX_NAME + 1];
	enum encapsulation encapsulation;
	struct address tcp;
	char ethernet[16];
	struct label atm;
	enum dialect_family dialect;
	struct network *allow; /* with none, a TCP listener is on loopback and takes anyone there */
	size_t n_allow;
	bool read_only;
	bool clear_for_new_controller; /* delete dynamic connections when another name follows */
	bool confined;		       /* to `partition` */
	uint8_t partition;
	uint8_t timer; /* of the adjacency protocol, in units of 100 ms */
};

struct port_config {
	uint32_t number;
	struct address local, remote;
	uint32_t rate; /* cells/s, or RATE_UNLIMITED */
	bool uni;
	uint8_t priorities;
	struct label_range labels;
	mono_time keepalive; /* between idle cells, or 0; three silent periods take the line down */
	bool offload;	     /* use UDP GRO and GSO where the kernel has them */
};

struct partition_config {
	uint8_t id; /* 1 or more */
	struct partition_range *ranges;
	size_t n_ranges;
	uint32_t max_connections; /* 0 for no limit */
	uint32_t max_rate;	  /* its guaranteed cells/s on each port, or 0 for no limit */
};

struct pvc_config {
	struct label in, out;
	bool one_way;
	struct service service; /* SERVICE_DEFAULT, SERVICE_ROOM or SERVICE_PROFILE */
	unsigned int line;
};

/* Text that is not set is NULL. With neither `agentx` nor `listen`, there is no SNMP. */
struct snmp_config {
	char *agentx; /* the master's socket: as given, or in the run folder under `listen` */
	struct address listen;
	char *community, *write_community;
	char *v3_user, *v3_auth_password, *v3_privacy_password;
	bool v3_write;
	struct address *trap_sinks;
	size_t n_trap_sinks;
	char *context;
	uint32_t ifindex_base;
};

/* Zero keeps everything. */
struct history_config {
	int64_t max_age; /* milliseconds */
	uint64_t max_bytes;
};

struct config {
	char *path;    /* absolute; NULL for the built-in switch */
	char *mistake; /* NULL, unless this is only what config_salvage() could read */
	uint64_t name;
	char *state_dir, *run_dir, *database; /* absolute */
	struct snmp_config snmp;
	struct history_config history;

	struct listener_config *listeners;
	size_t n_listeners;
	struct port_config *ports; /* by number */
	size_t n_ports;
	struct partition_config *partitions; /* by id */
	size_t n_partitions;
	struct profile *profiles;
	size_t n_profiles;
	struct pvc_config *pvcs;
	size_t n_pvcs;
};

/*
 * Reads a file, or with a NULL path gives the built-in four-port switch. Changes nothing on disk.
 * On a mistake, returns NULL with the file, line and cause.
 */
struct config *config_load(const char *path, struct error *error);

/* The same for text that has been read. `path` is absolute, and only says where the text lives. */
struct config *config_parse(struct textfile *file, const char *path, struct error *error);

/*
 * For finding a switch that runs on while its file has a mistake: config_load(), but a bad line is
 * passed over and nothing is checked. Apart from the folders, any setting may then be missing.
 */
struct config *config_salvage(const char *path, struct error *error);

/* The same for text that config_parse() has refused with `mistake`. NULL if it has no section. */
struct config *config_parse_remains(struct textfile *file, const char *path, const char *mistake);

void config_free(struct config *config);

/*
 * Writes the effective configuration, without secrets, in a form that config_load() accepts. Only
 * an snmpd off loopback needs its secrets put back first.
 */
void config_print(const struct config *config, FILE *out);

/* Makes the state folder, and the run folder that only its owner and group may enter. */
bool config_make_folders(const struct config *config, struct error *error);

/*
 * A daemon's whole command line: -c FILE, --help and --version. Starts the log and returns the
 * configuration, or exits with 0, 1 or 2.
 */
struct config *config_from_arguments(const char *program, const char *summary, int argc,
				     char **argv);

/* Whether two sockets of one protocol could not be bound to these at once. */
bool config_addresses_clash(const struct address *a, const struct address *b);

/* Each returns NULL if there is none. */
const struct port_config *config_port(const struct config *config, uint32_t number);
const struct partition_config *config_partition(const struct config *config, uint8_t id);
const struct profile *config_profile(const struct config *config, uint32_t id);
const struct profile *config_profile_named(const struct config *config, const char *name);
