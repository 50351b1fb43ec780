/* The adjacency protocol's tables and timers (RFC 2297 section 10), on a simulated clock. */
#include "gsmp/adjacency.h"
#include "hex.h"

#define START (100 * SECOND)

enum { NOTHING };
enum fault { SOUND, PEER_NAME, PEER_PORT, PEER_INSTANCE, OUR_NAME, OUR_PORT, OUR_INSTANCE };

static const bool served[MAX_PARTITIONS] = { [0] = true, [3] = true };
static const struct gsmp_identity peer = { 0x020000000009, 9, 900 };

static struct gsmp_adjacency started(enum gsmp_role role, const struct gsmp_dialect *dialect)
{
	struct gsmp_adjacency adjacency = { .role = role,
					    .highest = dialect,
					    .self = { 0x020000000001 + role, 1, 100 + 400 * role },
					    .timer = GSMP_DEFAULT_TIMER,
					    .served = served };

	assert_int_equal(gsmp_adjacency_reset(&adjacency, "start", START).code, GSMP_SYN);
	return adjacency;
}

static struct gsmp_hello from_peer(const struct gsmp_adjacency *to, uint8_t code, enum fault fault)
{
	struct gsmp_hello hello = { .dialect = to->highest,
				    .timer = GSMP_DEFAULT_TIMER,
				    .master = code == GSMP_SYN && to->role == GSMP_SWITCH,
				    .code = code,
				    .sender = peer };

	if (code != GSMP_SYN)
		hello.receiver = to->self;
	hello.sender.name += fault == PEER_NAME;
	hello.sender.port += fault == PEER_PORT;
	hello.sender.instance += fault == PEER_INSTANCE;
	hello.receiver.name += fault == OUR_NAME;
	hello.receiver.port += fault == OUR_PORT;
	hello.receiver.instance += fault == OUR_INSTANCE;
	return hello;
}

static uint8_t answer_to(struct gsmp_adjacency *adjacency, uint8_t code, mono_time now)
{
	struct gsmp_hello hello = from_peer(adjacency, code, SOUND);

	return gsmp_adjacency_receive(adjacency, &hello, now).code;
}

static struct gsmp_adjacency in_state(enum gsmp_role role, const struct gsmp_dialect *dialect,
				      enum gsmp_state state)
{
	struct gsmp_adjacency adjacency = started(role, dialect);

	if (state >= GSMP_SYNRCVD)
		answer_to(&adjacency, GSMP_SYN, START);
	if (state == GSMP_ESTAB)
		answer_to(&adjacency, GSMP_ACK, START);
	assert_int_equal(adjacency.state, state);
	return adjacency;
}

static void assert_identity(struct gsmp_identity actual, struct gsmp_identity expected)
{
	assert_int_equal(actual.name, expected.name);
	assert_int_equal(actual.port, expected.port);
	assert_int_equal(actual.instance, expected.instance);
}

