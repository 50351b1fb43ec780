#include "harness.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "controller.h"
#include "made_up_fabric.h"

enum { SYNCHRONISED = 1, VERSION_1 = 2, READ_ONLY = 4, CONFINED = 8 };

static const struct label channel = { .port = 1, .vci = 15 };
static struct server server;

static void check(bool condition)
{
	if (!condition)
		abort();
}

static void check_message(const struct gsmp_dialect *highest, struct bytes bytes)
{
	const struct gsmp_dialect *dialect = bytes.data[0] == 1 ? &gsmp_v1 : highest;
	struct gsmp_message message;
	struct gsmp_hello hello;

	if (gsmp_decode(dialect, GSMP_SWITCH, bytes, &message) == REASON_OK)
		return;
	check(message.type == GSMP_ADJACENCY ? gsmp_hello_decode(highest, bytes, &hello)
					     : message.result == GSMP_FAILURE && message.code);
}

/* Stands in for the medium. Messages are alike on all three, so it reads them on TCP. */
static size_t check_output(struct controller *controller, struct bytes output)
{
	struct cursor cursor = cursor_over(output.data, output.size);
	struct bytes frame;

	while (cursor.left) {
		if (controller->fd < 0) {
			check(gsmp_queue_next(&cursor, &frame) && frame.size <= GSMP_MAX_FRAME);
		} else {
			check(gsmp_stream_next(&cursor, &frame) == GSMP_PIECE_WHOLE);
			check_message(controller->link.adjacency.highest, frame);
		}
	}
	return output.size;
}

static struct controller *first_controller(void)
{
	return list_is_empty(&server.controllers) ? NULL : controller_at(server.controllers.next);
}

static void receive(struct listener *listener, struct bytes bytes, mono_time now)
{
	struct controller *controller = first_controller();

	if (listener->config->encapsulation == ENCAPSULATION_ETHERNET)
		ethernet_deliver(listener, bytes, now);
	else if (listener->config->encapsulation == ENCAPSULATION_ATM)
		atm_deliver(&server, &(struct frame){ channel, bytes }, now);
	else if (controller && !controller->ending)
		tcp_deliver(controller, bytes, now);
	do
		server_run(&server, now);
	while (bus_client_pending(NULL));
}

/* Plays the controller for one exchange: our SYN, and its SYNACK. */
static void synchronise(struct listener *listener, const struct gsmp_dialect *dialect)
{
	const struct gsmp_adjacency *ours = &first_controller()->link.adjacency;
	struct gsmp_link peer = { .encapsulation = listener->config->encapsulation,
				  .adjacency = { .role = GSMP_CONTROLLER,
						 .dialect = dialect,
						 .self = { 0x020000000009, 9, 9 },
						 .timer = GSMP_DEFAULT_TIMER,
						 .state = GSMP_SYNRCVD,
						 .peer = ours->self } };
	size_t skip = peer.encapsulation == ENCAPSULATION_TCP ? 0 : 2; /* a queue's length field */

	gsmp_link_tick(&peer, 0);
	receive(listener, (struct bytes){ peer.out.data + skip, peer.out.size - skip }, 0);
	check(server.sessions == 1);
	buf_free(&peer.out);
}

static struct listener *start(const struct listener_config *section)
{
	static const struct medium medium = { .write = check_output };
	static struct config config;
	struct controller *controller;
	struct listener *listener;

	server.config = &config;
	server.online = true;
	server.tend_at = NEVER;
	server.session_lines = server.complaints = (struct log_limit){ NEVER, 100 }; /* no log */
	server.fabric = (struct fabric){ .joined = true, .silent_at = NEVER, .report_at = NEVER };
	list_init(&server.listeners);
	list_init(&server.controllers);
	listener = listener_add(&server, section);
	listener->medium = &medium;
	listener->name = 0x020000000001;
	controller = controller_add(listener);
	controller->link.adjacency.self.instance = 1;
	if (section->encapsulation == ENCAPSULATION_TCP)
		controller->fd = open("/dev/null", O_RDONLY | O_CLOEXEC);
	controller_start(controller, 0);
	return listener;
}

/* A copy of just that size lets the sanitizer see a read beyond the frame. */
static void receive_copy(struct listener *listener, const uint8_t *data, size_t size, mono_time now)
{
	uint8_t *copy = xmalloc(size);

	memcpy(copy, data, size);
	receive(listener, (struct bytes){ copy, size }, now);
	free(copy);
}

void run_input(enum encapsulation encapsulation, enum dialect_family dialect, const uint8_t *data,
	       size_t size)
{
	struct cursor input = cursor_over(data, size);
	uint8_t options = cursor_u8(&input);
	struct listener_config section = { .encapsulation = encapsulation,
					   .atm = channel,
					   .dialect = dialect,
					   .read_only = options & READ_ONLY,
					   .confined = options & CONFINED,
					   .partition = options & CONFINED ? 1 : 0,
					   .timer = GSMP_DEFAULT_TIMER };
	struct listener *listener = start(&section);
	const struct gsmp_dialect *highest = first_controller()->link.adjacency.highest;
	mono_time now = 0;

	if (options & SYNCHRONISED)
		synchronise(listener, options & VERSION_1 && highest->older ? &gsmp_v1 : highest);
	while (input.left > 3) {
		size_t length;

		now += cursor_u8(&input) * (20 * MILLISECOND);
		length = cursor_u16(&input) + 1U;
		length = MIN(length, input.left);
		receive_copy(listener, cursor_take(&input, length), length, now);
	}
	listener_remove(listener, "the input ended");
	check(server.sessions == 0);
	forget_replies();
}
