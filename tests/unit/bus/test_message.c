#include <string.h>

#include "../unit.h"
#include "bus/message.h"

static struct command decoded[BUS_MAX_COMMANDS];

static struct buf encoded_request(void)
{
	struct command commands[] = {
		{ COMMAND_ADD_BRANCH, .has_transaction = true, .transaction = UINT32_MAX,
		  .branch = { .in = { 1000000, 4095, 65535 }, .out = { 2, 7, 0, true } } },
		{ COMMAND_SET_ALIAS, .port = 3, .alias = "it's \"north\"" },
	};
	struct request request = { .id = UINT64_MAX,
				   .requester = { { ORIGIN_CLI, "alice" }, .atomic = true },
				   .commands = commands,
				   .n_commands = ARRAY_SIZE(commands) };
	struct buf bytes = { 0 };

	request_encode(&bytes, &request);
	return bytes;
}

static void a_request_comes_back_whole(void **state)
{
	struct buf bytes = encoded_request();
	struct request request;

	assert_true(request_decode(bytes.data, bytes.size, &request, decoded));
	assert_true(request.id == UINT64_MAX && request.requester.atomic);
	assert_string_equal(request.requester.actor.name, "alice");
	assert_int_equal(request.n_commands, 2);
	assert_int_equal(decoded[0].transaction, UINT32_MAX);
	assert_string_equal(label_format(decoded[0].branch.in).text, "1000000/4095/65535");
	assert_string_equal(label_format(decoded[0].branch.out).text, "2/7");
	assert_string_equal(decoded[1].alias, "it's \"north\"");
	buf_free(&bytes);
}

static void a_short_long_or_foreign_request_is_refused(void **state)
{
	struct buf bytes = encoded_request();
	struct request request;
	size_t size = bytes.size;

	buf_put_zeros(&bytes, 1);
	for (size_t cut = 0; cut <= bytes.size; cut++)
		assert_int_equal(request_decode(bytes.data, cut, &request, decoded), cut == size);
	bytes.data[0] = BUS_VERSION + 1;
	assert_false(request_decode(bytes.data, size, &request, decoded));
	buf_free(&bytes);
}

static void each_result_gets_its_own_records(void **state)
{
	struct request request = { .id = 5, .stream = 6, .n_commands = 2 };
	struct record record = { RECORD_CONNECTION, .connection.traffic.in_cells = UINT64_MAX };
	struct buf bytes = { 0 };
	struct reply reply;

	reply_encode_start(&bytes, &request, 7);
	reply_encode_result(&bytes, &(struct result){ REASON_NO_PORT, .detail = "port 9" });
	reply_encode_record(&bytes, &record);
	reply_encode_record(&bytes, &record);
	reply_encode_result(&bytes, &(struct result){ .more = true, .detail = "" });

	assert_false(reply_decode(bytes.data, bytes.size - 1, &reply));
	assert_true(reply_decode(bytes.data, bytes.size, &reply));
	assert_true(reply.id == 5 && reply.stream == 6 && reply.boot == 7);
	assert_string_equal(reply.results[0].detail, "port 9");
	assert_int_equal(reply.results[0].n_records, 0);
	assert_int_equal(reply.results[1].n_records, 2);
	assert_true(reply.results[1].records[1].connection.traffic.in_cells == UINT64_MAX);
	reply_free(&reply);
	buf_free(&bytes);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_request_comes_back_whole),
		cmocka_unit_test(a_short_long_or_foreign_request_is_refused),
		cmocka_unit_test(each_result_gets_its_own_records),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
