/* Another program's ATM switch, on its way to becoming a configuration. */
#pragma once

#include <stdio.h>

#include "model/bounds.h"
#include "model/label.h"
#include "textfile/textfile.h"

enum { IMPORT_MAX_BYTES = 8 << 20, IMPORT_MAX_HOST = 253 };

struct import_port {
	uint32_t number;
	char *name; /* its own, or its neighbour's, in the source; or NULL */
	unsigned int line;
	char host[IMPORT_MAX_HOST + 1]; /* the far end's; empty for loopback */
	uint16_t local, remote;		/* UDP ports, or 0 to have them picked */
};

/* One direction of a connection. */
struct import_branch {
	struct label in, out;
	unsigned int line; /* 0 in a GNS3 project, whose mappings are known by their labels */
	bool merged;	   /* another branch has the same output */
};

struct import {
	struct textfile *file;
	struct error *error;
	const char *source; /* what kind of file it is, in words */
	unsigned int place; /* among a project's switches, so that all can run at once */
	FILE *warnings;	    /* gets each note as it is made, unless NULL */
	struct buf notes;   /* the same, as comments */
	struct import_port ports[MAX_PORTS];
	size_t n_ports;
	struct import_branch *branches;
	size_t n_branches;
};

/*
 * Prints the configuration for a Dynamips switch file or a GNS3 project, or nothing on a mistake.
 * `node` picks a project's switch by name; NULL picks the first.
 */
bool import_convert(struct textfile *file, const char *node, FILE *out, FILE *warnings,
		    struct error *error);

/* Each fills in the import from its kind of file. */
bool dynamips_read(struct import *import);
bool gns3_read(struct import *import, const char *node);

/* Names something that cannot be carried over as it is. */
void import_note(struct import *import, const char *format, ...) PRINTF_LIKE(2);

/* The port with that number, which is added if need be. NULL and an error past the limit. */
struct import_port *import_port(struct import *import, uint32_t number);

/* Makes a label of a port, a VPI and a VCI. False, with a note, if Cellgate has no such label. */
bool import_label(struct import *import, const uint64_t parts[3], bool path, struct label *label);

void import_branch(struct import *import, struct label in, struct label out);

/* These two need the branches sorted by input. A branch may have no reverse, or be its own. */
const struct import_branch *import_reverse(const struct import *import,
					   const struct import_branch *branch);
void import_print(struct import *import, FILE *out);
