/* Moves the members of a structure to and from columns, by a table that describes them. */
#pragma once

#include "base/buf.h"
#include "store/sql.h"

enum field_type {
	FIELD_NUMBER, /* unsigned */
	FIELD_FLAG,
	FIELD_WORD, /* an enumeration */
	FIELD_TEXT,
	FIELD_LABEL,
	FIELD_MAC,	 /* written, never read */
	FIELD_RANGE_VPI, /* of a whole struct range_state: its VPI, or -1 if it is about VPIs */
	FIELD_GROUP,	 /* numbers, flags, words and groups, as JSON without the zeros */
};

/* A list of these ends with one that has no name. */
struct field {
	const char *name;
	enum field_type type;
	size_t offset, size;
	const struct names *words;
	const struct field *members;
};

/* The `offset` and `size` of a member. */
#define MEMBER(type, member) \
	.offset = offsetof(struct type, member), .size = sizeof(((struct type *)0)->member)

/* The value may point into the structure or into `scratch`. */
struct value field_get(const struct field *field, const void *structure, struct buf *scratch);

/* Reads a column into a zeroed structure. False if the member cannot hold it. */
bool field_set(const struct field *field, void *structure, sqlite3_stmt *row, int column);

/* The same, from a group's JSON. */
bool field_set_group(const struct field *field, void *structure, const char *text);
