/* Changing the connection table, and keeping its counts and indexes in step. */
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "qos/service.h"
#include "table.h"

/* Our cross-connect indexes are MAX_MANAGER_INDEX + 1 + a key of fabric->indexes. */
enum { INDEX_COUNT = 1 << TRIE_KEY_BITS };

void table_init(struct fabric *fabric)
{
	fabric->connections.size = sizeof(struct connection);
	fabric->outer_branches.size = sizeof(struct branch);
}

uint32_t table_free_index(const struct fabric *fabric)
{
	uint32_t key = fabric->next_index % INDEX_COUNT;

	while (trie_get(&fabric->indexes, key))
		key = (key + 1) % INDEX_COUNT;
	return MAX_MANAGER_INDEX + 1 + key;
}

static void count_index(struct fabric *fabric, uint32_t index, int change)
{
	uint32_t key = (index - MAX_MANAGER_INDEX - 1) % INDEX_COUNT;
	intptr_t users;

	if (index <= MAX_MANAGER_INDEX)
		return;
	users = (intptr_t)trie_get(&fabric->indexes, key);
	trie_set(&fabric->indexes, key, (void *)(users + change));
	if (!users)
		fabric->next_index = key + 1;
}

void table_set_label(struct port *port, struct trie *map, uint32_t key, void *value)
{
	const struct trie *maps[] = { &port->inputs, &port->outputs, &port->provisioned };
	uint32_t *links = key & KEY_CHANNEL ? &port->channel_links : &port->path_links;
	bool elsewhere = false;

	for (size_t i = 0; i < ARRAY_SIZE(maps) && !elsewhere; i++)
		elsewhere = maps[i] != map && trie_get(maps[i], key);
	if (!elsewhere)
		*links = *links + (value != NULL) - (trie_get(map, key) != NULL);
	trie_set(map, key, value);
}

static void set_label(struct port *port, enum side side, uint32_t key, void *value)
{
	table_set_label(port, side == SIDE_IN ? &port->inputs : &port->outputs, key, value);
}

static struct connection *connection_create(struct fabric *fabric, const struct branch_state *state)
{
	struct connection *connection = slab_take(&fabric->connections);

	connection->share = share_find(fabric, state->in.port, state->partition);
	connection->key = label_key(state->in);
	connection->origin = state->origin;
	connection->share->connections++;
	fabric->partitions[state->partition].connections++;
	set_label(connection->share->port, SIDE_IN, connection->key, connection);
	return connection;
}

static void connection_destroy(struct fabric *fabric, struct connection *connection)
{
	set_label(connection->share->port, SIDE_IN, connection->key, NULL);
	connection->share->connections--;
	fabric->partitions[connection->share->state.partition].connections--;
	free(connection_find_earlier(connection));
	trie_set(&connection->share->port->earlier, connection->key, NULL);
	slab_give(&fabric->connections, connection);
}

struct traffic *connection_earlier(struct connection *connection)
{
	struct traffic *earlier = connection_find_earlier(connection);

	if (!earlier) {
		earlier = xcalloc(1, sizeof(*earlier));
		trie_set(&connection->share->port->earlier, connection->key, earlier);
	}
	return earlier;
}

uint64_t output_departed(const struct branch *branch)
{
	const uint64_t *cells = trie_get(&branch->share->port->unmerged, branch->key);

	return cells ? *cells : 0;
}

void output_set_departed(const struct branch *branch, uint64_t cells)
{
	struct trie *unmerged = &branch->share->port->unmerged;

	free(trie_get(unmerged, branch->key));
	trie_set(unmerged, branch->key, cells ? xmemdup(&cells, sizeof(cells)) : NULL);
}

static void free_service(struct branch *branch)
{
	if (branch->service_kind == SERVICE_FLOW)
		free(branch->spec);
}

static void set_service(struct branch *branch, const struct service *service)
{
	free_service(branch);
	if (service->kind == SERVICE_FLOW)
		branch->spec = xmemdup(&service->flow, sizeof(service->flow));
	else
		branch->service_id = service->id;
	branch->service_kind = service->kind;
	branch->mark_congestion = service->mark_congestion;
}

static struct branch *branch_create(struct fabric *fabric, struct connection *connection)
{
	struct branch *branch = connection->inner.connection ? slab_take(&fabric->outer_branches)
							     : &connection->inner;

	branch->connection = connection;
	fabric->n_branches++;
	return branch;
}

static void branch_destroy(struct fabric *fabric, struct branch *branch)
{
	free_service(branch);
	fabric->n_branches--;
	if (branch == &branch->connection->inner)
		memset(branch, 0, sizeof(*branch));
	else
		slab_give(&fabric->outer_branches, branch);
}

static void add(struct fabric *fabric, const struct branch_state *state)
{
	struct connection *connection = connection_find(fabric, state->in);
	struct branch_set merged = output_branches(fabric, state->out);
	struct branch *branch;

	if (!connection)
		connection = connection_create(fabric, state);
	branch = branch_create(fabric, connection);
	branch->share = share_find(fabric, state->out.port, state->partition);
	branch->key = label_key(state->out);
	branch->id = state->id & BRANCH_ID_MAX;
	branch->cross_connect = state->cross_connect;
	branch->earlier_cells = state->cells;
	set_service(branch, &state->service);

	branch_set_insert(&connection->branches,
			  branch_rank(connection->branches, SIDE_OUT, state->out, false), branch);
	branch_set_insert(&merged, branch_rank(merged, SIDE_IN, state->in, false), branch);
	set_label(branch->share->port, SIDE_OUT, branch->key, merged.word);
	count_index(fabric, branch->cross_connect, 1);
	fabric->configured_branches += state->origin == ORIGIN_CONFIG;
	fabric->last_branch = MAX(fabric->last_branch, state->id);
	service_attach(fabric, branch);
}

static void update(struct fabric *fabric, const struct branch_state *before,
		   const struct branch_state *after)
{
	struct branch *branch = branch_find(fabric, before->in, before->out);

	set_service(branch, &after->service);
	service_update(fabric, branch, &before->service);
}

static void erase(struct fabric *fabric, const struct branch_state *state)
{
	struct branch *branch = branch_find(fabric, state->in, state->out);
	struct connection *connection = branch->connection;
	struct branch_set merged = output_branches(fabric, state->out);

	if (branch_set_count(connection->branches) > 1)
		service_count_output(branch, connection_earlier(connection));
	if (branch_set_count(merged) > 1)
		output_set_departed(branch, output_departed(branch) + branch->flow.counts.cells);
	else
		output_set_departed(branch, 0);
	service_detach(fabric, branch);
	count_index(fabric, branch->cross_connect, -1);
	fabric->configured_branches -= state->origin == ORIGIN_CONFIG;
	branch_set_remove(&merged, branch_rank(merged, SIDE_IN, state->in, false));
	set_label(branch->share->port, SIDE_OUT, branch->key, merged.word);
	branch_set_remove(&connection->branches,
			  branch_rank(connection->branches, SIDE_OUT, state->out, false));

	branch_destroy(fabric, branch);
	if (!connection->branches.word)
		connection_destroy(fabric, connection);
}

void branch_install(struct fabric *fabric, const struct branch_state *before,
		    const struct branch_state *after)
{
	if (!before)
		add(fabric, after);
	else if (after)
		update(fabric, before, after);
	else
		erase(fabric, before);
}
