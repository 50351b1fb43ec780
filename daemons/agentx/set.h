/* A SET: its variables become one batch of commands, which applies whole or not at all. */
#pragma once

#include "model/command.h"
#include "table.h"

struct assignment {
	int position; /* in the request, from 1 */
	const struct table *table;
	const struct column *column;
	struct key key;
	struct value value;
};

/* All that a SET assigns in one row. */
struct edit {
	struct key key;
	const struct assignment *assignments;
	size_t count;
	int position; /* of the variable that a refusal is laid on */
};

/* The variables of a SET act at once, so its commands run in the order that lets them all work. */
enum stage {
	STAGE_DISCONNECT,
	STAGE_DELETE_LINK,
	STAGE_SET_DESCRIPTOR,
	STAGE_SET_LINK,
	STAGE_DELETE_DESCRIPTOR,
	STAGE_PORT,
	STAGE_CONNECT,
};

struct verdict {
	enum set_error error;
	int position;
};

/* For a table's `write`: */

void batch_add(struct batch *batch, enum stage stage, int position, struct command command);

/* The value given to a column, or NULL. */
const struct value *edit_value(const struct edit *edit, uint32_t column);

/* The same for the row with the same key in another table. */
const struct value *edit_value_in(const struct edit *edit, const struct table *table,
				  uint32_t column);

/* Lays the error on the variable of that column, which must have been given. */
enum set_error edit_refuse(struct edit *edit, uint32_t column, enum set_error error);

/* Stores each value in its column's FIELD. */
void edit_store(const struct edit *edit, void *row);

/* Follows RFC 2579's RowStatus for a row whose every column has a default. */
enum set_error edit_row_status(struct edit *edit, uint32_t column, bool exists, bool *active,
			       bool *destroy);

/* For the master, in this order: */

void set_begin(void);

/* The value must be of the column's type. */
enum set_error set_add(int position, const struct table *table, const struct column *column,
		       const struct object_id *id, const struct value *value);

/* Has the fabric judge the batch without applying it. */
struct verdict set_test(void);
struct verdict set_commit(void);

/* Fails if the batch may have been applied: what is durable and audited is not taken back. */
struct verdict set_undo(void);
