#include "table.h"

#include <string.h>

/* What each arc of a table's index can be: from `base` to `base + max`. */
struct shape {
	size_t length;
	uint32_t base[MAX_KEY], max[MAX_KEY];
};

static struct shape shape_of(const struct table *table)
{
	struct shape shape = { .length = table->index ? 0 : 1 };

	for (const struct index *index = table->index; index && index->name; index++) {
		const struct syntax *syntax = index->syntax;
		bool packed = syntax->form == FORM_PACKED;

		for (size_t arcs = packed ? syntax->max : 1; arcs; arcs--, shape.length++) {
			shape.base[shape.length] =
				syntax->form == FORM_IF_INDEX ? if_index_of(0) : 0;
			shape.max[shape.length] = packed ? UINT8_MAX : syntax->max;
		}
	}
	return shape;
}

/* Moves to the first key that differs in its first `length` elements. False if there is none. */
static bool key_advance(const struct shape *shape, struct key *key, size_t length)
{
	while (length--) {
		if (key->at[length] < shape->max[length]) {
			key->at[length]++;
			return true;
		}
		key->at[length] = 0;
	}
	return false;
}

/* The first key after an index that may be partial, too long or out of range. */
static bool key_after(const struct shape *shape, const uint32_t *arcs, size_t length,
		      bool inclusive, struct key *key)
{
	for (size_t i = 0; i < shape->length; i++) {
		if (i == length || arcs[i] < shape->base[i])
			return true;
		if (arcs[i] - shape->base[i] > shape->max[i])
			return key_advance(shape, key, i);
		key->at[i] = arcs[i] - shape->base[i];
	}
	return (inclusive && length == shape->length) || key_advance(shape, key, shape->length);
}

static int compare_arcs(const uint32_t *a, const uint32_t *b, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (a[i] != b[i])
			return a[i] < b[i] ? -1 : 1;
	return 0;
}

int key_compare(const struct key *a, const struct key *b)
{
	return compare_arcs(a->at, b->at, MAX_KEY);
}

int object_id_compare(const struct object_id *a, const struct object_id *b)
{
	int order = compare_arcs(a->arcs, b->arcs, MIN(a->length, b->length));

	return order ? order : (a->length > b->length) - (a->length < b->length);
}

bool object_id_starts_with(const struct object_id *id, const struct object_id *prefix)
{
	return id->length >= prefix->length &&
	       !compare_arcs(id->arcs, prefix->arcs, prefix->length);
}

const struct column *table_column_at(const struct table *table, const struct object_id *id)
{
	if (id->length == table->entry.length || !object_id_starts_with(id, &table->entry))
		return NULL;
	for (const struct column *column = table->columns; column->name; column++)
		if (column->number == id->arcs[table->entry.length])
			return column;
	return NULL;
}

const struct column *table_column_named(const struct table *table, const char *name)
{
	for (const struct column *column = table->columns; column->name; column++)
		if (!strcmp(column->name, name))
			return column;
	return NULL;
}

bool table_key_at(const struct table *table, const struct object_id *id, struct key *key)
{
	const uint32_t *arcs = id->arcs + table->entry.length + 1;
	struct shape shape = shape_of(table);

	*key = (struct key){ 0 };
	if (id->length != table->entry.length + 1 + shape.length)
		return false;
	for (size_t i = 0; i < shape.length; i++) {
		if (arcs[i] < shape.base[i] || arcs[i] - shape.base[i] > shape.max[i])
			return false;
		key->at[i] = arcs[i] - shape.base[i];
	}
	return true;
}

struct object_id table_instance(const struct table *table, const struct column *column,
				const struct key *key)
{
	struct object_id id = table->entry;
	struct shape shape = shape_of(table);

	id.arcs[id.length++] = column->number;
	for (size_t i = 0; i < shape.length; i++)
		id.arcs[id.length++] = shape.base[i] + key->at[i];
	return id;
}

static uint64_t load_field(const void *field, size_t size)
{
	switch (size) {
	case sizeof(uint8_t):
		return *(const uint8_t *)field;
	case sizeof(uint16_t):
		return *(const uint16_t *)field;
	case sizeof(uint32_t):
		return *(const uint32_t *)field;
	case sizeof(uint64_t):
		return *(const uint64_t *)field;
	default:
		return 0;
	}
}

bool column_read(const struct column *column, const void *row, struct value *value)
{
	const char *field = (const char *)row + column->offset;

	value->syntax = column->syntax;
	value->number = value->size = 0;
	if (column->read)
		return column->read(row, value);
	if (column->syntax->form == FORM_TEXT)
		return value_text(value, "%.*s", (int)column->size, field);
	return value_number(value, load_field(field, column->size) + column->constant);
}

void column_store(const struct column *column, void *row, const struct value *value)
{
	void *field = (char *)row + column->offset;

	if (column->size == sizeof(uint8_t))
		*(uint8_t *)field = (uint8_t)value->number;
	else if (column->size == sizeof(uint32_t))
		*(uint32_t *)field = (uint32_t)value->number;
}

static seek_function *seek_of(const struct table *table, const struct column *column)
{
	return column->seek ? column->seek : table->seek;
}

enum lookup table_get(const struct table *table, const struct object_id *id, struct value *value)
{
	const struct column *column = table_column_at(table, id);
	const void *row;
	struct key key;

	if (!column)
		return NO_SUCH_OBJECT;
	row = table_key_at(table, id, &key) ? seek_exactly(seek_of(table, column), key) : NULL;
	return row && column_read(column, row, value) ? FOUND : NO_SUCH_INSTANCE;
}

/* Finds the column's first instance at or after *key. */
static bool column_next(const struct table *table, const struct column *column,
			const struct shape *shape, struct key *key, struct value *value)
{
	const void *row;

	while ((row = seek_of(table, column)(key))) {
		if (column_read(column, row, value))
			return true;
		if (!key_advance(shape, key, shape->length))
			break;
	}
	return false;
}

bool table_next(const struct table *table, const struct object_id *root, struct object_id *id,
		bool inclusive, struct value *value)
{
	size_t depth = table->entry.length;
	struct shape shape = shape_of(table);

	if (object_id_compare(id, root) < 0) {
		*id = *root;
		inclusive = true;
	}
	if (!object_id_starts_with(id, root))
		return false;
	for (const struct column *column = table->columns; column->name; column++) {
		uint32_t first = id->length > depth ? id->arcs[depth] : 0;
		struct key key = { 0 };

		if (column->number < first || (column->number > first && root->length > depth))
			continue;
		if (column->number == first && !key_after(&shape, id->arcs + depth + 1,
							  id->length - depth - 1, inclusive, &key))
			continue;
		if (column_next(table, column, &shape, &key, value)) {
			*id = table_instance(table, column, &key);
			return object_id_starts_with(id, root);
		}
	}
	return false;
}

const void *seek_exactly(seek_function *seek, struct key key)
{
	struct key found = key;
	const void *row = seek(&found);

	return row && !key_compare(&found, &key) ? row : NULL;
}

const void *seek_among(struct key *key, const void *rows, size_t count, size_t size,
		       struct key (*key_of)(const void *row))
{
	const void *best = NULL;
	const struct key from = *key;

	for (size_t i = 0; i < count; i++) {
		const void *row = (const char *)rows + i * size;
		struct key own = key_of(row);

		if (key_compare(&own, &from) >= 0 && (!best || key_compare(&own, key) <= 0)) {
			best = row;
			*key = own;
		}
	}
	return best;
}

const void *seek_scalars(struct key *key, const void *row)
{
	return key->at[0] ? NULL : row;
}
