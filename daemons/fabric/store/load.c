#include "store/load.h"

#include "base/trie.h"

/* Stands between the tables and the fabric, which trusts every row to name a port that it has. */
struct loading {
	struct sql *sql;
	struct trie shares;
	store_taker *take;
	void *context;
};

static uint32_t share_key(uint32_t port, uint8_t partition)
{
	return MIN(port, MAX_PORT_NUMBER + 1) << 8 | partition;
}

static bool has_share(const struct loading *loading, uint32_t port, uint8_t partition)
{
	return trie_get(&loading->shares, share_key(port, partition));
}

static bool names_stored_ports(const struct loading *loading, const struct row *row)
{
	switch (row->type) {
	case ROW_PORT:
		return row->port.port >= 1 && row->port.port <= MAX_PORT_NUMBER &&
		       (!row->port.partition || has_share(loading, row->port.port, 0));
	case ROW_RANGE:
		return has_share(loading, row->range.port, 0);
	case ROW_ROOM:
		return has_share(loading, row->room.port, row->room.partition);
	case ROW_LINK:
		return has_share(loading, row->link.label.port, 0);
	case ROW_BRANCH:
		return has_share(loading, row->branch.in.port, row->branch.partition) &&
		       has_share(loading, row->branch.out.port, row->branch.partition);
	default:
		return true;
	}
}

static void pass_on(void *context, const struct row *row)
{
	struct loading *loading = context;
	const char *bad =
		names_stored_ports(loading, row) ? loading->take(loading->context, row) : "port";

	if (bad)
		sql_corrupt(loading->sql,
			    row->type == ROW_BRANCH ? "branch" : layouts[row->type].table, bad);
	else if (row->type == ROW_PORT)
		trie_set(&loading->shares, share_key(row->port.port, row->port.partition), loading);
}

bool load_state(struct writer *writer, store_taker *take, void *context, struct store_marks *marks)
{
	struct sql *sql = writer->sql;
	struct loading loading = { .sql = sql, .take = take, .context = context };

	sql_run(sql, "BEGIN", NULL);
	if (sql_number(sql, "SELECT count(*) FROM mark", NULL) != 1)
		sql_corrupt(sql, "mark", "row");
	marks->last_branch = (uint64_t)sql_number(sql, "SELECT last_branch FROM mark", NULL);
	marks->last_event = (uint64_t)sql_number(sql, "SELECT last_event FROM mark", NULL);
	audit_begin(&writer->audit); /* finds out now if the end of the log cannot be read */
	for (enum row_type type = ROW_PORT; type <= ROW_SETTING; type++) {
		if (type == ROW_BRANCH)
			branches_load(sql, pass_on, &loading);
		else
			rows_load(&writer->rows, type, pass_on, &loading);
	}
	trie_clear(&loading.shares);
	return sql_commit(sql);
}
