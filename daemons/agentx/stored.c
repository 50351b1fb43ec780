#include "stored.h"

#include "history/packing.h"
#include "query.h"

/* Paths and channels have a page each, so that a table of both reads ahead in both. */
#define EACH_KIND(text)                     \
	{                                   \
		{ .query.sql = (text) },    \
		{                           \
			.query.sql = (text) \
		}                           \
	}

#define BRANCH_VALUES "0, origin, partition_id, cross_connect, service, created_at FROM branch "
#define LINK_VALUES                                                                       \
	"SELECT label, 0, 0, active, admin_up, receive_descriptor, transmit_descriptor, " \
	"cast_type, "                                                                     \
	"changed_at FROM link "

/* The row, if the label in one of its columns is of the same kind. */
static const int64_t *of_kind(const int64_t *row, size_t column, struct label kind)
{
	return row && (row[column] >= KEY_PATH) == kind.path ? row : NULL;
}

/* A path has no VCI, so one that is given a VCI stands just after it. */
static int64_t lower_bound(struct label label)
{
	return label_to_key(label) + (label.path && label.vci);
}

static const int64_t *seek_label(struct page_cache pages[2], struct label label, int64_t second)
{
	return of_kind(page_seek(&pages[label.path], lower_bound(label), second, 0), 0, label);
}

static bool read_branch(const int64_t *row, size_t input, struct stored_branch *branch)
{
	if (row)
		*branch = (struct stored_branch){
			.in = label_from_key(row[input]),
			.out = label_from_key(row[1 - input]),
			.origin = (enum origin)row[3],
			.partition = (uint8_t)row[4],
			.cross_connect = (uint32_t)row[5],
			.service_kind = service_from_number(row[6]).kind,
			.service_id = service_from_number(row[6]).id,
			.created_at = row[7],
		};
	return row;
}

bool stored_branch_by_input(struct label in, struct label out, struct stored_branch *branch)
{
	static struct page_cache pages[] =
		EACH_KIND("SELECT input, output, " BRANCH_VALUES
			  "WHERE (input, output) >= (?1, ?2) ORDER BY input, output LIMIT ?4");

	return read_branch(seek_label(pages, in, lower_bound(out)), 0, branch);
}

bool stored_branch_by_output(struct label out, struct stored_branch *branch)
{
	static struct page_cache pages[] =
		EACH_KIND("SELECT output, input, " BRANCH_VALUES
			  "WHERE output >= ?1 ORDER BY output, input LIMIT ?4");

	return read_branch(seek_label(pages, out, 0), 1, branch);
}

/* The index yields one cross-connect's branches at a time, and only those are sorted. */
bool stored_pair(uint32_t index, struct label low, struct label high, struct stored_pair *pair)
{
	static struct page_cache pages[] =
		EACH_KIND("SELECT number, low, high, "
			  " (SELECT created_at FROM branch WHERE input = low AND output = high), "
			  " (SELECT created_at FROM branch WHERE input = high AND output = low) "
			  "FROM (SELECT cross_connect AS number, min(input, output) AS low, "
			  "  max(input, output) AS high FROM branch "
			  " WHERE input >> 48 = ?2 >> 48 AND cross_connect >= ?1 "
			  "  AND (cross_connect > ?1 OR (low, high) >= (?2, ?3)) "
			  " ORDER BY 1, 2, 3 LIMIT ?4) "
			  "ORDER BY 1, 2, 3");
	const int64_t *row =
		page_seek(&pages[low.path], index, label_to_key(low), label_to_key(high));

	if (row)
		*pair = (struct stored_pair){ (uint32_t)row[0], label_from_key(row[1]),
					      label_from_key(row[2]), row[3], row[4] };
	return row;
}

bool stored_is_tree(struct label in)
{
	static struct page_cache page = {
		.query.sql = "SELECT input, output, 0 FROM branch "
			     "WHERE (input, output) >= (?1, ?2) ORDER BY input, output LIMIT ?4"
	};
	int64_t input = label_to_key(in);
	const int64_t *row = page_seek(&page, input, 0, 0);

	if (row && row[0] == input)
		row = page_seek(&page, input, row[1] + 1, 0);
	return row && row[0] == input;
}

