/* Appends to the audit log. */
#pragma once

#include "change.h"
#include "store/batch.h"

/* The columns of the log table. */
enum log_column {
	LOG_ID,
	LOG_TIME,
	LOG_ACTOR,
	LOG_ACTION,
	LOG_COMMAND,
	LOG_RESULT,
	LOG_TRANSACTION,
	LOG_PARTITION,
	LOG_PORT,
	LOG_IN, /* port, VPI and VCI */
	LOG_OUT = LOG_IN + 3,
	LOG_BRANCH = LOG_OUT + 3,
	LOG_EFFECT,
	LOG_ORIGIN,
	LOG_CROSS_CONNECT,
	LOG_SERVICE,
	LOG_FLOW,
	LOG_CREATED_AT,
	LOG_CREATED_BY,
	LOG_CELLS,
	LOG_STATE,
	LOG_BEFORE,
	LOG_AFTER,
	LOG_DETAIL,
	LOG_CLOCK_TIME,
	LOG_COUNT,
	LOG_LAST_TIME,
	LOG_COLUMNS,
	LOG_SHORT_COLUMNS = LOG_FLOW, /* all that an added branch commonly needs */
};

struct audit_entry {
	struct value values[LOG_COLUMNS];
};

enum { REMEMBERED_WORDS = 256, REMEMBERED_REPEATS = 256 };

struct audit {
	struct sql *sql;
	struct batch short_rows, long_rows;
	bool knows_end; /* which is the next three */
	int64_t last_id;
	wall_time stored_time;		   /* that the database shows without a word in `mark` */
	wall_time time;			   /* of the newest row; it never goes back */
	struct time_text time_text, clock; /* that time, and the clock's if it is behind */

	struct actor actor; /* the latest */
	int64_t actor_word;
	struct word {
		int64_t id;
		char text[64];
	} words[REMEMBERED_WORDS];

	struct repeat {
		struct buf what;
		wall_time since;
		unsigned int rows;
		int64_t last_id;
	} repeats[REMEMBERED_REPEATS];
	struct buf scratch;
};

void audit_init(struct audit *audit, struct sql *sql);
void audit_free(struct audit *audit);

/* The first and the last thing in a transaction. */
void audit_begin(struct audit *audit);
void audit_end(struct audit *audit);

/* Drops what it remembers of a transaction that was rolled back. */
void audit_forget(struct audit *audit);

/* The time to record for something that happened when the clock said `clock`. */
wall_time audit_time(struct audit *audit, wall_time clock);

/* Fills in a change's circumstances. Add the rest, and append it before starting another. */
void audit_start(struct audit *audit, const struct change *change, struct audit_entry *entry);
void audit_set_label(struct audit_entry *entry, enum log_column first, struct label label);
void audit_append(struct audit *audit, struct audit_entry *entry);

/*
 * Records `count` of something that changes no row. Once it has had `max_rows` rows within a
 * minute, the last of them counts the rest of that minute's.
 */
void audit_count(struct audit *audit, const struct change *change, int64_t count,
		 unsigned int max_rows);

/* A change by the store itself, now. */
struct change audit_note(const char *action, const char *detail);
