/*
 * A transaction: the commands of one request, or one thing that the fabric does by itself. All
 * stored state changes through it, so whatever is applied is journaled and can be undone.
 */
#pragma once

#include "change.h"
#include "fabric.h"
#include "model/result.h"

struct transaction {
	struct fabric *fabric;
	const struct requester *requester;
	const struct command *command; /* being run, or NULL */
	mono_time now;
	wall_time time;

	struct result result; /* of that command; its reason is what the command returns */
	char detail[512];
	struct buf *reply; /* NULL if nobody is waiting for one */
	size_t n_records;

	struct buf journal;
	struct buf notices; /* struct notice, to publish once the journal is durable */
	struct buf removed; /* the counters of deleted branches, in case they come back */
	bool reversible;    /* deletions may be undone */
};

struct savepoint {
	size_t journal, notices;
};

/*
 * Runs one command. It may refuse after it has applied changes, which are then undone. The port and
 * the session number of a command that has a port are checked before it is called.
 */
typedef enum reason command_handler(struct transaction *transaction, const struct command *command);

/* With no requester, the fabric acts by itself. */
void transaction_begin(struct transaction *transaction, struct fabric *fabric,
		       const struct requester *requester);

/* Hands the journal to the store. Returns the ticket after which all so far is durable. */
uint64_t transaction_end(struct transaction *transaction);

/*
 * Makes, changes or removes a row in the tables, and journals that under the audit verb `action`.
 * Does nothing if the rows are equal. It cannot fail, so check first.
 */
void transaction_apply(struct transaction *transaction, const char *action,
		       const struct row *before, const struct row *after);

/* Journals a change without touching the tables. Its time and its author are filled in. */
void transaction_record(struct transaction *transaction, struct change *change);

struct savepoint transaction_mark(const struct transaction *transaction);
void transaction_undo(struct transaction *transaction, struct savepoint savepoint);

/* Adds a record to the command's result. */
void transaction_answer(struct transaction *transaction, const struct record *record);

/* Returns the reason, having noted more about it for the requester and the audit. */
enum reason transaction_refuse(struct transaction *transaction, enum reason reason,
			       const char *format, ...) PRINTF_LIKE(3);

/* Only a controller is confined to its partition. */
static inline bool transaction_is_gsmp(const struct transaction *transaction)
{
	return transaction->requester->actor.origin == ORIGIN_GSMP;
}

static inline bool transaction_sees(const struct transaction *transaction, uint8_t partition)
{
	return !transaction_is_gsmp(transaction) || transaction->requester->partition == partition;
}

/* The requester's partition's share of a port, or NULL. */
struct share *transaction_share(const struct transaction *transaction, uint32_t port);

/* Makes the tables match a row that is loaded, applied or undone. */
void row_install(struct fabric *fabric, const struct row *before, const struct row *after);
