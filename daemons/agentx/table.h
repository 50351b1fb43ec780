/*
 * MIB tables as data, and the one engine that answers GET and GETNEXT from them. It asks a table
 * only for its first row at or after a key, so no answer costs more as the table grows.
 */
#pragma once

#include "syntax.h"

enum { MAX_ARCS = 32, MAX_KEY = 12 };

/* An OID. No instance is as long as MAX_ARCS, so a longer OID keeps its place when cut there. */
struct object_id {
	uint32_t arcs[MAX_ARCS];
	size_t length;
};

#define OID(...)                                                           \
	{                                                                  \
		{ __VA_ARGS__ }, ARRAY_SIZE(((uint32_t[]){ __VA_ARGS__ })) \
	}

/* A row's index, an element for each arc, with a port's number in place of its ifIndex. */
struct key {
	uint32_t at[MAX_KEY];
};

/* The first row at or after *key, which is updated, or NULL. It lasts until the next seek. */
typedef const void *seek_function(struct key *key);

/* An object of an INDEX clause. It is a column of this table if it has a number. */
struct index {
	uint32_t number;
	const char *name;
	const struct syntax *syntax;
};

/* Its value comes from `read`, or else from a FIELD of the row plus `constant`. */
struct column {
	uint32_t number;
	const char *name;
	const struct syntax *syntax;
	size_t offset, size;
	uint32_t constant;
	bool (*read)(const void *row, struct value *value); /* false if this row has no instance */
	seek_function *seek; /* in place of the table's, where this column has rows of its own */
	bool writable;
};

#define FIELD(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)

struct edit;
struct batch;

/* One without an index is a group of scalars. Both lists end with an element that has no name. */
struct table {
	const char *name; /* without "Table" or "Entry" */
	struct object_id entry;
	const struct index *index;
	const struct column *columns;
	seek_function *seek;
	enum set_error (*write)(struct edit *edit, struct batch *batch); /* see set.h */
	bool shared; /* with the master, whose own interfaces have rows here too */
};

enum lookup { FOUND, NO_SUCH_OBJECT, NO_SUCH_INSTANCE };

enum lookup table_get(const struct table *table, const struct object_id *id, struct value *value);

/*
 * Moves *id to the table's next instance under `root`, or leaves it on one if `inclusive`. False,
 * with *id spoiled, after the last.
 */
bool table_next(const struct table *table, const struct object_id *root, struct object_id *id,
		bool inclusive, struct value *value);

/* The column that an OID lies in, or NULL. */
const struct column *table_column_at(const struct table *table, const struct object_id *id);
const struct column *table_column_named(const struct table *table, const char *name);

/* False if no row could ever have the index of this instance. */
bool table_key_at(const struct table *table, const struct object_id *id, struct key *key);
struct object_id table_instance(const struct table *table, const struct column *column,
				const struct key *key);

bool column_read(const struct column *column, const void *row, struct value *value);

/* Sets the column's FIELD, if it has one, to a number. */
void column_store(const struct column *column, void *row, const struct value *value);

/* The row with exactly this key, or NULL. */
const void *seek_exactly(seek_function *seek, struct key key);

/* Seeks in a short array, in any order. Of rows with one key, it gives the last. */
const void *seek_among(struct key *key, const void *rows, size_t count, size_t size,
		       struct key (*key_of)(const void *row));

/* The one row of a group of scalars. */
const void *seek_scalars(struct key *key, const void *row);

int key_compare(const struct key *a, const struct key *b);
bool object_id_starts_with(const struct object_id *id, const struct object_id *prefix);
int object_id_compare(const struct object_id *a, const struct object_id *b);
