/*
 * One controller's requests, from their arrival to their responses, in order. It does no I/O: it
 * makes batches of commands, and is handed each batch's results. Zero is an empty pipeline.
 */
#pragma once

#include "bus/message.h"
#include "requests/exchange.h"

/* The room that pipeline_ask() needs, as it may try one request more than fits in a batch. */
enum { PIPELINE_COMMAND_ROOM = BUS_MAX_COMMANDS + EXCHANGE_MAX_COMMANDS };

struct pipeline {
	struct buf waiting;	  /* a queue of requests */
	struct buf asked;	  /* a ticket and a request for each that is with the fabric */
	size_t commands, batches; /* that are with the fabric */
	bool clear_first;	  /* clear the partition before any request */
	bool blocked;		  /* by the last request asked, until it is answered */
	struct listing listing;
};

/* Forgets every request. Results that are still to come must not be handed in. */
void pipeline_clear(struct pipeline *pipeline);

/*
 * A link that can hold its sender back stops adding requests once it is full. Any other goes on
 * until it overflows, which no window of requests can make it do (RFC 2297 section 7.1).
 */
void pipeline_add(struct pipeline *pipeline, struct bytes request);
bool pipeline_is_full(const struct pipeline *pipeline);
bool pipeline_overflows(const struct pipeline *pipeline);
bool pipeline_is_empty(const struct pipeline *pipeline);

/* Makes the next batch, of up to BUS_MAX_COMMANDS. Returns 0 if there is none for now. */
size_t pipeline_ask(struct pipeline *pipeline, const struct terms *terms, struct command *commands);

/* Responds to the requests of the oldest batch. False if the results cannot be theirs. */
bool pipeline_answer(struct pipeline *pipeline, const struct terms *terms,
		     const struct result *results, size_t count);
