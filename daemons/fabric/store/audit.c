#include "store/audit.h"

#include <string.h>

enum {
	REPEAT_PERIOD_MS = 60 * 1000,

	/* The store's own notes overtake changes that are waiting. That is no step of the clock. */
	CLOCK_STEP_MS = 1000,
};

void audit_init(struct audit *audit, struct sql *sql)
{
	memset(audit, 0, sizeof(*audit));
	audit->sql = sql;
	batch_init(&audit->short_rows, sql, "log", LOG_SHORT_COLUMNS);
	batch_init(&audit->long_rows, sql, "log", LOG_COLUMNS);
}

void audit_free(struct audit *audit)
{
	batch_free(&audit->short_rows);
	batch_free(&audit->long_rows);
	for (size_t i = 0; i < REMEMBERED_REPEATS; i++)
		buf_free(&audit->repeats[i].what);
	buf_free(&audit->scratch);
}

void audit_begin(struct audit *audit)
{
	sqlite3_stmt *query;

	if (audit->knows_end)
		return;
	query = sql_query(audit->sql, "SELECT id, time FROM log_end", NULL);
	while (sql_step(audit->sql, query)) {
		audit->knows_end = true;
		audit->last_id = sqlite3_column_int64(query, 0);
		audit->time = audit->stored_time = sqlite3_column_int64(query, 1);
		audit->time_text = wall_format(audit->time);
	}
}

static void flush(struct audit *audit)
{
	batch_flush(&audit->short_rows);
	batch_flush(&audit->long_rows);
}

void audit_end(struct audit *audit)
{
	flush(audit);
	if (audit->time > audit->stored_time)
		sql_run(audit->sql, "UPDATE mark SET last_time = ?",
			VALUES(number_value(audit->time)));
	audit->stored_time = audit->time;
}

void audit_forget(struct audit *audit)
{
	audit->knows_end = false;
	audit->actor_word = 0;
	memset(audit->words, 0, sizeof(audit->words));
	for (size_t i = 0; i < REMEMBERED_REPEATS; i++)
		audit->repeats[i].what.size = 0;
}

wall_time audit_time(struct audit *audit, wall_time clock)
{
	if (clock > audit->time) {
		audit->time = clock;
		audit->time_text = wall_format(clock);
	}
	return audit->time;
}

/* FNV-1a. */
static size_t hash(const void *data, size_t size)
{
	uint32_t sum = 2166136261U;

	for (size_t i = 0; i < size; i++)
		sum = (sum ^ ((const uint8_t *)data)[i]) * 16777619U;
	return sum ^ sum >> 16;
}

static int64_t word_id(struct audit *audit, const char *text)
{
	struct word *word = &audit->words[hash(text, strlen(text)) % REMEMBERED_WORDS];

	if (!word->id || strcmp(word->text, text) != 0) {
		sql_run(audit->sql, "INSERT OR IGNORE INTO word (text) VALUES (?)",
			VALUES(text_value(text)));
		word->id = sql_number(audit->sql, "SELECT id FROM word WHERE text = ?",
				      VALUES(text_value(text)));
		text_copy(word->text, sizeof(word->text), text);
	}
	return word->id;
}

static int64_t actor_id(struct audit *audit, const struct actor *actor)
{
	if (!audit->actor_word || actor->origin != audit->actor.origin ||
	    strcmp(actor->name, audit->actor.name) != 0) {
		audit->actor = *actor;
		audit->actor_word = word_id(audit, actor_format(actor).text);
	}
	return audit->actor_word;
}

static const char *action_of(const struct change *change)
{
	if (*change->action)
		return change->action;
	return *change->command ? change->command : "update";
}

void audit_set_label(struct audit_entry *entry, enum log_column first, struct label label)
{
	bool any = label.port || label.vpi || label.vci;

	entry->values[first] = number_value_if(any, label.port);
	entry->values[first + 1] = number_value_if(any, label.vpi);
	entry->values[first + 2] = number_value_if(any && !label.path, label.vci);
}

