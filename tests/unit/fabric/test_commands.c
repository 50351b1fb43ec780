/*
 * Seeded random requests of every kind, from every origin, against a whole fabric with its store.
 * Whatever is refused or rehearsed must leave no trace, and the tables must stay consistent.
 */
#include <arpa/inet.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../unit.h"
#include "base/alloc.h"
#include "commands/dispatch.h"
#include "lifecycle.h"
#include "table.h"

enum { PORTS = 3, REQUESTS = 10000 };

static const char config_text[] =
	"[switch]\nstate-dir = state\n"
	"[port 1]\nlocal = 127.0.0.1:1\nremote = 127.0.0.1:11\nrate = 10000\n"
	"[port 2]\nlocal = 127.0.0.1:2\nremote = 127.0.0.1:12\nrate = 10000\npriorities = 2\n"
	"[port 3]\nlocal = 127.0.0.1:3\nremote = 127.0.0.1:13\nheader = uni\n"
	"[partition 1]\nvc = 1 in 1/32-33 out 1/32-33 p2mp\nvc = 2 in 1/32-33 out 1/32-33 mp2p\n"
	"[profile fixed]\nid = 1\nclass = CBR.1\npcr = 3000\n"
	"[connections]\npvc = 1/0/35 2/0/35\n";

static char folder[] = "/tmp/cellgate-unit-XXXXXX";
static struct fabric fabric;
static uint64_t seed = 2297;

static uint32_t below(uint32_t bound)
{
	return random_below(&seed, bound);
}

static bool rarely(void)
{
	return below(8) == 0;
}

/* Labels are few, so that commands often meet. */
static struct label some_label(bool path)
{
	return (struct label){ 1 + below(PORTS + rarely()), path ? below(4) : below(2),
			       path ? 0 : 32 + below(4), path };
}

static uint16_t some_room(void)
{
	return rarely() ? ROOM_NONE : below(2) * ROOM_FIRST_ESTABLISHED + below(3);
}

static struct regulator_spec some_regulator(void)
{
	return (struct regulator_spec){
		1 + below(3), { below(2) * 100000, 100000 }, rarely(), rarely(), rarely()
	};
}

static struct service some_service(enum origin origin)
{
	struct service service = { .kind = SERVICE_ROOM, .id = below(2) };

	if (below(2))
		return service;
	if (origin != ORIGIN_GSMP || below(2))
		return (struct service){ .kind = below(2) ? SERVICE_PROFILE : SERVICE_ROOM,
					 .id = below(2) ? 1 : some_room() };
	service.kind = SERVICE_FLOW;
	service.flow = (struct flow_spec){ .class_id = below(2) ? CLASS_NONE : below(2),
					   .room = some_room(),
					   .excess_room = some_room(),
					   .weight = rarely(),
					   .policer.first = { rarely() * 100000, 1000 },
					   .regulator = some_regulator() };
	return service;
}

static void some_branch_command(struct command *command, enum origin origin)
{
	bool path = rarely();

	command->type = below(3) ? below(3) / 2 : COMMAND_DELETE_BRANCH + below(2);
	command->branch = (struct branch_command){ some_label(path), some_label(path),
						   some_label(path), some_service(origin),
						   rarely(),	     rarely(),
						   rarely(),	     rarely() };
}

static void some_qos_command(struct command *command)
{
	command->type = COMMAND_SET_ROOM + below(4);
	if (command->type == COMMAND_SET_ROOM)
		command->room = (struct room_state){ .id = some_room(),
						     .priority = below(3),
						     .weight = below(2),
						     .weighted = below(2),
						     .vc_merging = rarely() };
	else if (command->type == COMMAND_SET_CLASS)
		command->class = (struct class_state){ .id = below(2),
						       .regulator = some_regulator(),
						       .room = below(2) ? ROOM_NONE : some_room(),
						       .excess_room = some_room(),
						       .out_port = below(PORTS + 1) };
	else
		command->id = command->type == COMMAND_RELEASE_ROOM ? some_room() : below(2);
}

