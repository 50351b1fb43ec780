#include "set.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "base/log.h"
#include "live.h"
#include "stored.h"

/* No variable makes more than one command. */
enum { MAX_ASSIGNMENTS = BUS_MAX_COMMANDS };

struct step {
	enum stage stage;
	int position;
	struct command command;
};

struct batch {
	struct step *steps;
	size_t count;
};

static struct {
	struct assignment *assignments;
	size_t count;
	struct batch batch;
	bool sent;
	struct log_limit complaints;
} set;

void batch_add(struct batch *batch, enum stage stage, int position, struct command command)
{
	size_t at = batch->count;

	batch->steps = xgrow(batch->steps, batch->count++, sizeof(*batch->steps));
	for (; at && batch->steps[at - 1].stage > stage; at--)
		batch->steps[at] = batch->steps[at - 1];
	batch->steps[at] = (struct step){ stage, position, command };
}

static const struct assignment *edit_find(const struct edit *edit, uint32_t column)
{
	for (size_t i = 0; i < edit->count; i++)
		if (edit->assignments[i].column->number == column)
			return &edit->assignments[i];
	return NULL;
}

const struct value *edit_value(const struct edit *edit, uint32_t column)
{
	const struct assignment *assignment = edit_find(edit, column);

	return assignment ? &assignment->value : NULL;
}

const struct value *edit_value_in(const struct edit *edit, const struct table *table,
				  uint32_t column)
{
	for (size_t i = 0; i < set.count; i++) {
		const struct assignment *given = &set.assignments[i];

		if (given->table == table && given->column->number == column &&
		    !key_compare(&given->key, &edit->key))
			return &given->value;
	}
	return NULL;
}

enum set_error edit_refuse(struct edit *edit, uint32_t column, enum set_error error)
{
	edit->position = edit_find(edit, column)->position;
	return error;
}

void edit_store(const struct edit *edit, void *row)
{
	for (size_t i = 0; i < edit->count; i++)
		column_store(edit->assignments[i].column, row, &edit->assignments[i].value);
}

enum set_error edit_row_status(struct edit *edit, uint32_t column, bool exists, bool *active,
			       bool *destroy)
{
	const struct assignment *given = edit_find(edit, column);
	uint64_t status = given ? given->value.number : 0;
	bool create = status == ROW_CREATE_AND_GO || status == ROW_CREATE_AND_WAIT;

	*destroy = status == ROW_DESTROY;
	if (!given)
		return exists ? SET_OK : SET_INCONSISTENT_NAME;
	edit->position = given->position;
	if (status == ROW_NOT_READY)
		return SET_WRONG_VALUE;
	*active = status == ROW_ACTIVE || status == ROW_CREATE_AND_GO;
	return *destroy || create != exists ? SET_OK : SET_INCONSISTENT_VALUE;
}

void set_begin(void)
{
	free(set.assignments);
	free(set.batch.steps);
	set.assignments = NULL;
	set.count = 0;
	set.batch = (struct batch){ 0 };
	set.sent = false;
}

static enum set_error check_value(const struct value *value)
{
	const struct syntax *syntax = value->syntax;

	if (syntax->form == FORM_FLAG)
		return value->number <= 1 ? SET_OK : SET_WRONG_VALUE;
	if (syntax->form != FORM_TEXT && syntax->form != FORM_OCTETS)
		return value->number >= syntax->min && value->number <= syntax->max
			       ? SET_OK
			       : SET_WRONG_VALUE;
	if (value->size < syntax->min || value->size > syntax->max)
		return SET_WRONG_LENGTH;
	for (size_t i = 0; syntax->form == FORM_TEXT && i < value->size; i++)
		if (value->bytes[i] < ' ' || value->bytes[i] > '~')
			return SET_WRONG_VALUE;
	return SET_OK;
}

static bool same_row(const struct assignment *a, const struct assignment *b)
{
	return a->table == b->table && !key_compare(&a->key, &b->key);
}

/* A row's assignments are kept together. */
static enum set_error insert(const struct assignment *assignment)
{
	size_t place = set.count;

	for (size_t i = 0; i < set.count; i++) {
		if (!same_row(&set.assignments[i], assignment))
			continue;
		if (set.assignments[i].column == assignment->column)
			return SET_INCONSISTENT_VALUE;
		place = i + 1;
	}
	set.assignments = xgrow(set.assignments, set.count, sizeof(*assignment));
	for (size_t i = set.count++; i > place; i--)
		set.assignments[i] = set.assignments[i - 1];
	set.assignments[place] = *assignment;
	return SET_OK;
}

