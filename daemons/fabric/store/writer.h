/* Turns journals into rows, a transaction at a time. It has no thread of its own. */
#pragma once

#include "store/branches.h"
#include "store/rows.h"

struct writer {
	struct sql *sql;
	struct audit audit;
	struct rows rows;
	struct branches branches;
	uint64_t last_event; /* in this transaction, or 0 */
	struct buf before, after;
};

void writer_init(struct writer *writer, struct sql *sql);
void writer_free(struct writer *writer);

void writer_begin(struct writer *writer);
void writer_write(struct writer *writer, const struct buf *journal);

/* Marks the switch as running or not, and closes any session that is open. */
void writer_mark_running(struct writer *writer, bool running);

/* Stores all since writer_begin(), or none of it. */
bool writer_commit(struct writer *writer);
