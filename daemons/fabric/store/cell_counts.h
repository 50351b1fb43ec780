/* The live branches' cell counts, on their way to or from the saved_cells table. Zero is empty. */
#pragma once

#include "change.h"
#include "store/batch.h"

struct cell_counts {
	struct saved_cells *counts;
	size_t n_counts;
	size_t next; /* where the next search starts */
};

void cell_counts_add(struct cell_counts *counts, struct saved_cells count);
void cell_counts_clear(struct cell_counts *counts);

/* Makes the batch that cell_counts_save() needs. */
void cell_counts_batch(struct batch *batch, struct sql *sql);

/* Saves as many as it can by the deadline, and returns how many that left out. */
size_t cell_counts_save(struct cell_counts *counts, struct batch *batch, mono_time deadline);

void cell_counts_load(struct cell_counts *counts, struct sql *sql);

/* Among those loaded; 0 if there is none. */
uint64_t cell_counts_find(struct cell_counts *counts, uint64_t branch);
