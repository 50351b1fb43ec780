/* The forms that a response takes, and who is owed one. */
#include "requests/exchange.h"

static struct buf scratch;

static struct bytes encode(const struct exchange *exchange, const struct gsmp_message *message)
{
	scratch.size = 0;
	gsmp_encode(exchange->dialect, message, &scratch);
	return (struct bytes){ scratch.data, scratch.size };
}

static struct bytes encode_copy(const struct exchange *exchange, bool body)
{
	scratch.size = 0;
	gsmp_encode_copy(exchange->dialect, &exchange->message, exchange->request, body, &scratch);
	return (struct bytes){ scratch.data, scratch.size };
}

static void send_bytes(const struct exchange *exchange, struct bytes bytes)
{
	if (bytes.size)
		gsmp_link_send(exchange->terms->link, bytes);
}

static void set_result(struct gsmp_message *message, enum gsmp_result result, uint8_t code)
{
	message->result = (uint8_t)result;
	message->code = code;
	message->part = message->parts = 0;
}

static void fail(struct exchange *exchange, uint8_t code, bool body)
{
	struct gsmp_message *message = &exchange->message;

	exchange->terms->counters->failures_sent++;
	exchange->terms->counters->last_failure = code;
	set_result(message, GSMP_FAILURE, code);
	if (message->type == GSMP_CONNECTION_ACTIVITY) {
		message->activity.count = 0; /* section 6.1: this failure returns no records */
		send_bytes(exchange, encode(exchange, message));
	} else {
		send_bytes(exchange, encode_copy(exchange, body));
	}
}

static uint8_t code_for_reason(const struct exchange *exchange)
{
	return gsmp_failure_code(exchange->dialect, exchange->message.type, exchange->reason);
}

void respond_with_failure(struct exchange *exchange, uint8_t code)
{
	fail(exchange, code, true);
}

void respond_with_refusal(struct exchange *exchange)
{
	fail(exchange, code_for_reason(exchange), false);
}

/* Section 3.1: NoSuccessAck means nothing in a request that only asks a question. */
static bool is_question(const struct gsmp_message *message)
{
	if (message->type == GSMP_LABEL_RANGE)
		return message->label_range.query;
	return message->type >= GSMP_CONNECTION_ACTIVITY && message->type <= GSMP_QOS_CONFIGURATION;
}

static bool wants_success(const struct exchange *exchange)
{
	return exchange->message.result != GSMP_NO_SUCCESS_ACK ||
	       exchange->dialect->always_answers || is_question(&exchange->message);
}

void respond_with_copy(struct exchange *exchange)
{
	if (exchange->reason) {
		respond_with_failure(exchange, code_for_reason(exchange));
	} else if (wants_success(exchange)) {
		set_result(&exchange->message, GSMP_SUCCESS, 0);
		send_bytes(exchange, encode_copy(exchange, true));
	}
}

void respond_with_message(struct exchange *exchange)
{
	if (wants_success(exchange)) {
		set_result(&exchange->message, GSMP_SUCCESS, 0);
		send_bytes(exchange, encode(exchange, &exchange->message));
	}
}

const struct record *expect_record(struct exchange *exchange, enum record_type type)
{
	const struct record *record = result_record(&exchange->results[0], type);

	if (record && !exchange->reason)
		return record;
	respond_with_refusal(exchange); /* no record and no reason is an unspecified failure */
	return NULL;
}

struct gsmp_message *start_parts(struct exchange *exchange)
{
	struct gsmp_message *draft = &exchange->listing->draft;

	*draft = exchange->message;
	set_result(draft, GSMP_MORE, 0);
	return draft;
}

size_t measure_draft(const struct exchange *exchange)
{
	size_t size = encode(exchange, &exchange->listing->draft).size;

	return size && size <= gsmp_link_mtu(exchange->terms->link) ? size : SIZE_MAX;
}

static void release_parts(struct exchange *exchange)
{
	struct listing *listing = exchange->listing;
	struct cursor held = cursor_over(listing->held.data, listing->held.size);
	struct bytes part;

	listing->first.parts = (uint16_t)listing->parts;
	send_bytes(exchange, encode(exchange, &listing->first));
	while (gsmp_queue_next(&held, &part))
		send_bytes(exchange, part);
}

void respond_with_part(struct exchange *exchange, bool last)
{
	struct listing *listing = exchange->listing;
	struct gsmp_message *draft = &listing->draft;

	draft->result = last ? GSMP_SUCCESS : GSMP_MORE;
	draft->part = (uint16_t)listing->parts++;
	if (!exchange->dialect->counts_parts) {
		send_bytes(exchange, encode(exchange, draft));
		return;
	}
	if (draft->part)
		gsmp_queue_put(&listing->held, encode(exchange, draft));
	else
		listing->first = *draft;
	if (last)
		release_parts(exchange);
}