/* Each row holds for every fault from its first to its last. */
static const struct row {
	enum gsmp_state state;
	uint8_t received;
	enum fault first, last;
	bool updates_verifier;
	uint8_t sent;
	enum gsmp_state next;
} rows[] = {
	{ GSMP_SYNSENT, GSMP_SYNACK, SOUND, PEER_INSTANCE, true, GSMP_ACK, GSMP_ESTAB },
	{ GSMP_SYNSENT, GSMP_SYNACK, OUR_NAME, OUR_INSTANCE, false, GSMP_RSTACK, GSMP_SYNSENT },
	{ GSMP_SYNSENT, GSMP_SYN, SOUND, OUR_INSTANCE, true, GSMP_SYNACK, GSMP_SYNRCVD },
	{ GSMP_SYNSENT, GSMP_ACK, SOUND, OUR_INSTANCE, false, GSMP_RSTACK, GSMP_SYNSENT },
	{ GSMP_SYNSENT, GSMP_RSTACK, SOUND, OUR_INSTANCE, false, NOTHING, GSMP_SYNSENT },

	{ GSMP_SYNRCVD, GSMP_SYNACK, SOUND, PEER_INSTANCE, true, GSMP_ACK, GSMP_ESTAB },
	{ GSMP_SYNRCVD, GSMP_SYNACK, OUR_NAME, OUR_INSTANCE, false, GSMP_RSTACK, GSMP_SYNRCVD },
	{ GSMP_SYNRCVD, GSMP_SYN, SOUND, OUR_INSTANCE, true, GSMP_SYNACK, GSMP_SYNRCVD },
	{ GSMP_SYNRCVD, GSMP_ACK, SOUND, SOUND, false, GSMP_ACK, GSMP_ESTAB },
	{ GSMP_SYNRCVD, GSMP_ACK, PEER_NAME, OUR_INSTANCE, false, GSMP_RSTACK, GSMP_SYNRCVD },
	{ GSMP_SYNRCVD, GSMP_RSTACK, SOUND, PEER_PORT, false, GSMP_SYN, GSMP_SYNSENT },
	{ GSMP_SYNRCVD, GSMP_RSTACK, PEER_INSTANCE, OUR_INSTANCE, false, NOTHING, GSMP_SYNRCVD },

	{ GSMP_ESTAB, GSMP_SYN, SOUND, OUR_INSTANCE, false, GSMP_ACK, GSMP_ESTAB },
	{ GSMP_ESTAB, GSMP_SYNACK, SOUND, OUR_INSTANCE, false, GSMP_ACK, GSMP_ESTAB },
	{ GSMP_ESTAB, GSMP_ACK, SOUND, SOUND, false, NOTHING, GSMP_ESTAB }, /* note 3 */
	{ GSMP_ESTAB, GSMP_ACK, PEER_NAME, OUR_INSTANCE, false, GSMP_RSTACK, GSMP_ESTAB },
	{ GSMP_ESTAB, GSMP_RSTACK, SOUND, PEER_PORT, false, GSMP_SYN, GSMP_SYNSENT },
	{ GSMP_ESTAB, GSMP_RSTACK, PEER_INSTANCE, OUR_INSTANCE, false, NOTHING, GSMP_ESTAB },
};

static void check_row(enum gsmp_role role, const struct gsmp_dialect *dialect,
		      const struct row *row, enum fault fault)
{
	struct gsmp_adjacency before = in_state(role, dialect, row->state), after = before;
	struct gsmp_hello hello = from_peer(&before, row->received, fault);
	struct gsmp_hello sent = gsmp_adjacency_receive(&after, &hello, START + MILLISECOND);
	bool resets = row->sent == GSMP_SYN;
	/* RFC 1987 allows no ACK but the timer's. */
	bool held = dialect == &gsmp_v1 && row->state == GSMP_ESTAB && row->sent == GSMP_ACK;

	assert_int_equal(sent.code, held ? NOTHING : row->sent);
	assert_int_equal(after.state, row->next);
	assert_int_equal(after.self.instance != before.self.instance, resets);
	if (resets)
		assert_identity(after.peer, (struct gsmp_identity){ 0 });
	else
		assert_identity(after.peer, row->updates_verifier ? hello.sender : before.peer);
	if (sent.code) {
		assert_identity(sent.sender,
				sent.code == GSMP_RSTACK ? hello.receiver : after.self);
		assert_identity(sent.receiver,
				sent.code == GSMP_RSTACK ? hello.sender : after.peer);
		assert_int_equal(sent.master, resets && role == GSMP_CONTROLLER);
	}
}

static void test_every_row_of_the_tables(void **state)
{
	const struct gsmp_dialect *dialects[] = { &gsmp_v1, &gsmp_v2, &gsmp_cplane };

	for (size_t d = 0; d < ARRAY_SIZE(dialects); d++)
		for (const struct row *row = rows; row < rows + ARRAY_SIZE(rows); row++)
			for (enum fault fault = row->first; fault <= row->last; fault++) {
				check_row(GSMP_SWITCH, dialects[d], row, fault);
				check_row(GSMP_CONTROLLER, dialects[d], row, fault);
			}
}