static void some_provision_command(struct command *command)
{
	bool path = rarely();
	struct label one = some_label(path), other = some_label(path);
	bool in_order = label_compare(one, other) < 0;

	command->type = COMMAND_SET_DESCRIPTOR + below(6);
	if (command->type <= COMMAND_DELETE_DESCRIPTOR)
		command->descriptor =
			(struct descriptor_state){ .index = 1 + below(2),
						   .active = !rarely(),
						   .type = 2,
						   .parameters = { 1000 * (1 + below(4)) },
						   .service_category = 2 + 4 * below(2) };
	else if (command->type <= COMMAND_DELETE_LINK)
		command->link = (struct link_state){ .label = one,
						     .active = !rarely(),
						     .receive_descriptor = below(3),
						     .transmit_descriptor = rarely(),
						     .cast_type = below(2) ? 1 : 2 + below(2) };
	else
		command->cross_connect =
			(struct cross_connect_state){ .index = 1 + below(2),
						      .low = in_order ? one : other,
						      .high = in_order ? other : one,
						      .active = !rarely(),
						      .admin_up = !rarely() };
}

static void some_port_command(struct command *command)
{
	static const enum command_type types[] = {
		COMMAND_DELETE_ALL, COMMAND_BRING_UP, COMMAND_TAKE_DOWN,       COMMAND_RESET_PORT,
		COMMAND_SET_RATE,   COMMAND_SET_LINE, COMMAND_SET_LABEL_RANGE,
	};

	command->type = types[below(ARRAY_SIZE(types))];
	if (command->type == COMMAND_SET_RATE)
		command->rate = below(12000);
	else if (command->type == COMMAND_SET_LINE)
		command->line = 1 + below(3);
	else if (command->type == COMMAND_SET_LABEL_RANGE)
		command->range =
			(struct range_command){ below(2), { 0, below(4), 32, 32 + below(8) } };
	else
		command->direction = below(3);
}

static struct command some_command(enum origin origin)
{
	struct command command = { .port = 1 + below(PORTS) };

	if (rarely())
		some_port_command(&command);
	else if (origin == ORIGIN_SNMP)
		some_provision_command(&command);
	else if (origin == ORIGIN_GSMP && below(4) == 0)
		some_qos_command(&command);
	else
		some_branch_command(&command, origin);
	return command;
}

/* Everything that can be listed, as the bus would carry it. */
static struct buf snapshot(void)
{
	struct command questions[] = {
		{ .type = COMMAND_LIST_PORTS },
		{ .type = COMMAND_LIST_PARTITIONS },
		{ COMMAND_LIST_BRANCHES, .scan.limit = MAX_PAGE },
		{ COMMAND_LIST_INPUTS, .scan.limit = MAX_PAGE },
		{ COMMAND_LIST_ROOMS, .page.limit = MAX_PAGE },
		{ COMMAND_LIST_CLASSES, .page.limit = MAX_PAGE },
		{ COMMAND_GET_LABEL_RANGE, .port = 1 },
	};
	struct buf bytes = { 0 };

	dispatch(&fabric,
		 &(struct request){ .requester.actor.origin = ORIGIN_CLI,
				    .commands = questions,
				    .n_commands = ARRAY_SIZE(questions) },
		 &bytes);
	return bytes;
}

static void assert_consistent(void)
{
	for (enum side side = SIDE_IN; side <= SIDE_OUT; side++) {
		struct branch_walk walk = { .side = side };
		const struct branch *branch;
		size_t count = 0;

		for (; (branch = branch_next(&fabric, &walk)); count++) {
			const struct share *share =
				side == SIDE_IN ? branch->connection->share : branch->share;

			assert_null(branch_clashing(&fabric, side, walk.lead));
			assert_int_equal(plan_owner(&share->port->plan, side, walk.lead),
					 branch->connection->share->state.partition);
		}
		assert_int_equal(count, fabric.n_branches);
	}
	assert_int_equal(fabric.partitions[0].connections + fabric.partitions[1].connections,
			 fabric.connections.count);
}

