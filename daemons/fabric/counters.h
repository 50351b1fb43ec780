/* The counters of connections and branches, gathered from where the cell path keeps them. */
#pragma once

#include "table.h"

void connection_inspect(struct fabric *fabric, const struct connection *connection,
			struct connection_info *info);
void branch_inspect(const struct fabric *fabric, const struct branch *branch,
		    struct branch_info *info);

/* What deleting a branch would lose, so that an undone deletion lowers no counter. */
struct saved_counters {
	struct traffic output, earlier;
	uint64_t departed;
	struct traffic input; /* if the connection ends with it */
};

void counters_save(const struct branch *branch, struct saved_counters *saved);
void counters_restore(struct branch *branch, const struct saved_counters *saved);
