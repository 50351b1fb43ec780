#include "bus/message.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "bus/wire_model.h"

static void wire_version(struct wire *wire)
{
	if (wire_number(wire, BUS_VERSION, UINT8_MAX) != BUS_VERSION)
		wire->in.failed = true;
}

static void wire_request(struct wire *wire, struct request *request)
{
	struct requester *requester = &request->requester;
	size_t count;

	wire_version(wire);
	wire_u64(wire, &request->id);
	wire_u32(wire, &request->stream);
	wire_u32(wire, &request->boot);
	wire_time(wire, &request->deadline);
	wire_actor(wire, &requester->actor);
	wire_u8(wire, &requester->partition);
	wire_bool(wire, &requester->steady_sessions);
	wire_bool(wire, &requester->atomic);
	wire_bool(wire, &requester->rehearse);
	count = wire_number(wire, request->n_commands, BUS_MAX_COMMANDS);
	for (size_t i = 0; i < count && !wire->in.failed; i++) {
		if (!wire->out)
			memset(&request->commands[request->n_commands++], 0,
			       sizeof(struct command));
		wire_command(wire, &request->commands[i]);
	}
}

void request_encode(struct buf *out, const struct request *request)
{
	struct wire wire = wire_writer(out);

	wire_request(&wire, (struct request *)request);
}

bool request_decode(const void *data, size_t size, struct request *request,
		    struct command *commands)
{
	struct wire wire = wire_reader(data, size);

	*request = (struct request){ .commands = commands };
	wire_request(&wire, request);
	return wire_finished(&wire);
}

static void wire_reply_start(struct wire *wire, struct reply *reply)
{
	wire_version(wire);
	wire_u64(wire, &reply->id);
	wire_u32(wire, &reply->stream);
	wire_u32(wire, &reply->boot);
	reply->n_results = wire_number(wire, reply->n_results, BUS_MAX_COMMANDS);
}

/* Each item after the start says whether it is a record, or the result that closes a command. */
static bool wire_is_record(struct wire *wire, bool is_record)
{
	return wire_number(wire, is_record, 1);
}

static void wire_result(struct wire *wire, struct result *result)
{
	wire_named(wire, &result->reason, &reason_names);
	wire_u32(wire, &result->count);
	wire_bool(wire, &result->more);
	wire_string(wire, &result->detail);
}

void reply_encode_start(struct buf *out, const struct request *request, uint32_t boot)
{
	struct wire wire = wire_writer(out);
	struct reply reply = { .id = request->id,
			       .stream = request->stream,
			       .boot = boot,
			       .n_results = request->n_commands };

	wire_reply_start(&wire, &reply);
}

void reply_encode_record(struct buf *out, const struct record *record)
{
	struct wire wire = wire_writer(out);

	wire_is_record(&wire, true);
	wire_record(&wire, (struct record *)record);
}

void reply_encode_result(struct buf *out, const struct result *result)
{
	struct wire wire = wire_writer(out);

	wire_is_record(&wire, false);
	wire_result(&wire, (struct result *)result);
}

static void read_result(struct wire *wire, struct result *result)
{
	while (wire_is_record(wire, false) && !wire->in.failed) {
		result->records = xgrow(result->records, result->n_records, sizeof(struct record));
		wire_record(wire, &result->records[result->n_records++]);
	}
	wire_result(wire, result);
}

bool reply_decode(const void *data, size_t size, struct reply *reply)
{
	struct wire wire;

	*reply = (struct reply){ 0 };
	buf_put(&reply->storage, data, size);
	wire = wire_reader(reply->storage.data, size);
	wire_reply_start(&wire, reply);
	reply->results = xcalloc(reply->n_results, sizeof(*reply->results));
	for (size_t i = 0; i < reply->n_results; i++)
		read_result(&wire, &reply->results[i]);
	if (wire_finished(&wire))
		return true;
	reply_free(reply);
	return false;
}

void reply_free(struct reply *reply)
{
	for (size_t i = 0; i < reply->n_results; i++)
		free(reply->results[i].records);
	free(reply->results);
	buf_free(&reply->storage);
	*reply = (struct reply){ 0 };
}

static void wire_cells(struct wire *wire, struct captured_cells *cells)
{
	wire_u32(wire, &cells->port);
	wire_bool(wire, &cells->sent);
	wire_u64(wire, &cells->sequence);
	wire_time(wire, &cells->time);
	wire_bytes(wire, &cells->bytes, SIZE_MAX);
}

static void wire_notice(struct wire *wire, struct notice *notice)
{
	wire_enum(wire, &notice->type, NOTICE_CELLS);
	wire_version(wire);
	wire_u32(wire, &notice->boot);
	switch (notice->type) {
	case NOTICE_HEARTBEAT:
		wire_switch_info(wire, &notice->whole);
		break;
	case NOTICE_PORT_EVENT:
		wire_port_event(wire, &notice->event);
		break;
	case NOTICE_PORT_CHANGE:
		wire_port_state(wire, &notice->port);
		break;
	case NOTICE_SESSION:
		wire_session_info(wire, &notice->session);
		break;
	case NOTICE_FRAME:
		wire_frame(wire, &notice->frame);
		break;
	case NOTICE_CELLS:
		wire_cells(wire, &notice->cells);
		break;
	}
}

void notice_encode(struct buf *out, const struct notice *notice)
{
	struct wire wire = wire_writer(out);

	wire_notice(&wire, (struct notice *)notice);
}

bool notice_decode(const void *data, size_t size, struct notice *notice)
{
	struct wire wire = wire_reader(data, size);

	memset(notice, 0, sizeof(*notice));
	wire_notice(&wire, notice);
	return wire_finished(&wire);
}