bool stored_descriptor(uint32_t index, struct descriptor_state *descriptor)
{
	static struct page_cache page = {
		.query.sql = "SELECT id, active, type, service_category, frame_discard, "
			     "parameter1, parameter2, parameter3, parameter4, parameter5 "
			     "FROM descriptor WHERE id >= ?1 ORDER BY id LIMIT ?4"
	};
	const int64_t *row = page_seek(&page, index, 0, 0);

	if (!row)
		return false;
	*descriptor = (struct descriptor_state){ .index = (uint32_t)row[0],
						 .active = row[1],
						 .type = (uint8_t)row[2],
						 .service_category = (uint8_t)row[3],
						 .frame_discard = row[4] };
	for (size_t i = 0; i < DESCRIPTOR_PARAMETERS; i++)
		descriptor->parameters[i] = (uint32_t)row[5 + i];
	return true;
}

static bool read_link(const int64_t *row, struct link_state *link)
{
	if (row)
		*link = (struct link_state){ .label = label_from_key(row[0]),
					     .active = row[3],
					     .admin_up = row[4],
					     .receive_descriptor = (uint32_t)row[5],
					     .transmit_descriptor = (uint32_t)row[6],
					     .cast_type = (uint8_t)row[7],
					     .changed_at = row[8] };
	return row;
}

bool stored_link(struct label label, struct link_state *link)
{
	static struct page_cache pages[] =
		EACH_KIND(LINK_VALUES "WHERE label >= ?1 ORDER BY label LIMIT ?4");

	return read_link(seek_label(pages, label, 0), link);
}

bool stored_unconnected_link(struct label label, struct link_state *link)
{
	static struct page_cache pages[] = EACH_KIND(
		LINK_VALUES "WHERE label >= ?1 "
			    "AND NOT EXISTS (SELECT 1 FROM cross_connect WHERE low = label) "
			    "AND NOT EXISTS (SELECT 1 FROM cross_connect WHERE high = label) "
			    "ORDER BY label LIMIT ?4");

	return read_link(seek_label(pages, label, 0), link);
}

bool stored_cross_connect(uint32_t index, struct label low, struct label high,
			  struct cross_connect_state *cross_connect)
{
	static struct page_cache pages[] =
		EACH_KIND("SELECT id, low, high, active, admin_up, changed_at FROM cross_connect "
			  "WHERE (id, low, high) >= (?1, ?2, ?3) AND low >> 48 = ?2 >> 48 "
			  "ORDER BY id, low, high LIMIT ?4");
	const int64_t *row =
		page_seek(&pages[low.path], index, label_to_key(low), label_to_key(high));

	if (row)
		*cross_connect = (struct cross_connect_state){ .index = (uint32_t)row[0],
							       .low = label_from_key(row[1]),
							       .high = label_from_key(row[2]),
							       .active = row[3],
							       .admin_up = row[4],
							       .changed_at = row[5] };
	return row;
}

bool stored_cross_connect_end(struct label from, struct stored_end *end)
{
	static struct page_cache pages[] =
		EACH_KIND("SELECT low, 0, 0, id, changed_at FROM cross_connect WHERE low >= ?1 "
			  "UNION ALL "
			  "SELECT high, 0, 0, id, changed_at FROM cross_connect WHERE high >= ?1 "
			  "ORDER BY 1 LIMIT ?4");
	const int64_t *row = seek_label(pages, from, 0);

	if (row)
		*end = (struct stored_end){ label_from_key(row[0]), (uint32_t)row[3], row[4] };
	return row;
}

static void copy_column(char *out, size_t size, sqlite3_stmt *row, int column)
{
	text_copy(out, size, history_text(row, column));
}

static uint32_t number_at(sqlite3_stmt *row, int column)
{
	return (uint32_t)sqlite3_column_int64(row, column);
}

bool stored_port(uint32_t port, struct port_state *state)
{
	static struct query query = {
		.sql = "SELECT port, status, line, session_number, changed_at, rate, link_traps, "
		       "alias FROM port WHERE port >= ? AND partition_id = 0 ORDER BY port LIMIT 1"
	};
	sqlite3_stmt *row = query_start(&query, &(int64_t){ port }, 1);
	bool found = query_row(row);

	if (found) {
		*state = (struct port_state){
			.port = number_at(row, 0),
			.status = (enum port_status)names_find(&port_status_names,
							       history_text(row, 1)),
			.line = (enum line_status)names_find(&line_status_names,
							     history_text(row, 2)),
			.session_number = number_at(row, 3),
			.changed_at = sqlite3_column_int64(row, 4),
			.rate = number_at(row, 5),
			.link_traps = number_at(row, 6),
		};
		copy_column(state->alias, sizeof(state->alias), row, 7);
	}
	sqlite3_reset(row);
	return found;
}

