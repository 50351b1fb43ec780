/* Finding branches. table_install.c changes them. */
#include "table.h"

struct connection *connection_find(const struct fabric *fabric, struct label in)
{
	const struct port *port = port_find(fabric, in.port);

	return port && in.vpi <= VPI_MAX_NNI ? trie_get(&port->inputs, label_key(in)) : NULL;
}

struct branch_set output_branches(const struct fabric *fabric, struct label out)
{
	const struct port *port = port_find(fabric, out.port);

	if (!port || out.vpi > VPI_MAX_NNI)
		return (struct branch_set){ NULL };
	return (struct branch_set){ trie_get(&port->outputs, label_key(out)) };
}

size_t branch_rank(struct branch_set set, enum side side, struct label label, bool after)
{
	size_t low = 0, high = branch_set_count(set);

	while (low < high) {
		size_t middle = (low + high) / 2;
		int order = label_compare(branch_end(branch_set_at(set, middle), side), label);

		if (order < 0 || (after && order == 0))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct branch *connection_branch(const struct connection *connection, struct label out)
{
	size_t rank = branch_rank(connection->branches, SIDE_OUT, out, false);
	struct branch *branch;

	if (rank == branch_set_count(connection->branches))
		return NULL;
	branch = branch_set_at(connection->branches, rank);
	return label_equal(branch_label(branch), out) ? branch : NULL;
}

struct branch *branch_find(const struct fabric *fabric, struct label in, struct label out)
{
	const struct connection *connection = connection_find(fabric, in);

	return connection ? connection_branch(connection, out) : NULL;
}

/* The branches on a port's first label at or after *key, which is updated. */
static struct branch_set set_from(const struct port *port, enum side side, uint32_t *key)
{
	void *found = trie_next(side == SIDE_IN ? &port->inputs : &port->outputs, key);

	if (found && side == SIDE_IN)
		return ((struct connection *)found)->branches;
	return (struct branch_set){ found };
}

static struct branch *seek_on_port(const struct port *port, enum side side, struct label lead,
				   struct label other, bool after)
{
	uint32_t wanted = label_key(lead), key = wanted;
	struct branch_set set = set_from(port, side, &key);

	if (set.word && key == wanted) {
		size_t rank = branch_rank(set, other_side(side), other, after);

		if (rank < branch_set_count(set))
			return branch_set_at(set, rank);
		key++;
		set = set_from(port, side, &key);
	}
	return branch_set_at(set, 0);
}

struct branch *branch_seek(const struct fabric *fabric, enum side side, struct label lead,
			   struct label other, bool after)
{
	const struct port *port = port_find(fabric, lead.port);
	struct branch *found = NULL;

	if (port && lead.vpi <= VPI_MAX_NNI)
		found = seek_on_port(port, side, lead, other, after);
	for (uint32_t number = lead.port; !found && (port = port_after(fabric, number));
	     number = port->number)
		found = branch_set_at(set_from(port, side, &(uint32_t){ 0 }), 0);
	return found;
}

struct branch *branch_next(const struct fabric *fabric, struct branch_walk *walk)
{
	struct branch *branch =
		branch_seek(fabric, walk->side, walk->lead, walk->other, walk->started);

	if (branch) {
		walk->lead = branch_end(branch, walk->side);
		walk->other = branch_end(branch, other_side(walk->side));
		walk->started = true;
	}
	return branch;
}

void *label_clash(const struct trie *map, struct label label)
{
	uint32_t key = label_key((struct label){ .vpi = label.vpi, .path = !label.path });
	void *found;

	if (label.vpi > VPI_MAX_NNI)
		return NULL;
	if (!label.path)
		return trie_get(map, key);
	found = trie_next(map, &key);
	return key >> KEY_VPI_SHIFT == label.vpi ? found : NULL;
}

struct branch *branch_clashing(const struct fabric *fabric, enum side side, struct label label)
{
	const struct port *port = port_find(fabric, label.port);
	const struct connection *connection;

	if (!port)
		return NULL;
	if (side == SIDE_OUT)
		return branch_set_at((struct branch_set){ label_clash(&port->outputs, label) }, 0);
	connection = label_clash(&port->inputs, label);
	return connection ? branch_set_at(connection->branches, 0) : NULL;
}

void branch_service(const struct branch *branch, struct service *service)
{
	*service = (struct service){ .kind = branch->service_kind,
				     .mark_congestion = branch->mark_congestion };
	if (service->kind == SERVICE_FLOW)
		service->flow = *branch->spec;
	else
		service->id = branch->service_id;
}

void branch_describe(const struct branch *branch, struct branch_state *state)
{
	state->id = branch->id;
	state->in = connection_label(branch->connection);
	state->out = branch_label(branch);
	state->origin = branch->connection->origin;
	state->partition = branch->share->state.partition;
	state->cross_connect = branch->cross_connect;
	state->cells = branch_lifetime_cells(branch);
	branch_service(branch, &state->service);
}
