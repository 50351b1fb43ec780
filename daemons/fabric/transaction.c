#include "transaction.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "counters.h"
#include "server.h"
#include "store/store.h"

void transaction_begin(struct transaction *transaction, struct fabric *fabric,
		       const struct requester *requester)
{
	static const struct requester itself = { .actor.origin = ORIGIN_FABRIC };

	*transaction = (struct transaction){
		.fabric = fabric,
		.requester = requester ? requester : &itself,
		.now = mono_now(),
		.time = wall_now(),
	};
}

uint64_t transaction_end(struct transaction *transaction)
{
	struct fabric *fabric = transaction->fabric;

	ports_settle(fabric);
	if (transaction->journal.size)
		fabric->last_ticket = store_submit(fabric->store, &transaction->journal);
	server_publish_later(fabric->server, fabric->last_ticket, &transaction->notices);
	buf_free(&transaction->journal);
	buf_free(&transaction->notices);
	buf_free(&transaction->removed);
	return fabric->last_ticket;
}

void transaction_record(struct transaction *transaction, struct change *change)
{
	const struct command *command = transaction->command;

	change->time = transaction->time;
	change->actor = transaction->requester->actor;
	change->command = command ? names_word(&command_names, command->type) : "";
	change->has_transaction = command && command->has_transaction;
	change->transaction = change->has_transaction ? command->transaction : 0;
	if (!change->detail)
		change->detail = "";
	journal_append(&transaction->journal, change);
}

/* Fills in what the audit says a change is about. */
static void name_subject(struct change *change, const struct row *row)
{
	if (row->type == ROW_BRANCH) {
		change->partition = row->branch.partition;
		change->in = row->branch.in;
		change->out = row->branch.out;
	} else if (row->type == ROW_PORT) {
		change->partition = row->port.partition;
		change->port = row->port.port;
	} else if (row->type == ROW_RANGE) {
		change->port = row->range.port;
	} else if (row->type == ROW_ROOM) {
		change->partition = row->room.partition;
		change->port = row->room.port;
	} else if (row->type == ROW_CLASS) {
		change->partition = row->class.partition;
		change->port = row->class.port;
	} else if (row->type == ROW_LINK) {
		change->in = row->link.label;
	} else if (row->type == ROW_CROSS_CONNECT) {
		change->in = row->cross_connect.low;
		change->out = row->cross_connect.high;
	} else if (row->type == ROW_EVENT) {
		change->partition = row->event.partition;
		change->port = row->event.port;
	}
	if (!change->port)
		change->port = change->in.port;
}

static void note_for_subscribers(struct transaction *transaction, const struct row *row)
{
	struct notice notice;

	if (row->type == ROW_PORT)
		notice = (struct notice){ .type = NOTICE_PORT_CHANGE, .port = row->port };
	else if (row->type == ROW_EVENT)
		notice = (struct notice){ .type = NOTICE_PORT_EVENT, .event = row->event };
	else
		return;
	buf_put(&transaction->notices, &notice, sizeof(notice));
}

static bool deletes_branch(const struct change *change)
{
	return !change->after && change->before && change->before->type == ROW_BRANCH;
}

static struct branch *branch_of(const struct transaction *transaction, const struct change *change)
{
	return branch_find(transaction->fabric, change->in, change->out);
}

void transaction_apply(struct transaction *transaction, const char *action,
		       const struct row *before, const struct row *after)
{
	struct change change = { .action = action, .before = before, .after = after };

	if (before == after || (before && after && row_equal(before, after)))
		return;
	name_subject(&change, after ? after : before);
	if (transaction->reversible && deletes_branch(&change)) {
		struct saved_counters saved;

		counters_save(branch_of(transaction, &change), &saved);
		buf_put(&transaction->removed, &saved, sizeof(saved));
	}
	if (after)
		note_for_subscribers(transaction, after);
	transaction_record(transaction, &change);
	row_install(transaction->fabric, before, after);
}

struct savepoint transaction_mark(const struct transaction *transaction)
{
	return (struct savepoint){ transaction->journal.size, transaction->notices.size };
}

static struct wire journal_from(const struct buf *journal, size_t offset)
{
	return wire_reader(journal->data + offset, journal->size - offset);
}

static void undo_last(struct transaction *transaction, size_t offset)
{
	struct wire wire = journal_from(&transaction->journal, offset);
	struct buf *removed = &transaction->removed;
	struct change_storage storage;
	struct change change = { 0 };

	journal_next(&wire, &change, &storage);
	if (change.before || change.after)
		row_install(transaction->fabric, change.after, change.before);
	if (transaction->reversible && deletes_branch(&change)) {
		removed->size -= sizeof(struct saved_counters);
		counters_restore(branch_of(transaction, &change),
				 (void *)(removed->data + removed->size));
	}
	transaction->journal.size = offset;
}

void transaction_undo(struct transaction *transaction, struct savepoint savepoint)
{
	struct change_storage storage;
	struct change change = { 0 };
	size_t *offsets = NULL, count = 0;
	struct wire wire;

	transaction->notices.size = savepoint.notices;
	if (transaction->journal.size == savepoint.journal)
		return;
	wire = journal_from(&transaction->journal, savepoint.journal);
	do {
		fabric_breathe_at(transaction->fabric, count);
		offsets = xgrow(offsets, count, sizeof(*offsets));
		offsets[count++] = transaction->journal.size - wire.in.left;
	} while (journal_next(&wire, &change, &storage) && wire.in.left);
	while (count) {
		undo_last(transaction, offsets[--count]);
		fabric_breathe_at(transaction->fabric, count);
	}
	free(offsets);
}

void transaction_answer(struct transaction *transaction, const struct record *record)
{
	if (!transaction->reply)
		return;
	reply_encode_record(transaction->reply, record);
	transaction->n_records++;
}

enum reason transaction_refuse(struct transaction *transaction, enum reason reason,
			       const char *format, ...)
{
	char text[sizeof(transaction->detail)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	text_copy(transaction->detail, sizeof(transaction->detail), text);
	return reason;
}

struct share *transaction_share(const struct transaction *transaction, uint32_t port)
{
	return share_find(transaction->fabric, port, transaction->requester->partition);
}
