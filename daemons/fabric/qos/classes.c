/* QoS classes (RFC 2297 sections 9.4 and 9.5). The classifier is centralised. */
#include <stdlib.h>

#include "base/alloc.h"
#include "qos/state.h"

/* How many of the table's classes have a lower id. */
static size_t rank_of(const struct class_table *table, uint64_t id)
{
	size_t low = 0, high = table->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (table->entries[middle]->state.id < id)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct class_entry *class_find(const struct fabric *fabric, uint8_t partition, uint32_t id)
{
	const struct class_table *table = &fabric->services->classes[partition];
	size_t rank = rank_of(table, id);

	return rank < table->count && table->entries[rank]->state.id == id ? table->entries[rank]
									   : NULL;
}

struct traffic *class_traffic(struct class_entry *class, uint32_t port)
{
	if (!trie_get(&class->traffic, port))
		trie_set(&class->traffic, port, xcalloc(1, sizeof(struct traffic)));
	return trie_get(&class->traffic, port);
}

/* The share that its members leave by, or NULL if they choose their own. */
static struct share *share_of(const struct fabric *fabric, const struct class_state *state)
{
	return state->room == ROOM_NONE ? NULL
					: share_find(fabric, state->out_port, state->partition);
}

static void count_use(const struct fabric *fabric, const struct class_entry *class, int change)
{
	const struct share *out = share_of(fabric, &class->state);

	rooms_count_users(class->engine.room, class->engine.excess_room, change);
	if (out)
		share_promise(out, change * (int64_t)regulator_guarantee(&class->state.regulator));
}

static void insert(struct fabric *fabric, struct class_table *table, size_t rank)
{
	struct class_entry *class = xcalloc(1, sizeof(*class));

	class_init(&class->engine, &fabric->shapers);
	table->entries = xreallocarray(table->entries, table->count + 1, sizeof(class));
	memmove(&table->entries[rank + 1], &table->entries[rank],
		(table->count++ - rank) * sizeof(class));
	table->entries[rank] = class;
}

static void erase(struct class_table *table, size_t rank)
{
	struct class_entry *class = table->entries[rank];
	struct traffic *traffic;

	for (uint32_t port = 0; (traffic = trie_next(&class->traffic, &port)); port++)
		free(traffic);
	trie_clear(&class->traffic);
	memmove(&table->entries[rank], &table->entries[rank + 1],
		(--table->count - rank) * sizeof(class));
	class_destroy(&class->engine);
	free(class);
}

static void configure(struct fabric *fabric, struct class_entry *class,
		      const struct class_state *state)
{
	const struct share *out = share_of(fabric, state);

	class->state = *state;
	class_configure(&class->engine, state, out ? room_find(out, state->room) : NULL,
			out ? room_find(out, state->excess_room) : NULL);
	count_use(fabric, class, 1);
}

void class_install(struct fabric *fabric, const struct class_state *before,
		   const struct class_state *after)
{
	const struct class_state *key = after ? after : before;
	struct class_table *table = &fabric->services->classes[key->partition];
	size_t rank = rank_of(table, key->id);

	if (before)
		count_use(fabric, table->entries[rank], -1);
	else
		insert(fabric, table, rank);
	if (after)
		configure(fabric, table->entries[rank], after);
	else
		erase(table, rank);
}

/* Also forgets an excess room that would go unused. */
static enum reason check_destination(struct transaction *transaction, struct class_state *wanted,
				     const struct class_entry *class)
{
	const struct regulator_spec *regulator = &wanted->regulator;
	const struct share *out = share_of(transaction->fabric, wanted);
	bool stays = class && class->state.out_port == wanted->out_port;
	uint16_t weighted = weight_is_for_excess(regulator) ? wanted->excess_room : wanted->room;
	enum reason reason;

	if (wanted->room == ROOM_NONE) {
		wanted->out_port = 0;
		if (wanted->excess_room == ROOM_NONE)
			return REASON_OK;
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "a class with an excess room needs a waiting room too");
	}
	reason = check_rooms(transaction, out, regulator, wanted->room, wanted->excess_room);
	if (!reason)
		reason = check_weight(transaction, REASON_CLASS_WEIGHT, wanted->weight,
				      room_find(out, weighted));
	if (!reason)
		reason = check_guarantee(transaction, out, regulator_guarantee(regulator),
					 stays ? regulator_guarantee(&class->state.regulator) : 0);
	if (!regulator_differentiates(regulator))
		wanted->excess_room = ROOM_NONE;
	return reason;
}