static void test_the_timer_repeats_each_states_message(void **state)
{
	const uint8_t codes[] = { NOTHING, GSMP_SYN, GSMP_SYNACK, GSMP_ACK };

	for (enum gsmp_state at = GSMP_SYNSENT; at <= GSMP_ESTAB; at++) {
		struct gsmp_adjacency adjacency = in_state(GSMP_SWITCH, &gsmp_v2, at);

		assert_int_equal(gsmp_adjacency_deadline(&adjacency), START + SECOND);
		assert_int_equal(gsmp_adjacency_tick(&adjacency, START + SECOND - 1).code, NOTHING);
		assert_int_equal(gsmp_adjacency_tick(&adjacency, START + SECOND).code, codes[at]);
		assert_int_equal(gsmp_adjacency_deadline(&adjacency), START + 2 * SECOND);
	}
}

static void test_one_extra_message_in_a_period(void **state)
{
	struct gsmp_adjacency lonely = in_state(GSMP_SWITCH, &gsmp_v2, GSMP_SYNSENT);
	struct gsmp_adjacency halfway = in_state(GSMP_SWITCH, &gsmp_v2, GSMP_SYNRCVD);
	struct gsmp_adjacency up = in_state(GSMP_SWITCH, &gsmp_v2, GSMP_ESTAB);

	assert_int_equal(gsmp_adjacency_traffic(&lonely, START).code, GSMP_SYN);
	assert_int_equal(gsmp_adjacency_traffic(&lonely, START + SECOND - 1).code, NOTHING);
	assert_int_equal(gsmp_adjacency_traffic(&halfway, START).code, NOTHING);
	assert_int_equal(gsmp_adjacency_traffic(&halfway, START + SECOND).code, GSMP_SYNACK);
	assert_int_equal(answer_to(&up, GSMP_SYN, START), GSMP_ACK);
	assert_int_equal(answer_to(&up, GSMP_SYNACK, START + SECOND - 1), NOTHING);
	assert_int_equal(answer_to(&up, GSMP_SYN, START + SECOND), GSMP_ACK);
}

static mono_time time_of_loss(struct gsmp_adjacency *adjacency)
{
	mono_time now;

	do
		gsmp_adjacency_tick(adjacency, now = gsmp_adjacency_deadline(adjacency));
	while (adjacency->state == GSMP_ESTAB);
	return now;
}

static void test_three_of_the_peers_periods_in_silence_lose_it(void **state)
{
	struct gsmp_adjacency adjacency = started(GSMP_SWITCH, &gsmp_v2);
	struct gsmp_hello hello = from_peer(&adjacency, GSMP_SYNACK, SOUND);

	hello.timer = 50;
	gsmp_adjacency_receive(&adjacency, &hello, START);
	answer_to(&adjacency, GSMP_ACK, START + 1 * SECOND);
	gsmp_adjacency_traffic(&adjacency, START + 2 * SECOND);
	answer_to(&adjacency, GSMP_SYN, START + 3 * SECOND); /* which is no sign of this session */
	assert_int_equal(time_of_loss(&adjacency), START + 17 * SECOND + 1);
	assert_int_equal(adjacency.state, GSMP_SYNSENT);
}

static struct gsmp_hello wire(struct gsmp_adjacency *to, struct bytes bytes, mono_time now)
{
	struct gsmp_hello hello;

	if (!gsmp_hello_decode(to->highest, bytes, &hello))
		return (struct gsmp_hello){ 0 };
	return gsmp_adjacency_receive(to, &hello, now);
}

static void assert_hello(struct gsmp_hello hello, const char *expected)
{
	uint8_t bytes[GSMP_HELLO_SIZE];

	assert_int_not_equal(hello.code, NOTHING);
	gsmp_hello_encode(&hello, bytes);
	assert_hex((struct bytes){ bytes, sizeof(bytes) }, expected);
}

#define NAMES_IN " 020000000009 000000000000 00000009 00000000 "
#define NAMES_OUT " 020000000001 020000000009 00000001 00000009 "

