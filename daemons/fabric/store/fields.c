#include "store/fields.h"

#include <jansson.h>
#include <string.h>

#include "history/packing.h"

static uint64_t get_number(const struct field *field, const void *structure)
{
	const void *member = (const char *)structure + field->offset;

	switch (field->size) {
	case sizeof(uint8_t):
		return *(const uint8_t *)member;
	case sizeof(uint16_t):
		return *(const uint16_t *)member;
	case sizeof(uint32_t):
		return *(const uint32_t *)member;
	default:
		return *(const uint64_t *)member;
	}
}

static bool set_number(const struct field *field, void *structure, uint64_t number)
{
	void *member = (char *)structure + field->offset;

	if (field->type == FIELD_FLAG && number > 1)
		return false;
	if (field->size == sizeof(uint8_t))
		*(uint8_t *)member = (uint8_t)number;
	else if (field->size == sizeof(uint16_t))
		*(uint16_t *)member = (uint16_t)number;
	else if (field->size == sizeof(uint32_t))
		*(uint32_t *)member = (uint32_t)number;
	else
		*(uint64_t *)member = number;
	return get_number(field, structure) == number;
}

static const char *get_word(const struct field *field, const void *structure)
{
	return names_word(field->words, (unsigned int)get_number(field, structure));
}

static bool set_word(const struct field *field, void *structure, const char *word)
{
	int number = names_find(field->words, word);

	return number >= 0 && set_number(field, structure, (uint64_t)number);
}

static json_t *group_to_json(const struct field *fields, const void *structure);

/* NULL for a zero. */
static json_t *member_to_json(const struct field *field, const void *structure)
{
	if (field->type == FIELD_GROUP)
		return group_to_json(field->members, (const char *)structure + field->offset);
	if (!get_number(field, structure))
		return NULL;
	if (field->type == FIELD_FLAG)
		return json_true();
	if (field->type == FIELD_WORD &&
	    names_has(field->words, (unsigned int)get_number(field, structure)))
		return json_string(get_word(field, structure));
	return json_integer((json_int_t)get_number(field, structure));
}

static json_t *group_to_json(const struct field *fields, const void *structure)
{
	json_t *object = NULL;

	for (const struct field *field = fields; field->name; field++) {
		json_t *member = member_to_json(field, structure);

		if (member && !object)
			object = json_object();
		if (member)
			json_object_set_new_nocheck(object, field->name, member);
	}
	return object;
}

static bool group_from_json(const struct field *fields, void *structure, const json_t *object);

static bool member_from_json(const struct field *field, void *structure, const json_t *member)
{
	if (field->type == FIELD_GROUP)
		return group_from_json(field->members, (char *)structure + field->offset, member);
	if (field->type == FIELD_WORD && json_is_string(member))
		return set_word(field, structure, json_string_value(member));
	if (json_is_boolean(member))
		return set_number(field, structure, json_is_true(member));
	return json_is_integer(member) &&
	       set_number(field, structure, (uint64_t)json_integer_value(member));
}

static bool group_from_json(const struct field *fields, void *structure, const json_t *object)
{
	for (const struct field *field = fields; field->name; field++) {
		const json_t *member = json_object_get(object, field->name);

		if (member && !member_from_json(field, structure, member))
			return false;
	}
	return json_is_object(object);
}

static int append_text(const char *text, size_t size, void *out)
{
	buf_put(out, text, size);
	return 0;
}

static const char *get_group(const struct field *field, const void *structure, struct buf *scratch)
{
	json_t *object = member_to_json(field, structure);

	if (!object)
		return "{}";
	scratch->size = 0;
	json_dump_callback(object, append_text, scratch, JSON_COMPACT);
	json_decref(object);
	buf_put_zeros(scratch, 1);
	return (const char *)scratch->data;
}

bool field_set_group(const struct field *field, void *structure, const char *text)
{
	json_t *object = json_loads(text, 0, NULL);
	bool valid = member_from_json(field, structure, object);

	json_decref(object);
	return valid;
}

static const char *get_mac(const struct field *field, const void *structure, struct buf *scratch)
{
	struct address_text mac = mac_format(get_number(field, structure));

	scratch->size = 0;
	buf_put(scratch, &mac, sizeof(mac));
	return (const char *)scratch->data;
}

struct value field_get(const struct field *field, const void *structure, struct buf *scratch)
{
	const void *member = (const char *)structure + field->offset;
	const struct range_state *range = member;

	switch (field->type) {
	case FIELD_WORD:
		return text_value(get_word(field, structure));
	case FIELD_TEXT:
		return text_value(member);
	case FIELD_LABEL:
		return number_value(label_to_key(*(const struct label *)member));
	case FIELD_MAC:
		return text_value(get_mac(field, structure, scratch));
	case FIELD_RANGE_VPI:
		return number_value(range->vpis ? -1 : range->range.min_vpi);
	case FIELD_GROUP:
		return text_value(get_group(field, structure, scratch));
	default:
		return number_value((int64_t)get_number(field, structure));
	}
}

bool field_set(const struct field *field, void *structure, sqlite3_stmt *row, int column)
{
	void *member = (char *)structure + field->offset;

	switch (field->type) {
	case FIELD_WORD:
		return set_word(field, structure, history_text(row, column));
	case FIELD_TEXT:
		text_copy(member, field->size, history_text(row, column));
		return strlen(history_text(row, column)) < field->size;
	case FIELD_LABEL:
		*(struct label *)member = label_from_key(sqlite3_column_int64(row, column));
		return true;
	case FIELD_RANGE_VPI:
		((struct range_state *)member)->vpis = sqlite3_column_int64(row, column) < 0;
		return true;
	case FIELD_GROUP:
		return field_set_group(field, structure, history_text(row, column));
	default:
		return sqlite3_column_type(row, column) == SQLITE_INTEGER &&
		       set_number(field, structure, (uint64_t)sqlite3_column_int64(row, column));
	}
}
