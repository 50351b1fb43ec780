#include "provision/records.h"

#include <search.h>
#include <stdlib.h>

#include "base/alloc.h"

/* Paths and channels have a table each, and so an index space each. */
struct index_use {
	uint64_t key;
	size_t rows;
};

static int compare_descriptors(const void *a, const void *b)
{
	const struct descriptor *x = a, *y = b;

	return (x->state.index > y->state.index) - (x->state.index < y->state.index);
}

static int compare_settings(const void *a, const void *b)
{
	const struct setting_state *x = a, *y = b;

	return strcmp(x->name, y->name);
}

static int compare_indexes(const void *a, const void *b)
{
	const struct index_use *x = a, *y = b;

	return (x->key > y->key) - (x->key < y->key);
}

static void *tree_find(void *const *tree, const void *key, comparison_fn_t compare)
{
	void **node = tfind(key, tree, compare);

	return node ? *node : NULL;
}

/* Finds the key's object, adding a copy of the key if there is none. */
static void *tree_obtain(void **tree, const void *key, size_t size, comparison_fn_t compare)
{
	void *object = tree_find(tree, key, compare);

	if (!object)
		tsearch(object = xmemdup(key, size), tree, compare);
	return object;
}

static void tree_remove(void **tree, void *object, comparison_fn_t compare)
{
	tdelete(object, tree, compare);
	free(object);
}

void provision_open(struct fabric *fabric)
{
	fabric->provision = xcalloc(1, sizeof(*fabric->provision));
}

struct descriptor *descriptor_find(const struct fabric *fabric, uint32_t index)
{
	return tree_find(&fabric->provision->descriptors,
			 &(struct descriptor){ .state.index = index }, compare_descriptors);
}

const struct descriptor_state *provision_descriptor(const struct fabric *fabric, uint32_t index)
{
	const struct descriptor *descriptor = descriptor_find(fabric, index);

	return descriptor ? &descriptor->state : NULL;
}

struct setting_state *setting_find(const struct fabric *fabric, const struct setting_state *key)
{
	return tree_find(&fabric->provision->settings, key, compare_settings);
}

struct virtual_link *virtual_link_find(const struct fabric *fabric, struct label label)
{
	const struct port *port = port_find(fabric, label.port);

	if (!port || label.vpi > VPI_MAX_NNI)
		return NULL;
	return trie_get(&port->provisioned, label_key(label));
}

bool provision_reserves(const struct fabric *fabric, struct label label)
{
	const struct port *port = port_find(fabric, label.port);

	return port && port->provisioned.root &&
	       (virtual_link_find(fabric, label) || label_clash(&port->provisioned, label));
}

static struct cross_connect_state *row_towards(const struct virtual_link *link, struct label other)
{
	for (size_t i = 0; link && i < link->n_rows; i++)
		if (label_equal(link->rows[i].low, other) || label_equal(link->rows[i].high, other))
			return &link->rows[i];
	return NULL;
}

const struct cross_connect_state *cross_connect_find(const struct fabric *fabric, struct label one,
						     struct label other)
{
	return label_equal(one, other) ? NULL : row_towards(virtual_link_find(fabric, one), other);
}

static struct index_use index_key(const struct cross_connect_state *row)
{
	return (struct index_use){ .key = (uint64_t)row->index << 1 | row->low.path };
}

bool index_is_used(const struct fabric *fabric, const struct cross_connect_state *row)
{
	struct index_use key = index_key(row);

	return tree_find(&fabric->provision->indexes, &key, compare_indexes) != NULL;
}

static void install_descriptor(struct provision *all, const struct descriptor_state *state,
			       int change)
{
	struct descriptor key = { .state = *state };
	struct descriptor *descriptor =
		tree_obtain(&all->descriptors, &key, sizeof(key), compare_descriptors);

	descriptor->state = *state;
	all->n_descriptors += (size_t)change;
	if (change < 0)
		tree_remove(&all->descriptors, descriptor, compare_descriptors);
}

static void install_setting(struct provision *all, const struct setting_state *state, int change)
{
	struct setting_state *setting =
		tree_obtain(&all->settings, state, sizeof(*state), compare_settings);

	*setting = *state;
	all->n_settings += (size_t)change;
	if (change < 0)
		tree_remove(&all->settings, setting, compare_settings);
}

static void count_users(const struct fabric *fabric, const struct link_state *link, int change)
{
	struct descriptor *receive = descriptor_find(fabric, link->receive_descriptor);
	struct descriptor *transmit = descriptor_find(fabric, link->transmit_descriptor);

	if (receive)
		receive->users += (uint32_t)change;
	if (transmit)
		transmit->users += (uint32_t)change;
}

static void install_link(struct fabric *fabric, const struct link_state *state, int change)
{
	struct port *port = port_find(fabric, state->label.port);
	struct virtual_link *link = virtual_link_find(fabric, state->label);

	if (link)
		count_users(fabric, &link->state, -1);
	else
		link = xcalloc(1, sizeof(*link));
	fabric->provision->n_links += (size_t)change;
	table_set_label(port, &port->provisioned, label_key(state->label),
			change < 0 ? NULL : link);
	if (change < 0) {
		free(link->rows);
		free(link);
		return;
	}
	link->state = *state;
	count_users(fabric, state, 1);
}

static void install_end(struct virtual_link *link, struct label other,
			const struct cross_connect_state *state, int change)
{
	if (change > 0) {
		link->rows = xreallocarray(link->rows, link->n_rows + 1, sizeof(*link->rows));
		link->rows[link->n_rows++] = *state;
	} else {
		struct cross_connect_state *row = row_towards(link, other);

		*row = change < 0 ? link->rows[--link->n_rows] : *state;
	}
}

static void install_cross_connect(struct fabric *fabric, const struct cross_connect_state *state,
				  int change)
{
	void **indexes = &fabric->provision->indexes;
	struct index_use key = index_key(state);
	struct index_use *use = tree_obtain(indexes, &key, sizeof(key), compare_indexes);

	install_end(virtual_link_find(fabric, state->low), state->high, state, change);
	install_end(virtual_link_find(fabric, state->high), state->low, state, change);
	reservations_install(fabric, state, change >= 0 && state->active && !state->admin_up);
	use->rows += (size_t)change;
	if (!use->rows)
		tree_remove(indexes, use, compare_indexes);
}

void provision_install(struct fabric *fabric, const struct row *before, const struct row *after)
{
	const struct row *row = after ? after : before;
	int change = after ? !before : -1;

	if (row->type == ROW_DESCRIPTOR)
		install_descriptor(fabric->provision, &row->descriptor, change);
	else if (row->type == ROW_LINK)
		install_link(fabric, &row->link, change);
	else if (row->type == ROW_CROSS_CONNECT)
		install_cross_connect(fabric, &row->cross_connect, change);
	else
		install_setting(fabric->provision, &row->setting, change);
}