static void test_versions_and_the_m_flag(void **state)
{
	static const char *const ignored[] = {
		"020a0a01" NAMES_IN "00000384 00000000", "030a0a81" NAMES_IN "00000384 00000000",
		"020a0a85" NAMES_IN "00000384 00000000", "020a0a81" NAMES_IN "00000000 00000000",
		"020a0a81" NAMES_IN "00000384 000000",
	};
	struct gsmp_adjacency adjacency = started(GSMP_SWITCH, &gsmp_v2);

	for (size_t i = 0; i < ARRAY_SIZE(ignored); i++)
		assert_int_equal(wire(&adjacency, hex(ignored[i]), START).code, NOTHING);
	assert_hello(wire(&adjacency, hex("020a0581" NAMES_IN "00000384 00000000"), START),
		     "020a0a02" NAMES_OUT "00000065 00000384");
	assert_hello(wire(&adjacency, hex("010aff01" NAMES_IN "00000384 00000000"), START),
		     "010a0002" NAMES_OUT "00000065 00000384");
	assert_int_equal(answer_to(&adjacency, GSMP_ACK, START), GSMP_ACK);
	assert_ptr_equal(adjacency.dialect, &gsmp_v1);
	assert_int_equal(time_of_loss(&adjacency), START + 3 * SECOND + 1);
	assert_ptr_equal(adjacency.dialect, &gsmp_v2);
}

static void test_cplane_partitions(void **state)
{
	struct gsmp_adjacency adjacency = started(GSMP_SWITCH, &gsmp_cplane);
	struct gsmp_hello ack = from_peer(&adjacency, GSMP_ACK, SOUND);

	assert_hello(wire(&adjacency, hex("020a0a81" NAMES_IN "11000384 04000000"), START),
		     "020a0a04 000000000000 020000000009 00000000 00000009 11000000 04000384");
	assert_hello(wire(&adjacency, hex("020a0a81" NAMES_IN "12000384 03000000"), START),
		     "020a0a02" NAMES_OUT "12000065 03000384");
	assert_int_equal(gsmp_adjacency_receive(&adjacency, &ack, START).code, GSMP_RSTACK);
	ack.partition.id = 3;
	assert_int_equal(gsmp_adjacency_receive(&adjacency, &ack, START).code, GSMP_ACK);
}

static void test_instances_stay_within_24_bits_and_above_zero(void **state)
{
	struct gsmp_adjacency adjacency = started(GSMP_SWITCH, &gsmp_v2);

	adjacency.self.instance = 0xffffff;
	assert_int_equal(gsmp_adjacency_reset(&adjacency, "", START).sender.instance, 1);
	adjacency.self.instance = UINT32_MAX;
	assert_in_range(gsmp_adjacency_reset(&adjacency, "", START).sender.instance, 1, 0xffffff);
}

/* Two ends, by role, and a medium that loses some of what they send. */
struct pair {
	struct gsmp_adjacency ends[2];
	mono_time now;
	uint64_t seed;
	unsigned int loss; /* in a hundred */
};

static void carry(struct pair *pair, enum gsmp_role from, struct gsmp_hello hello)
{
	uint8_t bytes[GSMP_HELLO_SIZE];

	for (int hops = 0; hello.code && random_below(&pair->seed, 100) >= pair->loss; hops++) {
		assert_true(hops < 10);
		gsmp_hello_encode(&hello, bytes);
		from = !from;
		hello = wire(&pair->ends[from], (struct bytes){ bytes, sizeof(bytes) }, pair->now);
	}
}

static void pass_time(struct pair *pair, mono_time span)
{
	for (mono_time end = pair->now + span; pair->now < end; pair->now += GSMP_TIMER_UNIT)
		for (enum gsmp_role role = GSMP_SWITCH; role <= GSMP_CONTROLLER; role++)
			carry(pair, role, gsmp_adjacency_tick(&pair->ends[role], pair->now));
}

static struct pair new_pair(const struct gsmp_dialect *of_switch,
			    const struct gsmp_dialect *of_controller)
{
	return (struct pair){
		{ started(GSMP_SWITCH, of_switch), started(GSMP_CONTROLLER, of_controller) },
		.now = START,
		.seed = 2297,
	};
}

