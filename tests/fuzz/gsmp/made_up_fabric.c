#include "made_up_fabric.h"

#include <stdlib.h>

#include "base/cursor.h"
#include "bus/client.h"

static struct buf replies; /* each after its size */

static void add_ports(struct buf *out, const struct request *request, uint32_t count)
{
	struct record record = { RECORD_PORT, .port = { .labels = { 0, 4095, 32, 65535 } } };

	record.port.state = (struct port_state){ .partition = request->requester.partition,
						 .status = PORT_AVAILABLE,
						 .line = LINE_UP };
	while (record.port.state.port++ < count)
		reply_encode_record(out, &record);
}

static void add_ranges(struct buf *out, uint16_t count)
{
	for (uint16_t i = 0; i < count; i++) {
		struct label_range block = { i, i, 100, 100 + i };
		struct record record = {
			RECORD_PARTITION_RANGE,
			.owned = { 1, { 1, i % 3 == 0, .in = block, .out = block } }
		};

		reply_encode_record(out, &record);
	}
}

static void add_branches(struct buf *out, uint32_t count, uint16_t fan_out)
{
	for (uint32_t i = 0; i < count; i++) {
		struct record record = { RECORD_BRANCH, .branch = { .branches = fan_out } };

		record.branch.merged = true;
		record.branch.state.in = (struct label){ .port = 1, .vci = i / fan_out };
		record.branch.state.out = (struct label){ .port = 2, .vci = i % fan_out };
		reply_encode_record(out, &record);
	}
}

static void add_records(struct buf *out, const struct request *request,
			const struct command *command)
{
	uint8_t size = command->transaction >> 8;
	struct record record = { 0 };

	switch (command->type) {
	case COMMAND_LIST_PORTS:
		add_ports(out, request, command->has_transaction ? size : 30);
		return;
	case COMMAND_LIST_RANGES:
		add_ranges(out, size);
		return;
	case COMMAND_LIST_BRANCHES:
		add_branches(out, 4 * size, (uint8_t)(command->transaction >> 16) + 1);
		return;
	case COMMAND_LIST_INPUTS:
		add_branches(out, 300, 1);
		return;
	case COMMAND_GET_SWITCH:
		record.type = RECORD_SWITCH;
		break;
	case COMMAND_GET_LABEL_RANGE:
	case COMMAND_SET_LABEL_RANGE:
		record.type = RECORD_LABEL_RANGE;
		break;
	case COMMAND_GET_CONNECTION:
		record.type = RECORD_CONNECTION;
		break;
	case COMMAND_SET_ROOM:
		record.type = RECORD_ROOM;
		break;
	case COMMAND_GET_CLASS:
		record.type = RECORD_CLASS;
		break;
	default:
		add_ports(out, request, 1);
		return;
	}
	reply_encode_record(out, &record);
}

/* The request crosses the real wire, so a command that the fabric could not read is a fault. */
bool bus_send(struct bus_client *client, struct request *sent)
{
	static struct command commands[BUS_MAX_COMMANDS];
	struct request request;
	struct buf wire = { 0 }, out = { 0 };

	request_encode(&wire, sent);
	if (!request_decode(wire.data, wire.size, &request, commands))
		abort();
	reply_encode_start(&out, &request, 0);
	for (size_t i = 0; i < request.n_commands; i++) {
		uint8_t mood = commands[i].transaction;
		struct result result = { .reason = mood & 0x80 ? mood % reason_names.count : 0,
					 .count = mood,
					 .more = mood & 1,
					 .detail = "" };

		add_records(&out, &request, &commands[i]);
		reply_encode_result(&out, &result);
	}
	buf_put_number(&replies, out.size, 4);
	buf_put(&replies, out.data, out.size);
	buf_free(&wire);
	buf_free(&out);
	return true;
}

bool bus_receive(struct bus_client *client, struct reply *reply)
{
	struct cursor cursor = cursor_over(replies.data, replies.size);
	size_t size = cursor_u32(&cursor);

	if (cursor.failed)
		return false;
	if (!reply_decode(cursor.at, size, reply))
		abort();
	buf_consume(&replies, 4 + size);
	return true;
}

bool bus_client_pending(const struct bus_client *client)
{
	return replies.size > 0;
}

bool bus_next_notice(struct bus_subscriber *subscriber, struct notice *notice)
{
	return false;
}

void forget_replies(void)
{
	buf_free(&replies);
}

/* The harness opens no bus and never sleeps. The linker still needs the rest of the client. */
#define NEVER_CALLED(declaration) \
	declaration               \
	{                         \
		abort();          \
	}

NEVER_CALLED(struct bus_client *bus_client_open(const char *run_dir, struct error *error))
NEVER_CALLED(void bus_client_close(struct bus_client *client))
NEVER_CALLED(int bus_client_fd(const struct bus_client *client))
NEVER_CALLED(enum bus_outcome bus_call(struct bus_client *client, struct request *request,
				       mono_time timeout, struct reply *reply))
NEVER_CALLED(struct bus_subscriber *bus_subscribe(const char *run_dir, unsigned int types,
						  struct error *error))
NEVER_CALLED(void bus_subscriber_close(struct bus_subscriber *subscriber))
NEVER_CALLED(int bus_subscriber_fd(const struct bus_subscriber *subscriber))
NEVER_CALLED(bool bus_subscriber_pending(const struct bus_subscriber *subscriber))
