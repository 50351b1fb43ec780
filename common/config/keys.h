/* The file's sections and keys, as data. Reading, defaults, suggestions and printing use these. */
#pragma once

#include "config/config.h"

enum {
	MAX_LISTENERS = 512,
	MAX_PROFILES = 1024,
	MAX_RANGES = 8192, /* `vc` and `vp` lines in all */
	MAX_LIST = 256,	   /* networks of one listener, or trap sinks */
	MAX_SECTION_KEYS = 16,
};

enum section_kind {
	SECTION_SWITCH,
	SECTION_GSMP,
	SECTION_SNMP,
	SECTION_HISTORY,
	SECTION_PORT,
	SECTION_PARTITION,
	SECTION_PROFILE,
	SECTION_CONNECTIONS,
	N_SECTION_KINDS,
};

struct reader;
struct key;

/* How one kind of value is read into a section's record, and printed from it as whole lines. */
struct value_type {
	bool (*parse)(struct reader *reader, const struct key *key, void *record, char *text);
	void (*print)(FILE *out, const struct key *key, const void *record);
	bool free_text; /* a # or ; within a word is part of the value */
};

/* A list of these ends with a NULL word. */
struct unit {
	const char *word;
	uint64_t value;
};

/* The ways to write a number besides its digits. */
struct scale {
	const struct unit *aliases; /* stand alone, as oc3 does */
	const struct unit *units;   /* follow a number; the largest comes first */
	uint64_t bare;		    /* the unit of a number without one; 0 refuses it */
	uint64_t stored;	    /* the unit of the field */
};

struct key {
	const char *name;
	const struct value_type *type;
	size_t offset, size;  /* of its field in the record */
	const char *fallback; /* the default, as a user would write it */
	uint64_t min, max;    /* of a number, or of a text's length */
	const struct scale *scale;
	const struct names *names;
	bool required, repeats, secret;
	bool private_snmpd; /* it sets up the snmpd that `cellgate run` starts */
};

struct section_type {
	const char *name;
	const struct key *keys; /* ends with a NULL name */
	size_t limit;		/* on how many a file may hold */
	bool named;
	uint32_t max_number; /* for a numbered section */
};

extern const struct section_type section_types[N_SECTION_KINDS];

/* In numbers.c, texts.c and labels.c. */
extern const struct value_type number_type, word_type, flag_type, confinement_type;
extern const struct value_type text_type, path_type, agentx_type, interface_type, mac_type,
	address_type, allow_type, trap_sink_type;
extern const struct value_type channel_type, labels_type, vc_type, vp_type, pvc_type;

/* In any letter case. NULL if the section has no such key. */
const struct key *key_find(enum section_kind kind, const char *name);

static inline void *key_field(const struct key *key, const void *record)
{
	return (char *)record + key->offset;
}

/* Prints "name = value" and a newline. */
void key_print(FILE *out, const struct key *key, const char *format, ...) PRINTF_LIKE(3);