static enum reason check_class(struct transaction *transaction, struct class_state *wanted,
			       const struct class_entry *class)
{
	enum reason reason;

	if (!wanted->id || wanted->id == CLASS_NONE)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "a QoS Class Identifier runs from 1 to %u",
					  CLASS_NONE - 1);
	reason = check_regulation(transaction, &wanted->policer, &wanted->regulator);
	if (!reason)
		reason = check_destination(transaction, wanted, class);
	if (reason)
		return reason;
	if (class && class->members && class->state.out_port != wanted->out_port)
		return transaction_refuse(
			transaction, REASON_CLASS_IN_USE,
			"a class that has connections keeps its style and its output port");
	if (!class &&
	    transaction->fabric->services->classes[wanted->partition].count == MAX_CLASSES)
		return transaction_refuse(transaction, REASON_QOS_RESOURCES,
					  "there are already %d QoS classes", MAX_CLASSES);
	return REASON_OK;
}

static struct class_entry *class_named(const struct transaction *transaction, uint32_t id)
{
	return class_find(transaction->fabric, transaction->requester->partition, id);
}

enum reason set_class(struct transaction *transaction, const struct command *command)
{
	struct row before = { .type = ROW_CLASS },
		   after = { .type = ROW_CLASS, .class = command->class };
	const struct class_entry *class = class_named(transaction, after.class.id);
	enum reason reason;

	after.class.port = command->port;
	after.class.partition = transaction->requester->partition;
	reason = check_class(transaction, &after.class, class);
	if (reason)
		return reason;
	if (class)
		before.class = class->state;
	transaction_apply(transaction, "set-class", class ? &before : NULL, &after);
	return REASON_OK;
}

static void release(struct transaction *transaction, const struct class_entry *class)
{
	transaction_apply(transaction, "release-class",
			  &(struct row){ .type = ROW_CLASS, .class = class->state }, NULL);
}

enum reason refuse_unknown_class(struct transaction *transaction, uint32_t id)
{
	return transaction_refuse(transaction, REASON_QOS_PARAMETER, "there is no QoS class %u",
				  id);
}

enum reason release_class(struct transaction *transaction, const struct command *command)
{
	const struct class_entry *class = class_named(transaction, command->id);

	if (!class)
		return refuse_unknown_class(transaction, command->id);
	if (class->members)
		return transaction_refuse(transaction, REASON_CLASS_IN_USE,
					  "branches in class %u: %u", command->id, class->members);
	release(transaction, class);
	return REASON_OK;
}

void classes_forget(struct transaction *transaction, const struct share *share)
{
	uint8_t partition = share->state.partition;
	const struct class_table *table = &transaction->fabric->services->classes[partition];
	bool is_gone = true;

	PORTS_FOR_EACH (port, transaction->fabric)
		is_gone &= !port->plan.present || !plan_has_partition(&port->plan, partition);
	for (size_t i = table->count; i--;)
		if (is_gone || table->entries[i]->state.out_port == share->port->number)
			release(transaction, table->entries[i]);
}

/* Counts the cells that arrived on a range of ports. */
static void answer_class(struct transaction *transaction, const struct class_entry *class,
			 uint32_t first, uint32_t last)
{
	struct record record = {
		.type = RECORD_CLASS,
		.class = { .state = class->state,
			   .members = class->members,
			   .depth = class->engine.regulator.depth },
	};
	const struct traffic *traffic;

	for (uint32_t port = first; (traffic = trie_next(&class->traffic, &port)) && port <= last;
	     port++)
		traffic_add(&record.class.traffic, traffic);
	transaction_answer(transaction, &record);
}

enum reason get_class(struct transaction *transaction, const struct command *command)
{
	const struct class_entry *class = class_named(transaction, command->id);

	if (!class)
		return refuse_unknown_class(transaction, command->id);
	if (command->need_service &&
	    share_status(transaction_share(transaction, command->port)) == PORT_UNAVAILABLE)
		return REASON_PORT_DOWN;
	answer_class(transaction, class, command->port, command->port);
	return REASON_OK;
}

enum reason list_classes(struct transaction *transaction, const struct command *command)
{
	const struct page *page = &command->page;
	uint64_t id = (uint64_t)page->id + page->after;
	uint16_t space = page->limit;

	if (!space || space > MAX_PAGE)
		return REASON_INVALID_REQUEST;
	for (size_t partition = page->partition; partition < MAX_PARTITIONS; partition++, id = 0) {
		const struct class_table *table =
			&transaction->fabric->services->classes[partition];

		if (!transaction_sees(transaction, (uint8_t)partition))
			continue;
		for (size_t i = rank_of(table, id); i < table->count; i++) {
			transaction->result.more = !space--;
			if (transaction->result.more)
				return REASON_OK;
			answer_class(transaction, table->entries[i], 1, MAX_PORT_NUMBER);
		}
	}
	return REASON_OK;
}