bool stored_share_is_down(uint32_t port, uint8_t partition, wall_time *changed_at)
{
	static struct page_cache page = {
		.query.sql = "SELECT port, partition_id, 0, status = 'unavailable', changed_at "
			     "FROM port "
			     "WHERE (port, partition_id) >= (?1, ?2) ORDER BY 1, 2 LIMIT ?4"
	};
	const int64_t *row = partition ? page_seek(&page, port, partition, 0) : NULL;

	if (!row || row[0] != port || row[1] != partition)
		return false;
	*changed_at = MAX(*changed_at, row[4]);
	return row[3];
}

uint32_t stored_setting(const char *name, uint32_t otherwise)
{
	static struct query query = { .sql = "SELECT value FROM setting WHERE name = ?" };
	sqlite3_stmt *statement = query_start(&query, NULL, 0);

	if (statement)
		sqlite3_bind_text(statement, 1, name, -1, SQLITE_TRANSIENT);
	return (uint32_t)query_number(statement, otherwise);
}

static bool read_event(sqlite3_stmt *row, struct port_event *event)
{
	bool found = query_row(row);

	if (found)
		*event = history_event(row);
	sqlite3_reset(row);
	return found;
}

bool stored_event(uint64_t id, struct port_event *event)
{
	static struct query query = { .sql = "SELECT * FROM event WHERE id >= ? "
					     "ORDER BY id LIMIT 1" };

	return read_event(query_start(&query, &(int64_t){ (int64_t)id }, 1), event);
}

bool stored_reported_event(uint64_t id, enum port_event_type type, uint8_t partition,
			   struct port_event *event)
{
	static struct query query = { .sql = "SELECT * FROM event WHERE id >= ? AND reportable "
					     "AND partition_id = ? AND event = ? "
					     "ORDER BY id LIMIT 1" };
	sqlite3_stmt *statement = query_start(&query, (int64_t[]){ (int64_t)id, partition }, 2);

	if (statement)
		sqlite3_bind_text(statement, 3, names_word(&port_event_names, type), -1,
				  SQLITE_STATIC);
	return read_event(statement, event);
}

static struct label label_at(sqlite3_stmt *row, int column)
{
	return (struct label){ .port = number_at(row, column),
			       .vpi = (uint16_t)number_at(row, column + 1),
			       .vci = (uint16_t)number_at(row, column + 2),
			       .path = sqlite3_column_type(row, column + 2) == SQLITE_NULL };
}

bool stored_audit(uint64_t id, struct stored_audit *audit)
{
	static struct query query = {
		.sql = "SELECT id, time, actor, action, result, detail, in_port, in_vpi, in_vci, "
		       "out_port, out_vpi, out_vci, port, partition_id, count "
		       "FROM audit WHERE id >= ? ORDER BY id LIMIT 1"
	};
	sqlite3_stmt *row = query_start(&query, &(int64_t){ (int64_t)id }, 1);
	bool found = query_row(row);

	if (found) {
		*audit = (struct stored_audit){ .id = (uint64_t)sqlite3_column_int64(row, 0),
						.in = label_at(row, 6),
						.out = label_at(row, 9),
						.port = number_at(row, 12),
						.partition = (uint8_t)number_at(row, 13),
						.count = number_at(row, 14) };
		copy_column(audit->time, sizeof(audit->time), row, 1);
		copy_column(audit->actor, sizeof(audit->actor), row, 2);
		copy_column(audit->action, sizeof(audit->action), row, 3);
		copy_column(audit->result, sizeof(audit->result), row, 4);
		copy_column(audit->detail, sizeof(audit->detail), row, 5);
	}
	sqlite3_reset(row);
	return found;
}

uint64_t stored_last_event(void)
{
	static struct query query = { .sql = "SELECT max(id) FROM event" };

	return (uint64_t)query_number(query_start(&query, NULL, 0), 0);
}

uint64_t stored_last_audit(void)
{
	static struct query query = { .sql = "SELECT max(id) FROM log" };

	return (uint64_t)query_number(query_start(&query, NULL, 0), 0);
}
