/* A configuration while it is read and checked, with the line that each thing came from. */
#pragma once

#include "config/keys.h"
#include "textfile/textfile.h"

struct section {
	enum section_kind kind;
	uint32_t number;
	char name[MAX_NAME + 1];
	char title[MAX_NAME + 16]; /* as in "port 1" */
	unsigned int line;
	unsigned int key_lines[MAX_SECTION_KEYS]; /* 0 for a key that was not given */
	union {
		struct listener_config listener;
		struct port_config port;
		struct partition_config partition;
		struct profile profile;
	};
};

/* A `vc` or `vp` line. */
struct range_line {
	struct partition_range range;
	uint8_t partition;
	unsigned int line;
};

/* A pvc may name a profile that the file defines further down. */
struct profile_use {
	size_t pvc;
	char *name;
};

struct reader {
	struct textfile *file;
	struct config *config;
	struct error *error;
	const char *folder; /* where relative paths start */
	bool forgiving;	    /* pass over bad lines */

	struct section *sections[N_SECTION_KINDS];
	size_t n_sections[N_SECTION_KINDS];
	struct section *current;
	struct range_line *ranges;
	size_t n_ranges;
	struct profile_use *profile_uses;
	size_t n_profile_uses;
};

/* Reads every line into `config`, which is left fit for config_free() even after a mistake. */
bool reader_read(struct reader *reader);
void reader_free(struct reader *reader);

/* Sets the error, blaming a line. Returns false. */
bool reader_fail(struct reader *reader, unsigned int line, const char *format, ...) PRINTF_LIKE(3);

/* The line that gave a key, or 0. */
unsigned int section_line(const struct section *section, const char *key);

/* What no single line shows: the settings against each other, and then the labels. */
bool check_settings(struct reader *reader);
bool check_labels(struct reader *reader);
