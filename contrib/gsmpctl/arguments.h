/*
 * The words of one command, from the command line or from a script. Like a cursor, the readers
 * note their first mistake and return zero, so a command reads all that it needs and checks once.
 */
#pragma once

#include "base/text.h"
#include "model/label.h"

enum option_id {
	/* For the whole run. */
	OPTION_TCP,
	OPTION_ETHERNET,
	OPTION_SWITCH,
	OPTION_ATM,
	OPTION_CHANNEL,
	OPTION_DIALECT,
	OPTION_PARTITION,
	OPTION_CLEAR,
	OPTION_NAME,
	OPTION_TIMEOUT,
	OPTION_JSON,
	OPTION_HELP,
	OPTION_VERSION,

	/* For one command. */
	OPTION_PRIORITY,
	OPTION_PROFILE,
	OPTION_SCHEDULER,
	OPTION_CLASS,
	OPTION_OUTPUT,
	OPTION_BIDIRECTIONAL,
	OPTION_MULTICAST,
	OPTION_MARK_CONGESTION,
	OPTION_DIRECTION,
	OPTION_WEIGHT,
	OPTION_SIZE,
	OPTION_THRESHOLD,
	OPTION_PACKET_DISCARD,
	OPTION_FRAME_SCHEDULING,
	OPTION_VC_MERGING,
	OPTION_WEIGHTED,
	OPTION_PCR,
	OPTION_CDVT,
	OPTION_SCR,
	OPTION_MBS,
	OPTION_CLP_SELECTIVE,
	OPTION_TAG,
	OPTION_POLICE,
	OPTION_SHAPE,
	OPTION_BURST,
	OPTION_EXCESS,
	OPTION_EXCESS_SCHEDULER,
	OPTION_SELECTIVE_DISCARD,
	OPTION_ALL_BRANCHES,
	OPTION_COUNT,
	OPTION_SESSION,
	OPTION_NO_ACK,
	N_OPTIONS,
};

typedef uint64_t option_set;

#define OPTION(name) ((option_set)1 << OPTION_##name)
#define GLOBAL_OPTIONS (OPTION(PRIORITY) - 1)

struct option_info {
	const char *name;
	const char *value; /* as the help shows it; NULL for a flag */
	const char *help;
	uint32_t min, max; /* of a number; a value with no maximum is text */
};

extern const struct option_info option_table[N_OPTIONS];

struct arguments {
	char **operands; /* those not yet read */
	size_t left;
	option_set given;
	uint64_t numbers[N_OPTIONS];
	const char *texts[N_OPTIONS];
	bool names_path; /* a label that has been read was a path's */

	struct error *error;
	bool failed;
};

/* Sorts argv[1] onwards into options and operands, in place. Later mistakes go to `error` too. */
bool arguments_parse(struct arguments *arguments, int argc, char **argv, struct error *error);

/* Notes a mistake, unless one came before it. */
void arguments_fail(struct arguments *arguments, const char *format, ...) PRINTF_LIKE(2);

/* These take the next operand. `what` names it for a message, as in "a port". */
const char *operand_text(struct arguments *arguments, const char *what);
uint32_t operand_number(struct arguments *arguments, const char *what, uint32_t min, uint32_t max);
uint32_t operand_port(struct arguments *arguments);
struct label operand_label(struct arguments *arguments, const char *what);

/* The value of a word that must be one of `names`. */
unsigned int arguments_keyword(struct arguments *arguments, const char *word, const char *what,
			       const struct names *names);

static inline bool option_given(const struct arguments *arguments, enum option_id id)
{
	return arguments->given >> id & 1;
}

static inline uint32_t option_number(const struct arguments *arguments, enum option_id id,
				     uint32_t otherwise)
{
	return option_given(arguments, id) ? (uint32_t)arguments->numbers[id] : otherwise;
}

/* The name of the first option in a set that is not empty. */
const char *option_name(option_set set);

/* It is a mistake to give more than one of the set. */
void options_exclude(struct arguments *arguments, option_set set);

/* It is a mistake to give any of `set` without `needed`. */
void options_need(struct arguments *arguments, option_set set, enum option_id needed);
