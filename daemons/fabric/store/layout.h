/* Which table holds each type of row, and in what columns. */
#pragma once

#include "change.h"
#include "store/fields.h"

enum { ROW_TYPES = ROW_EVENT + 1, MAX_FIELDS = 16 };

struct layout {
	const char *table;
	const struct field *fields; /* of struct row */
	size_t n_keys;		    /* the first fields are the primary key */
};

/* Branches have none: they come by the million, and have their own code. */
extern const struct layout layouts[ROW_TYPES];

/* Of struct service. */
extern const struct field flow_field;
