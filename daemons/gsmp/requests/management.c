/* Port Management and Label Range (RFC 2297 section 5). */
#include "requests/exchange.h"

static const enum command_type functions[] = {
	[GSMP_BRING_UP] = COMMAND_BRING_UP,
	[GSMP_TAKE_DOWN] = COMMAND_TAKE_DOWN,
	[GSMP_INTERNAL_LOOPBACK] = COMMAND_LOOP_BACK,
	[GSMP_EXTERNAL_LOOPBACK] = COMMAND_LOOP_BACK,
	[GSMP_BOTHWAY_LOOPBACK] = COMMAND_LOOP_BACK,
	[GSMP_RESET_INPUT_PORT] = COMMAND_RESET_PORT,
	[GSMP_RESET_EVENT_FLAGS] = COMMAND_RESET_EVENT_FLAGS,
	[GSMP_SET_TRANSMIT_RATE] = COMMAND_SET_RATE,
};

static enum reason ask_management(struct exchange *exchange)
{
	const struct gsmp_management *body = &exchange->message.management;
	struct command *command;

	if (body->function < GSMP_BRING_UP || body->function > exchange->dialect->last_function) {
		ask_in_session(exchange, COMMAND_GET_PORT);
		return REASON_INVALID_REQUEST;
	}
	command = ask_in_session(exchange, functions[body->function]);
	if (command->type == COMMAND_TAKE_DOWN)
		command->need_service = !exchange->dialect->repeats_take_down;
	else if (command->type == COMMAND_LOOP_BACK) /* each has the number of its Port Status */
		command->loopback = (struct loopback_command){
			.status = (enum port_status)body->function,
			.timed = true,
			.seconds = body->duration,
		};
	else if (command->type == COMMAND_RESET_EVENT_FLAGS)
		command->event_flags = body->event_flags;
	else if (command->type == COMMAND_SET_RATE)
		command->rate = body->rate;
	return REASON_OK;
}

static void answer_management(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_PORT);
	struct gsmp_management *body = &exchange->message.management;

	if (!record)
		return;
	exchange->message.session_number = session_number_of(exchange, &record->port.state);
	body->event_sequence = record->port.event_sequence;
	body->event_flags = record->port.event_flags;
	body->rate = body->function == GSMP_SET_TRANSMIT_RATE ? record->port.transmit_rate : 0;
	respond_with_message(exchange);
}

/* A maximum that is not above its minimum asks for the minimum alone. */
static struct label_range requested_range(const struct gsmp_label_range *body)
{
	struct label_range range = body->range;

	range.max_vpi = MAX(range.min_vpi, range.max_vpi);
	range.max_vci = MAX(range.min_vci, range.max_vci);
	if (body->vpis)
		range.min_vci = range.max_vci = 0;
	return range;
}

static void ask_range_query(struct exchange *exchange, uint16_t vpi)
{
	struct range_command *query = &ask_in_session(exchange, COMMAND_GET_LABEL_RANGE)->range;

	query->vpis = exchange->message.label_range.vpis;
	if (!query->vpis)
		query->range.min_vpi = query->range.max_vpi = vpi;
}

static enum reason ask_label_range(struct exchange *exchange)
{
	const struct gsmp_label_range *body = &exchange->message.label_range;
	enum reason refusal = REASON_OK;

	if (exchange->terms->read_only && !body->query) {
		refusal = REASON_READ_ONLY;
	} else if (body->query) {
		ask_range_query(exchange, body->range.max_vpi);
	} else if (exchange->dialect->lists_ranges) {
		ask_range_query(exchange, body->range.min_vpi); /* for the suggestion */
		refusal = body->vpis ? REASON_VPI_RANGE : REASON_VCI_RANGE;
	} else {
		ask_in_session(exchange, COMMAND_SET_LABEL_RANGE)->range =
			(struct range_command){ .vpis = body->vpis,
						.range = requested_range(body) };
		exchange->blocks = true; /* it is a change to each VPI */
	}
	/* Section 5.2: a failure, too, says what remains. This needs only that the port exists. */
	ask(exchange, COMMAND_GET_LABEL_RANGE)->range.vpis = true;
	return refusal;
}

static void answer_label_range(struct exchange *exchange)
{
	const struct result *last = &exchange->results[exchange->n_results - 1];
	const struct record *record = result_record(&exchange->results[0], RECORD_LABEL_RANGE);
	const struct record *spare = record ? record : result_record(last, RECORD_LABEL_RANGE);
	struct gsmp_label_range *body = &exchange->message.label_range;
	bool suggests =
		exchange->reason == REASON_VPI_RANGE || exchange->reason == REASON_VCI_RANGE;
	bool tells = body->query && !exchange->reason;

	body->remaining_vpis = spare ? spare->label_range.remaining_vpis : 0;
	body->remaining_vcis = spare ? spare->label_range.remaining_vcis : 0;
	if (record && (suggests || tells)) {
		body->range = record->label_range.range;
		if (body->vpis)
			body->range.min_vci = body->range.max_vci = 0;
		else if (tells)
			body->range.min_vpi = 0; /* not used, as Max VPI names the VPI */
	}
	respond_with_copy(exchange);
}

const struct handler port_management_handler = { ask_management, answer_management };
const struct handler label_range_handler = { ask_label_range, answer_label_range };