/* Returns whether the request was granted. */
static bool submit(const struct request *request)
{
	struct buf bytes = { 0 };
	struct reply reply;
	bool granted;

	dispatch(&fabric, request, &bytes);
	assert_true(reply_decode(bytes.data, bytes.size, &reply));
	granted = reply.results[0].reason == REASON_OK;
	reply_free(&reply);
	buf_free(&bytes);
	return granted;
}

static void what_is_refused_or_rehearsed_leaves_no_trace(void **state)
{
	unsigned int grants[ORIGIN_CLI + 1] = { 0 };
	struct buf before = snapshot();

	for (int i = 0; i < REQUESTS; i++) {
		enum origin origin = below(2) ? ORIGIN_GSMP : below(3);
		struct command commands[] = { some_command(origin), some_command(origin),
					      some_command(origin) };
		struct request request = { .requester = { .actor.origin = origin,
							  .partition =
								  origin == ORIGIN_GSMP && rarely(),
							  .atomic = below(2),
							  .rehearse = rarely() },
					   .commands = commands };
		bool granted;
		struct buf after;

		request.n_commands = request.requester.atomic ? 1 + below(3) : 1;
		granted = submit(&request);
		grants[origin] += granted;
		after = snapshot();
		if (!granted || request.requester.rehearse) {
			assert_int_equal(after.size, before.size);
			assert_memory_equal(after.data, before.data, before.size);
		}
		assert_consistent();
		buf_free(&before);
		before = after;
		fabric_hear_store(&fabric);
	}
	buf_free(&before);
	for (size_t origin = 0; origin < ARRAY_SIZE(grants); origin++)
		assert_true(grants[origin] > 100);
}

/* Otherwise a controller that floods the switch with bad requests would fill its memory. */
static void a_reported_refusal_waits_for_a_store_that_is_behind(void **state)
{
	struct command command = { .type = COMMAND_REPORT_REFUSAL,
				   .refusal = { "add-branch", REASON_INVALID_REQUEST } };
	struct request request = { .commands = &command, .n_commands = 1 };
	struct buf reply = { 0 };

	fabric.stored.backlog = 0;
	assert_int_equal(dispatch(&fabric, &request, &reply), 0);
	fabric.stored.backlog = 8 << 20;
	assert_int_not_equal(dispatch(&fabric, &request, &reply), 0);
	buf_free(&reply);
}

/* No cell is sent. Each port binds any free UDP port, and its far end is a socket of the test's. */
static int start(void **state)
{
	char *path = xasprintf("%s/cellgate.conf", mkdtemp(folder));
	FILE *file = fopen(path, "w");
	struct address far = { .v4 = { AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK) } };
	int sink = socket(AF_INET, SOCK_DGRAM, 0);
	struct config *config;
	struct error error;

	assert_true(file && fputs(config_text, file) >= 0 && fclose(file) == 0);
	assert_int_equal(bind(sink, &far.any, sizeof(far.v4)), 0);
	assert_int_equal(getsockname(sink, &far.any, &(socklen_t){ sizeof(far) }), 0);
	config = config_load(path, &error);
	free(path);
	for (size_t i = 0; config && i < config->n_ports; i++) {
		config->ports[i].local.v4.sin_port = 0;
		config->ports[i].remote = far;
	}
	if (!config || !fabric_start(&fabric, config, &error))
		fail_msg("%s", error.text);
	return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	return remove(path);
}

static int stop(void **state)
{
	fabric_stop(&fabric);
	return nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_is_refused_or_rehearsed_leaves_no_trace),
		cmocka_unit_test(a_reported_refusal_waits_for_a_store_that_is_behind),
	};

	return cmocka_run_group_tests(tests, start, stop);
}