static void assert_synchronised(const struct pair *pair)
{
	for (enum gsmp_role role = GSMP_SWITCH; role <= GSMP_CONTROLLER; role++) {
		assert_int_equal(pair->ends[role].state, GSMP_ESTAB);
		assert_identity(pair->ends[role].peer, pair->ends[!role].self);
	}
	assert_ptr_equal(pair->ends[0].dialect, pair->ends[1].dialect);
	assert_int_equal(pair->ends[0].partition.id, pair->ends[1].partition.id);
}

static void test_loss_and_restarts_end_in_synchronisation(void **state)
{
	struct pair pairs[] = { new_pair(&gsmp_v2, &gsmp_v2), new_pair(&gsmp_v2, &gsmp_v1),
				new_pair(&gsmp_v1, &gsmp_v2),
				new_pair(&gsmp_cplane, &gsmp_cplane) };

	for (struct pair *pair = pairs; pair < pairs + ARRAY_SIZE(pairs); pair++)
		for (int round = 0; round < 200; round++) {
			enum gsmp_role role = random_below(&pair->seed, 2);

			pair->loss = random_below(&pair->seed, 100);
			pass_time(pair, random_below(&pair->seed, 50) * GSMP_TIMER_UNIT);
			carry(pair, role, gsmp_adjacency_reset(&pair->ends[role], "", pair->now));
			pass_time(pair, random_below(&pair->seed, 50) * GSMP_TIMER_UNIT);
			pair->loss = 0;
			pass_time(pair, 4 * SECOND);
			assert_synchronised(pair);
		}
}

static void test_a_peers_restart_or_farewell_is_seen_at_once(void **state)
{
	struct pair pair = new_pair(&gsmp_v2, &gsmp_v2);
	struct gsmp_adjacency *controller = &pair.ends[GSMP_CONTROLLER];
	uint32_t instance;

	pass_time(&pair, 2 * SECOND);
	instance = pair.ends[GSMP_SWITCH].self.instance;
	carry(&pair, GSMP_CONTROLLER, gsmp_adjacency_reset(controller, "", pair.now));
	assert_synchronised(&pair);
	assert_int_not_equal(pair.ends[GSMP_SWITCH].self.instance, instance);
	carry(&pair, GSMP_CONTROLLER, gsmp_adjacency_stop(controller, ""));
	assert_int_equal(pair.ends[GSMP_SWITCH].state, GSMP_SYNSENT);
	assert_int_equal(gsmp_adjacency_deadline(controller), NEVER);
}

static void test_a_controller_is_given_or_refused_a_partition(void **state)
{
	struct pair given = new_pair(&gsmp_cplane, &gsmp_cplane), refused = given;

	given.ends[GSMP_SWITCH].wanted = (struct gsmp_partition_request){ 1, 0, 3 };
	refused.ends[GSMP_CONTROLLER].wanted = (struct gsmp_partition_request){ 1, 2, 4 };
	gsmp_adjacency_reset(&given.ends[GSMP_SWITCH], "", START);
	carry(&refused, GSMP_CONTROLLER,
	      gsmp_adjacency_reset(&refused.ends[GSMP_CONTROLLER], "", START));
	pass_time(&given, 5 * SECOND);
	pass_time(&refused, 5 * SECOND);
	assert_synchronised(&given);
	assert_int_equal(given.ends[GSMP_CONTROLLER].partition.id, 3);
	assert_true(refused.ends[GSMP_CONTROLLER].refused);
	assert_int_equal(refused.ends[GSMP_SWITCH].state, GSMP_SYNSENT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_row_of_the_tables),
		cmocka_unit_test(test_the_timer_repeats_each_states_message),
		cmocka_unit_test(test_one_extra_message_in_a_period),
		cmocka_unit_test(test_three_of_the_peers_periods_in_silence_lose_it),
		cmocka_unit_test(test_versions_and_the_m_flag),
		cmocka_unit_test(test_cplane_partitions),
		cmocka_unit_test(test_instances_stay_within_24_bits_and_above_zero),
		cmocka_unit_test(test_loss_and_restarts_end_in_synchronisation),
		cmocka_unit_test(test_a_peers_restart_or_farewell_is_seen_at_once),
		cmocka_unit_test(test_a_controller_is_given_or_refused_a_partition),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