void audit_start(struct audit *audit, const struct change *change, struct audit_entry *entry)
{
	struct value *values = entry->values;

	memset(entry, 0, sizeof(*entry));
	if (audit_time(audit, change->time) - change->time > CLOCK_STEP_MS) {
		audit->clock = wall_format(change->time);
		values[LOG_CLOCK_TIME] = text_value(audit->clock.text);
	}
	values[LOG_TIME] = text_value(audit->time_text.text);
	values[LOG_ACTOR] = number_value(actor_id(audit, &change->actor));
	values[LOG_ACTION] = number_value(word_id(audit, action_of(change)));
	if (*change->command)
		values[LOG_COMMAND] = number_value(word_id(audit, change->command));
	values[LOG_RESULT] = number_value(word_id(audit, reason_text(change->reason)));
	values[LOG_TRANSACTION] = number_value_if(change->has_transaction, change->transaction);
	values[LOG_PARTITION] = number_value(change->partition);
	values[LOG_PORT] = number_value_if(change->port, change->port);
	audit_set_label(entry, LOG_IN, change->in);
	audit_set_label(entry, LOG_OUT, change->out);
	if (*change->detail)
		values[LOG_DETAIL] = text_value(change->detail);
}

static bool is_short(const struct audit_entry *entry)
{
	for (size_t i = LOG_SHORT_COLUMNS; i < LOG_COLUMNS; i++)
		if (entry->values[i].type != VALUE_NULL)
			return false;
	return true;
}

void audit_append(struct audit *audit, struct audit_entry *entry)
{
	bool short_row = is_short(entry);

	entry->values[LOG_ID] = number_value(++audit->last_id);
	audit->stored_time = audit->time;
	batch_flush(short_row ? &audit->long_rows : &audit->short_rows);
	batch_add(short_row ? &audit->short_rows : &audit->long_rows, entry->values);
}

/* Two changes are the same if only their time and their transaction differ. */
static struct repeat *find_repeat(struct audit *audit, const struct change *change)
{
	struct buf *what = &audit->scratch;
	struct change timeless = *change;
	struct repeat *repeat;

	timeless.time = 0;
	timeless.transaction = 0;
	what->size = 0;
	journal_append(what, &timeless);
	repeat = &audit->repeats[hash(what->data, what->size) % REMEMBERED_REPEATS];
	if (repeat->what.size != what->size ||
	    memcmp(repeat->what.data, what->data, what->size) != 0 ||
	    change->time < repeat->since || change->time - repeat->since >= REPEAT_PERIOD_MS) {
		repeat->what.size = 0;
		buf_put(&repeat->what, what->data, what->size);
		repeat->since = change->time;
		repeat->rows = 0;
	}
	return repeat;
}

/* False if the row has been pruned. */
static bool raise_count(struct audit *audit, int64_t id, int64_t count)
{
	flush(audit);
	return sql_run(
		audit->sql,
		"UPDATE log SET count = ifnull(count, 1) + ?, last_time = ? WHERE id = ?",
		VALUES(number_value(count), text_value(audit->time_text.text), number_value(id)));
}

void audit_count(struct audit *audit, const struct change *change, int64_t count,
		 unsigned int max_rows)
{
	struct repeat *repeat = find_repeat(audit, change);
	struct audit_entry entry;

	audit_time(audit, change->time);
	if (repeat->rows >= max_rows && raise_count(audit, repeat->last_id, count))
		return;
	audit_start(audit, change, &entry);
	entry.values[LOG_COUNT] = number_value_if(count != 1, count);
	audit_append(audit, &entry);
	repeat->rows++;
	repeat->last_id = audit->last_id;
}

struct change audit_note(const char *action, const char *detail)
{
	return (struct change){ .action = action,
				.command = "",
				.detail = detail,
				.time = wall_now(),
				.actor = { .origin = ORIGIN_FABRIC } };
}
