#include "store/branches.h"

#include <stdlib.h>
#include <string.h>

#include "history/packing.h"
#include "store/cell_counts.h"
#include "store/layout.h"

/* The columns of the branch table. */
enum {
	INPUT,
	OUTPUT,
	ID,
	ORIGIN,
	PARTITION,
	CROSS_CONNECT,
	SERVICE,
	FLOW,
	CREATED_AT,
	CREATED_BY,
	COLUMNS,
};

enum effect { DELETED = -1, CHANGED, ADDED };

void branches_init(struct branches *branches, struct sql *sql, struct audit *audit)
{
	*branches = (struct branches){ .sql = sql, .audit = audit };
	batch_init(&branches->added, sql, "branch", COLUMNS);
}

void branches_free(struct branches *branches)
{
	batch_free(&branches->added);
	buf_free(&branches->flow);
	buf_free(&branches->before);
}

void branches_flush(struct branches *branches)
{
	batch_flush(&branches->added);
}

static void fill_row(struct branches *branches, const struct branch_state *branch,
		     struct value *row)
{
	row[INPUT] = number_value(label_to_key(branch->in));
	row[OUTPUT] = number_value(label_to_key(branch->out));
	row[ID] = number_value((int64_t)branch->id);
	row[ORIGIN] = number_value(branch->origin);
	row[PARTITION] = number_value(branch->partition);
	row[CROSS_CONNECT] = number_value(branch->cross_connect);
	row[SERVICE] = number_value(service_to_number(&branch->service));
	row[FLOW] = branch->service.kind == SERVICE_FLOW
			    ? field_get(&flow_field, &branch->service, &branches->flow)
			    : text_value(NULL);
}

static void fill_entry(struct audit_entry *entry, const struct branch_state *branch,
		       const struct value *row)
{
	audit_set_label(entry, LOG_IN, branch->in);
	audit_set_label(entry, LOG_OUT, branch->out);
	entry->values[LOG_BRANCH] = row[ID];
	entry->values[LOG_ORIGIN] = row[ORIGIN];
	entry->values[LOG_PARTITION] = row[PARTITION];
	entry->values[LOG_CROSS_CONNECT] = row[CROSS_CONNECT];
	entry->values[LOG_SERVICE] = row[SERVICE];
	entry->values[LOG_FLOW] = row[FLOW];
}

static void add_branch(struct branches *branches, struct value *row, struct audit_entry *entry)
{
	row[CREATED_AT] = number_value(branches->audit->time);
	row[CREATED_BY] = entry->values[LOG_ACTOR];
	batch_add(&branches->added, row);
	entry->values[LOG_EFFECT] = number_value(ADDED);
}

static void change_branch(struct branches *branches, const struct value *row,
			  struct audit_entry *entry)
{
	sqlite3_stmt *query;

	branches_flush(branches);
	query = sql_query(branches->sql,
			  "SELECT branch_values FROM branch_worded WHERE input = ? AND output = ?",
			  row);
	while (sql_step(branches->sql, query)) {
		const char *before = history_text(query, 0);

		branches->before.size = 0;
		buf_put(&branches->before, before, strlen(before) + 1);
		entry->values[LOG_BEFORE] = text_value((const char *)branches->before.data);
	}
	sql_run(branches->sql,
		"UPDATE branch SET (origin, partition_id, cross_connect, service, flow)"
		" = (?4, ?5, ?6, ?7, ?8) WHERE input = ?1 AND output = ?2",
		row);
	entry->values[LOG_EFFECT] = number_value(CHANGED);
}

static void delete_branch(struct branches *branches, const struct value *row, uint64_t cells,
			  struct audit_entry *entry)
{
	sqlite3_stmt *query;

