/* QoS configuration, waiting rooms and QoS classes (RFC 2297 sections 9.2 to 9.5). */
#include "requests/exchange.h"

/* What the fabric's QoS engine does. Each branch may have its own QoS, and each port its buffer. */
static const struct gsmp_qos_configuration capabilities = {
	.scheduler_flags = GSMP_WEIGHTED_CONNECTIONS | GSMP_WEIGHTED_CLASSES | GSMP_SHARED_ROOMS |
			   GSMP_GLOBAL_MAX_CLASSES | GSMP_PACKET_DISCARD | GSMP_FRAME_SCHEDULING |
			   GSMP_VC_MERGING,
	.regulator_flags = GSMP_CONNECTION_POLICING | GSMP_CLASS_POLICING | GSMP_CLASSES_AT_INPUT |
			   GSMP_CLASSES_AT_OUTPUT | GSMP_REGULATOR_POLICES | GSMP_REGULATOR_SHAPES,
	.excess_flags = GSMP_POLICER_DISCARDS | GSMP_POLICER_TAGS | GSMP_POLICER_DIFFERENTIATES |
			GSMP_SHAPER_TAGS | GSMP_SHAPER_DIFFERENTIATES,
	.max_classes = MAX_CLASSES,
	.default_size = ROOM_DEFAULT_SIZE,
	.default_threshold = ROOM_DEFAULT_THRESHOLD,
	.max_shaper_buffer = SHAPER_BUFFER,
	.scaling_factor = QOS_SCALING_FACTOR,
};

static enum reason ask_configuration(struct exchange *exchange)
{
	ask(exchange, COMMAND_GET_PORT);
	return REASON_OK;
}

/* Partitions divide the buffers of some ports and not of others. */
static bool ports_are_alike(const struct config *config, uint8_t priorities)
{
	if (config->n_partitions)
		return false;
	for (size_t i = 0; i < config->n_ports; i++)
		if (config->ports[i].priorities != priorities)
			return false;
	return true;
}

static void answer_configuration(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_PORT);
	struct gsmp_qos_configuration *qos = &exchange->message.qos;

	if (!record)
		return;
	exchange->message.session_number = session_number_of(exchange, &record->port.state);
	*qos = capabilities;
	qos->max_buffer = record->port.buffer;
	qos->hi_sharing = (uint8_t)(record->port.priorities - 1);
	if (ports_are_alike(exchange->terms->config, record->port.priorities))
		qos->scheduler_flags |= GSMP_IDENTICAL_PORTS;
	respond_with_message(exchange);
}

static enum reason ask_scheduler(struct exchange *exchange)
{
	struct room_state *room = &ask_in_session(exchange, COMMAND_SET_ROOM)->room;

	*room = exchange->message.room;
	room->port = exchange->message.port;
	room->partition = exchange_partition(exchange);
	return REASON_OK;
}

static void answer_scheduler(struct exchange *exchange)
{
	const struct record *record = expect_record(exchange, RECORD_ROOM);

	if (!record)
		return;
	exchange->message.room.size = record->room.state.size;
	exchange->message.room.threshold = record->room.state.threshold;
	respond_with_copy(exchange);
}

static enum reason ask_class(struct exchange *exchange)
{
	struct class_state *class = &ask_in_session(exchange, COMMAND_SET_CLASS)->class;

	*class = exchange->message.class;
	class->port = exchange->message.port;
	class->partition = exchange_partition(exchange);
	return REASON_OK;
}

static enum reason ask_release(struct exchange *exchange)
{
	const struct gsmp_release *release = &exchange->message.release;

	if (release->room == ROOM_NONE)
		ask_in_session(exchange, COMMAND_RELEASE_CLASS)->id = release->class_id;
	else
		ask_in_session(exchange, COMMAND_RELEASE_ROOM)->id = release->room;
	return REASON_OK;
}

const struct handler qos_configuration_handler = { ask_configuration, answer_configuration };
const struct handler scheduler_handler = { ask_scheduler, answer_scheduler };
const struct handler qos_class_handler = { ask_class, respond_with_copy };
const struct handler qos_release_handler = { ask_release, respond_with_copy };
