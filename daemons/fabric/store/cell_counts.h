/* The saved_cells table: what the live branches had sent at the last clean stop. */
#pragma once

#include "store/sql.h"
#include "store/store.h"

/* Zero is empty. */
struct cell_counts {
	struct saved_cells *counts;
	size_t n_counts;
	size_t next; /* where the next search starts */
};

/* Replaces the table's contents, having sorted the counts. */
void cell_counts_save(struct cell_counts *counts, struct sql *sql);

void cell_counts_load(struct cell_counts *counts, struct sql *sql);

/* Among those loaded; 0 if there is none. */
uint64_t cell_counts_find(struct cell_counts *counts, uint64_t branch);