	branches_flush(branches);
	query = sql_query(
		branches->sql,
		"SELECT created_at, created_by FROM branch WHERE input = ? AND output = ?", row);
	while (sql_step(branches->sql, query)) {
		entry->values[LOG_CREATED_AT] = number_value(sqlite3_column_int64(query, 0));
		entry->values[LOG_CREATED_BY] = number_value(sqlite3_column_int64(query, 1));
	}
	sql_run(branches->sql, "DELETE FROM branch WHERE input = ? AND output = ?", row);
	branches->last_deleted = MAX(branches->last_deleted, (uint64_t)row[ID].number);
	entry->values[LOG_EFFECT] = number_value(DELETED);
	entry->values[LOG_CELLS] = number_value((int64_t)cells);
}

void branches_write(struct branches *branches, const struct change *change)
{
	const struct branch_state *branch =
		&(change->after ? change->after : change->before)->branch;
	struct value row[COLUMNS];
	struct audit_entry entry;

	fill_row(branches, branch, row);
	audit_start(branches->audit, change, &entry);
	fill_entry(&entry, branch, row);
	if (!change->before)
		add_branch(branches, row, &entry);
	else if (change->after)
		change_branch(branches, row, &entry);
	else
		delete_branch(branches, row, branch->cells, &entry);
	audit_append(branches->audit, &entry);
}

struct loader {
	struct sql *sql;
	store_visitor *visit;
	void *context;
	struct cell_counts counts;
	struct row row;

	/* Neighbours mostly share a flow, so the last is kept to save parsing it again. */
	char flow_text[512];
	struct service flow;
};

static bool read_flow(struct loader *loader, sqlite3_value *column)
{
	const char *text = (const char *)sqlite3_value_text(column);

	if (!text || !*text)
		return false;
	if (strcmp(text, loader->flow_text) != 0) {
		memset(&loader->flow, 0, sizeof(loader->flow));
		text_copy(loader->flow_text, sizeof(loader->flow_text), text);
		if (!field_set_group(&flow_field, &loader->flow, text))
			return false;
	}
	loader->row.branch.service.flow = loader->flow.flow;
	return true;
}

static bool read_branch(struct loader *loader, sqlite3_value **columns)
{
	struct branch_state *branch = &loader->row.branch;

	branch->in = label_from_key(sqlite3_value_int64(columns[INPUT]));
	branch->out = label_from_key(sqlite3_value_int64(columns[OUTPUT]));
	branch->id = (uint64_t)sqlite3_value_int64(columns[ID]);
	branch->origin = (enum origin)sqlite3_value_int(columns[ORIGIN]);
	branch->partition = (uint8_t)sqlite3_value_int(columns[PARTITION]);
	branch->cross_connect = (uint32_t)sqlite3_value_int64(columns[CROSS_CONNECT]);
	branch->service = service_from_number(sqlite3_value_int64(columns[SERVICE]));
	branch->cells = cell_counts_find(&loader->counts, branch->id);
	if (branch->service.kind == SERVICE_FLOW && !read_flow(loader, columns[FLOW]))
		return false;
	return branch->in.path == branch->out.path && branch->origin <= ORIGIN_FABRIC &&
	       branch->service.kind <= SERVICE_DEFAULT;
}

/* An SQL function is handed a row in half the time that stepping to it and asking for it takes. */
static void load_branch(sqlite3_context *call, int n_columns UNUSED, sqlite3_value **columns)
{
	struct loader *loader = sqlite3_user_data(call);

	if (!read_branch(loader, columns))
		sql_corrupt(loader->sql, "branch", "row");
	if (!loader->sql->failed)
		loader->visit(loader->context, &loader->row);
}

void branches_load(struct sql *sql, store_visitor *visit, void *context)
{
	struct loader loader = { sql, visit, context, .row.type = ROW_BRANCH };

	cell_counts_load(&loader.counts, sql);
	sqlite3_create_function(sql->db, "load_branch", FLOW + 1, SQLITE_UTF8 | SQLITE_DIRECTONLY,
				&loader, load_branch, NULL, NULL);
	sql_run(sql,
		"SELECT 1 FROM branch WHERE load_branch(input, output, id, origin, partition_id,"
		" cross_connect, service, flow) ORDER BY input, output",
		NULL);
	free(loader.counts.counts);
}
