/* The bus's three decoders. Whatever one accepts must encode to bytes that it accepts again. */
#include <stdlib.h>

#include "bus/message.h"

static void try_request(const uint8_t *data, size_t size, struct buf *again)
{
	static struct command commands[BUS_MAX_COMMANDS];
	struct request request;

	if (!request_decode(data, size, &request, commands))
		return;
	request_encode(again, &request);
	if (!request_decode(again->data, again->size, &request, commands))
		abort();
}

static void try_reply(const uint8_t *data, size_t size, struct buf *again)
{
	struct reply reply;

	if (!reply_decode(data, size, &reply))
		return;
	reply_encode_start(again, &(struct request){ .n_commands = reply.n_results }, reply.boot);
	for (const struct result *at = reply.results; at < reply.results + reply.n_results; at++) {
		for (size_t i = 0; i < at->n_records; i++)
			reply_encode_record(again, &at->records[i]);
		reply_encode_result(again, at);
	}
	reply_free(&reply);
	if (!reply_decode(again->data, again->size, &reply))
		abort();
	reply_free(&reply);
}

static void try_notice(const uint8_t *data, size_t size, struct buf *again)
{
	struct notice notice;

	if (!notice_decode(data, size, &notice))
		return;
	notice_encode(again, &notice);
	if (!notice_decode(again->data, again->size, &notice))
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buf again[3] = { 0 };

	try_request(data, size, &again[0]);
	try_reply(data, size, &again[1]);
	try_notice(data, size, &again[2]);
	for (size_t i = 0; i < ARRAY_SIZE(again); i++)
		buf_free(&again[i]);
	return 0;
}