enum set_error set_add(int position, const struct table *table, const struct column *column,
		       const struct object_id *id, const struct value *value)
{
	struct assignment assignment = { position, table, column, .value = *value };
	enum set_error error = check_value(value);

	if (error)
		return error;
	if (!table_key_at(table, id, &assignment.key))
		return SET_NO_CREATION;
	return set.count < MAX_ASSIGNMENTS ? insert(&assignment) : SET_RESOURCE_UNAVAILABLE;
}

static struct verdict plan(void)
{
	for (size_t i = 0; i < set.count;) {
		const struct assignment *first = &set.assignments[i];
		struct edit edit = { first->key, first, 0, first->position };
		enum set_error error;

		for (; i < set.count && same_row(first, &set.assignments[i]); i++)
			edit.count++;
		error = first->table->write(&edit, &set.batch);
		if (error)
			return (struct verdict){ error, edit.position };
	}
	return (struct verdict){ SET_OK, 0 };
}

/* A cross-connect's links exist, so a fault in their labels is no fault in its name. */
static enum set_error error_for(enum command_type command, enum reason reason)
{
	switch (reason) {
	case REASON_NO_RESOURCES:
	case REASON_STORE_FAILING:
	case REASON_TOO_MANY_BRANCHES:
	case REASON_NO_BANDWIDTH:
	case REASON_QOS_RESOURCES:
		return SET_RESOURCE_UNAVAILABLE;
	case REASON_NO_PORT:
	case REASON_INPUT_VPI:
	case REASON_INPUT_VCI:
	case REASON_OUTPUT_VPI:
	case REASON_OUTPUT_VCI:
		return command == COMMAND_SET_CROSS_CONNECT ? SET_INCONSISTENT_VALUE
							    : SET_INCONSISTENT_NAME;
	default:
		return SET_INCONSISTENT_VALUE;
	}
}

/* An SNMP error has no room for the cause, so that goes to the log as well as to the audit. */
static struct verdict read_results(const struct reply *reply)
{
	for (size_t i = 0; i < reply->n_results; i++) {
		const struct result *result = &reply->results[i];
		const struct step *step = &set.batch.steps[i];

		if (result->reason == REASON_OK || result->reason == REASON_ABORTED)
			continue;
		if (log_allowed(&set.complaints, mono_now()))
			log_info("a SET was refused: %s: %s%s%s",
				 names_word(&command_names, step->command.type),
				 reason_text(result->reason), *result->detail ? ": " : "",
				 result->detail);
		return (struct verdict){ error_for(step->command.type, result->reason),
					 step->position };
	}
	return (struct verdict){ SET_OK, 0 };
}

static enum bus_outcome send_batch(bool rehearse, struct verdict *verdict)
{
	struct command *commands = xcalloc(set.batch.count, sizeof(*commands));
	enum bus_outcome outcome;
	struct reply reply;

	for (size_t i = 0; i < set.batch.count; i++)
		commands[i] = set.batch.steps[i].command;
	outcome = live_change(commands, set.batch.count, rehearse, &reply);
	free(commands);
	*verdict = (struct verdict){ SET_RESOURCE_UNAVAILABLE, set.assignments[0].position };
	if (outcome == BUS_ANSWERED) {
		*verdict = read_results(&reply);
		reply_free(&reply);
	}
	return outcome;
}

struct verdict set_test(void)
{
	struct verdict verdict = plan();

	if (stored_failed())
		return (struct verdict){ SET_RESOURCE_UNAVAILABLE, set.assignments[0].position };
	if (!verdict.error && set.batch.count)
		send_batch(true, &verdict);
	return verdict;
}

struct verdict set_commit(void)
{
	struct verdict verdict = { SET_OK, 0 };
	bool unknown = set.batch.count && send_batch(false, &verdict) == BUS_UNANSWERED;

	set.sent = set.batch.count && (unknown || !verdict.error);
	if (verdict.error)
		verdict.error = unknown ? SET_UNDO_FAILED : SET_COMMIT_FAILED;
	return verdict;
}

struct verdict set_undo(void)
{
	return set.sent ? (struct verdict){ SET_UNDO_FAILED, set.assignments[0].position }
			: (struct verdict){ SET_OK, 0 };
}
