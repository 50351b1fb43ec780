/* Connection Activity and the Statistics messages (RFC 2297 sections 6.1 and 6.2). */
#include "requests/exchange.h"

/* Section 3.2: none of these is permitted on a port that is Unavailable. */
static struct command *ask_for_counters(struct exchange *exchange, enum command_type type)
{
	struct command *command = ask(exchange, type);

	command->need_service = true;
	return command;
}

static enum reason ask_activity(struct exchange *exchange)
{
	const struct gsmp_activity *activity = &exchange->message.activity;

	for (size_t i = 0; i < activity->count; i++)
		ask_for_counters(exchange, COMMAND_GET_CONNECTION)->branch.in =
			activity->records[i].in;
	/* An Unavailable port fails the request even if it has no such connection. */
	for (size_t i = 0; i < activity->count; i++) {
		uint32_t port = activity->records[i].in.port;

		if (!i || port != activity->records[i - 1].in.port)
			ask_for_counters(exchange, COMMAND_GET_PORT)->port = port;
	}
	return REASON_OK;
}

static void fill_activity(struct gsmp_activity_record *record, const struct result *result)
{
	const struct record *found = result_record(result, RECORD_CONNECTION);

	*record = (struct gsmp_activity_record){ .in = record->in };
	if (!found)
		return;
	record->valid = record->has_input = record->has_output = true;
	record->input_count = found->connection.traffic.in_cells;
	record->output_count = found->connection.output_label_cells;
}

static void answer_activity(struct exchange *exchange)
{
	struct gsmp_activity *activity = &exchange->message.activity;

	for (size_t i = 0; i < exchange->n_results; i++) {
		if (exchange->results[i].reason == REASON_PORT_DOWN) {
			exchange->reason = REASON_PORT_DOWN;
			respond_with_refusal(exchange);
			return;
		}
	}
	for (size_t i = 0; i < activity->count; i++)
		fill_activity(&activity->records[i], &exchange->results[i]);
	respond_with_message(exchange);
}

/* Frames are discarded only at outputs, so the count for inputs stays zero. */
static void respond_with_traffic(struct exchange *exchange, const struct traffic *traffic)
{
	uint64_t *counters = exchange->message.statistics.counters;

	counters[GSMP_INPUT_CELLS] = traffic->in_cells;
	counters[GSMP_INPUT_FRAMES] = traffic->in_frames;
	counters[GSMP_INPUT_CELL_DISCARDS] = traffic->in_discards;
	counters[GSMP_INPUT_HEC_ERRORS] = traffic->hec_errors;
	counters[GSMP_INPUT_INVALID_LABELS] = traffic->unknown_labels;
	counters[GSMP_OUTPUT_CELLS] = traffic->out_cells;
	counters[GSMP_OUTPUT_FRAMES] = traffic->out_frames;
	counters[GSMP_OUTPUT_CELL_DISCARDS] = traffic->out_discards;
	counters[GSMP_OUTPUT_FRAME_DISCARDS] = traffic->out_frame_discards;
	respond_with_message(exchange);
}

static enum reason ask_port(struct exchange *exchange)
{
	ask_for_counters(exchange, COMMAND_GET_PORT);
	return REASON_OK;
}

static void answer_port(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_PORT);

	if (record)
		respond_with_traffic(exchange, &record->port.traffic);
}

static enum reason ask_connection(struct exchange *exchange)
{
	const struct gsmp_message *message = &exchange->message;

	ask_for_counters(exchange, COMMAND_GET_CONNECTION)->branch.in = (struct label){
		.port = message->port,
		.vpi = message->statistics.vpi,
		.vci = message->statistics.vci,
	};
	return REASON_OK;
}

static void answer_connection(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_CONNECTION);

	if (record)
		respond_with_traffic(exchange, &record->connection.traffic);
}

static enum reason ask_class(struct exchange *exchange)
{
	ask_for_counters(exchange, COMMAND_GET_CLASS)->id = exchange->message.statistics.class_id;
	return REASON_OK;
}

static void answer_class(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_CLASS);

	if (record)
		respond_with_traffic(exchange, &record->class.traffic);
}

const struct handler activity_handler = { ask_activity, answer_activity };
const struct handler port_statistics_handler = { ask_port, answer_port };
const struct handler connection_statistics_handler = { ask_connection, answer_connection };
const struct handler class_statistics_handler = { ask_class, answer_class };
