/* Waiting rooms: Scheduler Establishment and its release (RFC 2297 sections 9.3 and 9.5). */
#include <stdlib.h>

#include "base/alloc.h"
#include "qos/state.h"

struct room *room_find(const struct share *share, uint32_t id)
{
	if (id < MAX_PRIORITIES)
		return &share->qos->scheduler.rooms[id];
	return id < ROOM_NONE ? trie_get(&share->qos->rooms, id) : NULL;
}

struct room *room_offered(const struct share *share, uint32_t id)
{
	struct room *room = room_find(share, id);

	return room && room->state.priority < share->port->plan.config.priorities ? room : NULL;
}

void rooms_count_users(struct room *room, struct room *excess_room, int change)
{
	if (room)
		room->users += (uint32_t)change;
	if (excess_room)
		excess_room->users += (uint32_t)change;
}

void room_install(struct fabric *fabric, const struct room_state *before,
		  const struct room_state *after)
{
	const struct room_state *key = after ? after : before;
	struct qos_share *qos = share_find(fabric, key->port, key->partition)->qos;
	struct room *room = trie_get(&qos->rooms, key->id);

	if (!before) {
		room = xmalloc(sizeof(*room));
		room_init(room, &qos->scheduler, after);
		trie_set(&qos->rooms, key->id, room);
		qos->n_rooms++;
	} else if (after) {
		room_configure(room, after);
	} else {
		room_destroy(room);
		free(room);
		trie_set(&qos->rooms, key->id, NULL);
		qos->n_rooms--;
	}
}

static void answer_room(struct transaction *transaction, const struct share *share,
			const struct room *room)
{
	struct record record = {
		.type = RECORD_ROOM,
		.room = { .state = room->state,
			  .users = room->users,
			  .depth = room->depth,
			  .peak_depth = room->peak_depth,
			  .cells = room->cells,
			  .discards = room->discards,
			  .frame_discards = room->frame_discards,
			  .congestion_marks = room->congestion_marks },
	};

	record.room.state.port = share->port->number;
	record.room.state.partition = share->state.partition;
	transaction_answer(transaction, &record);
}

static enum reason check_room(struct transaction *transaction, const struct share *share,
			      const struct room_state *wanted)
{
	uint8_t priorities = share->port->plan.config.priorities;

	if (wanted->id < ROOM_FIRST_ESTABLISHED || wanted->id == ROOM_NONE)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "a Scheduler Identifier runs from %d to %d",
					  ROOM_FIRST_ESTABLISHED, ROOM_NONE - 1);
	if (wanted->priority >= priorities)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "port %u has priorities 0 to %d", wanted->port,
					  priorities - 1);
	if (wanted->threshold > wanted->size)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "the discard threshold %u is above the size %u",
					  wanted->threshold, wanted->size);
	if (share->qos->n_rooms == MAX_ROOMS && !room_find(share, wanted->id))
		return transaction_refuse(transaction, REASON_QOS_RESOURCES,
					  "port %u already has %d waiting rooms", wanted->port,
					  MAX_ROOMS);
	return REASON_OK;
}

enum reason set_room(struct transaction *transaction, const struct command *command)
{
	struct share *share = transaction_share(transaction, command->port);
	struct row before = { .type = ROW_ROOM },
		   after = { .type = ROW_ROOM, .room = command->room };
	struct room_state *wanted = &after.room;
	const struct room *room = room_find(share, wanted->id);
	enum reason reason;

	wanted->port = command->port;
	wanted->partition = share->state.partition;
	if (!wanted->size)
		wanted->size = ROOM_DEFAULT_SIZE;
	if (!wanted->threshold)
		wanted->threshold = MIN(ROOM_DEFAULT_THRESHOLD, wanted->size);
	reason = check_room(transaction, share, wanted);
	if (reason)
		return reason;
	wanted->size = MIN(wanted->size, ROOM_MAX_SIZE);
	wanted->threshold = MIN(wanted->threshold, wanted->size);
	if (room)
		before.room = room->state;
	transaction_apply(transaction, "set-room", room ? &before : NULL, &after);
	answer_room(transaction, share, room_find(share, wanted->id));
	return REASON_OK;
}

static void release(struct transaction *transaction, const struct room *room)
{
	transaction_apply(transaction, "release-room",
			  &(struct row){ .type = ROW_ROOM, .room = room->state }, NULL);
}

enum reason release_room(struct transaction *transaction, const struct command *command)
{
	const struct room *room =
		room_find(transaction_share(transaction, command->port), command->id);

	if (!room || command->id < ROOM_FIRST_ESTABLISHED)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "port %u has no established waiting room %u",
					  command->port, command->id);
	if (room->users)
		return transaction_refuse(transaction, REASON_ROOM_IN_USE,
					  "branches and classes that use room %u: %u", command->id,
					  room->users);
	release(transaction, room);
	return REASON_OK;
}

void rooms_forget(struct transaction *transaction, struct share *share)
{
	const struct room *room;

	for (uint32_t id = 0; (room = trie_next(&share->qos->rooms, &id));)
		release(transaction, room);
}

/* The share's first room at or after *id, which is updated, or NULL. */
static const struct room *room_from(const struct share *share, uint32_t *id)
{
	if (*id < share->port->plan.config.priorities)
		return room_find(share, *id);
	return trie_next(&share->qos->rooms, id);
}

/* Returns false if the page filled up first. */
static bool list_share(struct transaction *transaction, const struct share *share, uint32_t id,
		       uint16_t *space)
{
	for (const struct room *room; (room = room_from(share, &id)); id++) {
		if (!*space)
			return false;
		answer_room(transaction, share, room);
		--*space;
	}
	return true;
}

enum reason list_rooms(struct transaction *transaction, const struct command *command)
{
	const struct page *page = &command->page;
	uint16_t space = page->limit;

	if (!space || space > MAX_PAGE)
		return REASON_INVALID_REQUEST;
	PORTS_FOR_EACH (port, transaction->fabric) {
		bool resumes = port->number == page->port;

		if (port->number < page->port)
			continue;
		SHARES_FOR_EACH (share, port) {
			uint8_t partition = share->state.partition;
			uint32_t id = 0;

			if (!transaction_sees(transaction, partition) ||
			    (resumes && partition < page->partition))
				continue;
			if (resumes && partition == page->partition)
				id = MIN(page->id, ROOM_NONE) + page->after;
			transaction->result.more = !list_share(transaction, share, id, &space);
			if (transaction->result.more)
				return REASON_OK;
		}
	}
	return REASON_OK;
}
