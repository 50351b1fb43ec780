/* The three encapsulations: RFC 3293's for TCP, and RFC 2297 sections 2.1 and 2.2. */
#include "hex.h"
#include "links.h"

#define US " 020000000001 "
#define PEER " 020000000009 "
#define SHORT " 02410200 00000001 00000007 "
#define LONG SHORT SHORT SHORT SHORT
#define INSTANCES " 00000384 00000065 "
#define PAD " 0000 00000000 00000000 00000000 00000000 00000000 00000000 "
#define SYN_BODY " 000000000000 00000009 00000000 00000385 00000000 "

static void assert_sends(enum encapsulation encapsulation, const char *message, const char *out)
{
	struct gsmp_link link = synchronised_link(encapsulation, &gsmp_v2);

	gsmp_link_send(&link, hex(message));
	assert_hex(bytes_of(&link.out), out);
	buf_free(&link.out);
}

/* A NULL message means that the frame is discarded. */
static void assert_receives(enum encapsulation encapsulation, const char *frame,
			    const char *expected)
{
	struct gsmp_link link = synchronised_link(encapsulation, &gsmp_v2);
	struct bytes message;

	assert_int_equal(gsmp_link_receive(&link, hex(frame), SECOND, &message), expected != NULL);
	if (expected)
		assert_hex(message, expected);
	assert_int_equal(link.adjacency.heard_at, expected ? SECOND : 0);
	assert_int_equal(link.out.size, 0);
}

static void test_tcp_framing(void **state)
{
	static const char *const corrupt[] = { "880d", "880c 05dd", "880c 0007" };
	struct bytes stream = hex("880c000c" SHORT), frame;

	assert_sends(ENCAPSULATION_TCP, SHORT, "880c000c" SHORT);
	for (size_t size = 0; size <= stream.size; size++) {
		struct cursor cursor = cursor_over(stream.data, size);
		bool whole = size == stream.size;

		assert_int_equal(gsmp_stream_next(&cursor, &frame),
				 whole ? GSMP_PIECE_WHOLE : GSMP_PIECE_PARTIAL);
		assert_int_equal(cursor.left, whole ? 0 : size);
	}
	assert_hex(frame, SHORT);
	for (size_t i = 0; i < ARRAY_SIZE(corrupt); i++) {
		struct bytes bytes = hex(corrupt[i]);
		struct cursor cursor = cursor_over(bytes.data, bytes.size);

		assert_int_equal(gsmp_stream_next(&cursor, &frame), GSMP_PIECE_CORRUPT);
	}
}

static void test_atm_framing(void **state)
{
	assert_sends(ENCAPSULATION_ATM, SHORT, "0014 aaaa03 000000 880c" SHORT);
	assert_receives(ENCAPSULATION_ATM, "aaaa03 000000 880c" SHORT, SHORT);
	assert_receives(ENCAPSULATION_ATM, "aaaa03 000000 0800" SHORT, NULL);
	assert_receives(ENCAPSULATION_ATM, "aaaa03 000000 880c 02410200", NULL);
}

static void test_ethernet_framing(void **state)
{
	assert_sends(ENCAPSULATION_ETHERNET, SHORT,
		     "003c" PEER US "880c" SHORT "00000065 00000384" PAD);
	assert_sends(ENCAPSULATION_ETHERNET, LONG, "0046" PEER US "880c" LONG "00000065 00000384");
	assert_receives(ENCAPSULATION_ETHERNET, US PEER "880c" SHORT INSTANCES PAD, SHORT);
	assert_receives(ENCAPSULATION_ETHERNET, US PEER "880c" SHORT INSTANCES, SHORT);
	assert_receives(ENCAPSULATION_ETHERNET, US PEER "880c" SHORT INSTANCES "ffeedd", SHORT);
	assert_receives(ENCAPSULATION_ETHERNET, US PEER "880c" LONG INSTANCES, LONG);
}

static void test_ethernet_checks(void **state)
{
	static const char *const discarded[] = {
		US "02000000000a 880c" SHORT INSTANCES PAD,
		"020000000002" PEER "880c" SHORT INSTANCES PAD,
		US PEER "0800" SHORT INSTANCES PAD,
		US PEER "880c" SHORT "00000385 00000065" PAD,
		US PEER "880c" SHORT "00000384 00000066" PAD,
		US PEER "880c" SHORT,
		US PEER "880c" LONG INSTANCES "00000385 00000065",
		US PEER "880c 020a0a81 02000000000a" SYN_BODY, /* its name is not its source */
	};

	for (size_t i = 0; i < ARRAY_SIZE(discarded); i++)
		assert_receives(ENCAPSULATION_ETHERNET, discarded[i], NULL);
}

static void assert_next_destination(struct gsmp_link *link, const char *expected)
{
	assert_int_equal(link->out.size, 2 + 60);
	assert_hex((struct bytes){ link->out.data + 2, 6 }, expected);
	buf_free(&link->out);
}

static void test_only_a_syn_is_broadcast(void **state)
{
	struct gsmp_link link = synchronised_link(ENCAPSULATION_ETHERNET, &gsmp_v2);
	struct bytes message;

	gsmp_link_reset(&link, "", 0);
	assert_next_destination(&link, "ffffffffffff");
	gsmp_link_receive(&link, hex("ffffffffffff" PEER "880c 020a0a81" PEER SYN_BODY), 0,
			  &message);
	assert_next_destination(&link, PEER);
	link.far_end = 0x020000000007;
	gsmp_link_reset(&link, "", 0);
	assert_next_destination(&link, "020000000007");
}

static void test_nothing_passes_before_synchronisation(void **state)
{
	struct gsmp_link link = synchronised_link(ENCAPSULATION_TCP, &gsmp_v2);
	struct bytes message;

	gsmp_link_reset(&link, "", 0);
	assert_false(gsmp_link_receive(&link, hex(SHORT), 0, &message));
	buf_free(&link.out);
}

static void test_largest_messages(void **state)
{
	struct gsmp_link link = synchronised_link(ENCAPSULATION_ATM, &gsmp_v1);

	assert_int_equal(gsmp_link_mtu(&link), 1500);
	link = synchronised_link(ENCAPSULATION_ETHERNET, &gsmp_v1);
	assert_int_equal(gsmp_link_mtu(&link), 1492);
	link = synchronised_link(ENCAPSULATION_TCP, &gsmp_v2);
	assert_int_equal(gsmp_link_mtu(&link), 1492);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_tcp_framing),
		cmocka_unit_test(test_atm_framing),
		cmocka_unit_test(test_ethernet_framing),
		cmocka_unit_test(test_ethernet_checks),
		cmocka_unit_test(test_only_a_syn_is_broadcast),
		cmocka_unit_test(test_nothing_passes_before_synchronisation),
		cmocka_unit_test(test_largest_messages),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
