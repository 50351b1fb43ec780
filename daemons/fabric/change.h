/*
 * Changes: what happened, with the stored values before and after. The same record is applied to
 * the tables, reversed to undo, and written by the store as state rows and an audit row.
 */
#pragma once

#include "bus/wire.h"
#include "model/command.h"

/* State comes in the order that it loads: each kind may refer to those before it. */
enum row_type {
	ROW_NONE,
	ROW_PORT,
	ROW_RANGE,
	ROW_ROOM,
	ROW_CLASS,
	ROW_DESCRIPTOR,
	ROW_LINK,
	ROW_CROSS_CONNECT,
	ROW_BRANCH,
	ROW_SETTING,

	/* History, which the fabric writes and never loads. */
	ROW_SESSION,
	ROW_EVENT,
};

struct row {
	enum row_type type;
	union {
		struct port_state port;
		struct range_state range;
		struct room_state room;
		struct class_state class;
		struct descriptor_state descriptor;
		struct link_state link;
		struct cross_connect_state cross_connect;
		struct branch_state branch;
		struct setting_state setting;
		struct session_info session;
		struct port_event event;
	};
};

/*
 * With only `after`, a row is made; with only `before`, removed; with both, changed, and its key is
 * the same in each. With neither, this is a refusal or a note such as "start".
 *
 * A session comes as `after` when it opens, and as both when it closes.
 */
struct change {
	const char *action; /* the audit's verb; "" for a row that is stored without an audit row */
	const char *command; /* the verb of the command that caused it, or "" */
	const char *detail;  /* more words, or "" */
	enum reason reason;
	wall_time time; /* by the clock as it stood, which may have stepped back */
	struct actor actor;
	bool has_transaction;
	uint32_t transaction;
	uint8_t partition;
	uint32_t port;	      /* the one concerned, or 0 */
	struct label in, out; /* those concerned, each with port 0 if there is none */
	const struct row *before, *after;
};

/* Holds the rows that a change read from a journal points to. */
struct change_storage {
	struct row before, after;
};

/* A journal is a run of encoded changes. */
void journal_append(struct buf *journal, const struct change *change);

/* Reads the next change, whose text points into the journal. False at the end. */
bool journal_next(struct wire *journal, struct change *change, struct change_storage *storage);

/* Whether the store would hold the same values for both. */
bool row_equal(const struct row *a, const struct row *b);
