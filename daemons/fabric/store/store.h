/*
 * The store: the database's only writer. Its own thread commits journals in order, as many to a
 * transaction as are waiting, and retries for as long as it cannot. Once that thread runs, no
 * function here but store_close() waits for the disk.
 */
#pragma once

#include "change.h"
#include "config/config.h"

struct store;

/* The highest identifiers that were ever stored, whatever has been pruned since. */
struct store_marks {
	uint64_t last_branch; /* of those that are deleted */
	uint64_t last_event;
};

/* What a branch has sent in its life. */
struct saved_cells {
	uint64_t branch;
	uint64_t cells;
};

struct store_status {
	uint64_t committed; /* every journal up to this ticket is durable */
	size_t backlog;	    /* bytes of journal that are not */
	struct store_info info;
};

typedef void store_visitor(void *context, const struct row *row);

/* Takes a stored row and returns NULL, or names the column that makes the database corrupt. */
typedef const char *store_taker(void *context, const struct row *row);

/* Opens or creates the database. One that it cannot trust is refused, with advice, untouched. */
struct store *store_open(const struct config *config, struct error *error);

/* Hands over all stored state, in the order of enum row_type, and ports by number and partition. */
bool store_load(struct store *store, store_taker *take, void *context, struct store_marks *marks,
		struct error *error);

/* Starts the thread. It first closes the sessions that an earlier run left open. */
void store_start(struct store *store);

/*
 * Takes over a journal, leaving it empty, to be committed whole. Returns its ticket: 1, 2, 3...
 */
uint64_t store_submit(struct store *store, struct buf *journal);

/* Readable when a commit has ended or the store's health has changed, until store_poll(). */
int store_fd(const struct store *store);
void store_poll(struct store *store, struct store_status *status);

void store_set_retention(struct store *store, const struct history_config *history);

/* Takes over an array with every live branch that has sent cells, for store_close() to save. */
void store_save_cells(struct store *store, struct saved_cells *counts, size_t n_counts);

/* Commits what it can by the deadline, and closes. Returns the last ticket committed. */
uint64_t store_close(struct store *store, mono_time deadline);
