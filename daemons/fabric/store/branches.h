/* Writes and loads branches. */
#pragma once

#include "store/audit.h"
#include "store/store.h"

struct branches {
	struct sql *sql;
	struct audit *audit;
	struct batch added;
	uint64_t last_deleted; /* the highest id, until the writer takes it */
	struct buf flow, before;
};

void branches_init(struct branches *branches, struct sql *sql, struct audit *audit);
void branches_free(struct branches *branches);

/* Adds, changes or deletes a branch, with its audit row. */
void branches_write(struct branches *branches, const struct change *change);

/* Before the commit. */
void branches_flush(struct branches *branches);

/* Visits them by input and then output, channels before paths. */
void branches_load(struct sql *sql, store_visitor *visit, void *context);
