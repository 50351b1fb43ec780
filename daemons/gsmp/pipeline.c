#include "pipeline.h"

#include <string.h>

#include "base/log.h"

/* Beyond these, a controller waits. They bound its memory, and how long it keeps the fabric. */
enum {
	MAX_WAITING_BYTES = GSMP_WINDOW * 128,
	MAX_ASKED_BYTES = GSMP_WINDOW * 128,
	MAX_ASKED_COMMANDS = GSMP_WINDOW,
	MAX_BATCHES = 16,
	WINDOW_BYTES = GSMP_WINDOW * (sizeof(uint16_t) + GSMP_MAX_MESSAGE),
};

/* Half a window, so that the fabric works on one half while the store commits the other. */
enum { BATCH_COMMANDS = GSMP_WINDOW / 2 };
_Static_assert(BATCH_COMMANDS <= (int)BUS_MAX_COMMANDS, "a batch is one bus request");

void pipeline_clear(struct pipeline *pipeline)
{
	buf_free(&pipeline->waiting);
	buf_free(&pipeline->asked);
	listing_clear(&pipeline->listing);
	memset(pipeline, 0, sizeof(*pipeline));
}

void pipeline_add(struct pipeline *pipeline, struct bytes request)
{
	gsmp_queue_put(&pipeline->waiting, request);
}

bool pipeline_is_full(const struct pipeline *pipeline)
{
	return pipeline->waiting.size >= MAX_WAITING_BYTES;
}

bool pipeline_overflows(const struct pipeline *pipeline)
{
	return pipeline->waiting.size >= WINDOW_BYTES;
}

bool pipeline_is_empty(const struct pipeline *pipeline)
{
	return !pipeline->waiting.size && !pipeline->asked.size && !pipeline->clear_first;
}

/* A ticket without a request is for the clearing of the partition. */
static void remember(struct pipeline *pipeline, struct ticket ticket, struct bytes request)
{
	buf_put(&pipeline->asked, &ticket, sizeof(ticket));
	gsmp_queue_put(&pipeline->asked, request);
}

static bool recall(struct cursor *asked, struct ticket *ticket, struct bytes *request)
{
	const uint8_t *bytes = cursor_take(asked, sizeof(*ticket));

	if (!bytes)
		return false;
	memcpy(ticket, bytes, sizeof(*ticket));
	return gsmp_queue_next(asked, request);
}

static size_t ask_waiting(struct pipeline *pipeline, const struct terms *terms,
			  struct command *commands)
{
	struct cursor waiting = cursor_over(pipeline->waiting.data, pipeline->waiting.size);
	struct bytes request;
	size_t count = 0;

	while (!pipeline->blocked && pipeline->asked.size < MAX_ASKED_BYTES) {
		struct cursor rest = waiting;
		struct ticket ticket;

		if (!gsmp_queue_next(&rest, &request))
			break;
		ticket = exchange_ask(terms, request, commands + count);
		if (count + ticket.n_commands > BATCH_COMMANDS)
			break;
		waiting = rest;
		count += ticket.n_commands;
		pipeline->blocked = ticket.blocks;
		if (ticket.n_commands)
			remember(pipeline, ticket, request);
	}
	buf_consume(&pipeline->waiting, pipeline->waiting.size - waiting.left);
	return count;
}

size_t pipeline_ask(struct pipeline *pipeline, const struct terms *terms, struct command *commands)
{
	size_t count = 1;

	if (pipeline->batches >= MAX_BATCHES || pipeline->commands >= MAX_ASKED_COMMANDS)
		return 0;
	if (pipeline->clear_first) {
		pipeline->clear_first = false;
		commands[0] = (struct command){ .type = COMMAND_CLEAR_PARTITION };
		remember(pipeline, (struct ticket){ .n_commands = 1 }, (struct bytes){ 0 });
	} else if (pipeline->listing.unfinished && !pipeline->batches) {
		commands[0] = pipeline->listing.next;
	} else {
		count = ask_waiting(pipeline, terms, commands);
	}
	pipeline->commands += count;
	pipeline->batches += count > 0;
	return count;
}

bool pipeline_answer(struct pipeline *pipeline, const struct terms *terms,
		     const struct result *results, size_t count)
{
	struct cursor asked = cursor_over(pipeline->asked.data, pipeline->asked.size);
	size_t done = 0;

	if (!pipeline->batches || count > pipeline->commands)
		return false;
	pipeline->batches--;
	pipeline->commands -= count;
	for (size_t i = 0; i < count;) {
		struct ticket ticket;
		struct bytes request;

		if (!recall(&asked, &ticket, &request) || ticket.n_commands > count - i)
			return false;
		if (request.size)
			exchange_answer(terms, request, ticket, &results[i], &pipeline->listing);
		else if (results[i].reason)
			log_warn("cannot clear the partition: %s", reason_text(results[i].reason));
		if (ticket.blocks && pipeline->listing.unfinished)
			break; /* its ticket stays for the next page */
		if (ticket.blocks)
			pipeline->blocked = false;
		i += ticket.n_commands;
		done = pipeline->asked.size - asked.left;
	}
	buf_consume(&pipeline->asked, done);
	return true;
}
