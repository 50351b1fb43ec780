#include "controller.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/process.h"
#include "base/signals.h"

enum {
	/* Powers of two. TCP has its own flow control, but the others lose what overflows. */
	TCP_WINDOW = 4096,
	DATAGRAM_WINDOW = 32,

	/* TCP loses no SYN, so its timer can be slow enough to ride out a stall. */
	TCP_TIMER = 100,

	/* The top bit of CPlane's 24-bit Transaction Identifier sets our own questions apart. */
	ASIDE = 1 << 23,
};

static struct exchange *exchange_at(const struct controller *controller, size_t count)
{
	return &controller->exchanges[count % controller->window];
}

static struct exchange *find_exchange(struct controller *controller, uint32_t transaction)
{
	struct exchange *exchange =
		transaction & ASIDE ? &controller->aside : exchange_at(controller, transaction);

	return exchange->transaction == transaction && !exchange->complete ? exchange : NULL;
}

static void be_patient(struct controller *controller)
{
	controller->gives_up = mono_now() + controller->settings->timeout * SECOND;
}

/* Whether a message of a long response is the next one, so far as its dialect numbers them. */
static bool is_in_order(const struct gsmp_dialect *dialect, const struct exchange *exchange,
			const struct gsmp_message *message)
{
	if (!gsmp_is_success(message))
		return true;
	if (dialect->counts_parts)
		return message->part == exchange->parts;
	return message->type != GSMP_REPORT_STATE || message->report.sequence == exchange->parts;
}

static bool hear_response(struct controller *controller, const struct gsmp_message *message,
			  struct bytes bytes)
{
	struct exchange *exchange = find_exchange(controller, message->transaction);

	if (!exchange || exchange->type != message->type ||
	    (message->result != GSMP_FAILURE && !gsmp_is_success(message)))
		return true;
	if (!is_in_order(controller_dialect(controller), exchange, message))
		return error_set(controller->error, "a part of the response to \"%s\" was lost",
				 exchange->note.text);
	exchange->failed = message->result == GSMP_FAILURE;
	if (exchange->failed)
		exchange->messages.size = 0;
	gsmp_queue_put(&exchange->messages, bytes);
	exchange->parts++;
	exchange->complete =
		exchange->failed || (message->result == GSMP_SUCCESS && !exchange->open_ended);
	be_patient(controller);
	return true;
}

/* CPlane also calls itself version 2, so an adjacency can form between ends that disagree. */
static bool wrong_dialect(const struct controller *controller, const char *sign)
{
	return error_set(controller->error, "the switch at %s %s: is its dialect %s?",
			 controller->settings->place, sign, controller_dialect(controller)->name);
}

/* A configuration request has no field that could be invalid. */
static bool is_misunderstood(const struct gsmp_message *message)
{
	return message->code == GSMP_CODE_INVALID_REQUEST &&
	       message->type >= GSMP_SWITCH_CONFIGURATION && message->type <= GSMP_ALL_PORTS;
}

static bool hear(struct controller *controller, struct bytes bytes)
{
	struct gsmp_message message;
	enum reason reason =
		gsmp_decode(controller_dialect(controller), GSMP_SWITCH, bytes, &message);

	if (reason == REASON_NOT_IMPLEMENTED)
		return true;
	if (reason != REASON_OK)
		return wrong_dialect(controller, "sent a malformed message");
	if (is_misunderstood(&message))
		return wrong_dialect(controller, "did not understand us");
	controller->understood = true;
	if (!gsmp_is_event(message.type))
		return hear_response(controller, &message, bytes);
	if (controller->on_event)
		controller->on_event(controller->context, &message);
	return true;
}

/* What was outstanding when an adjacency ends may or may not have been done, so we stop. */
static bool check_adjacency(struct controller *controller)
{
	const struct gsmp_adjacency *adjacency = &controller->link.adjacency;

	if (!controller->instance && gsmp_link_is_up(&controller->link)) {
		controller->instance = adjacency->self.instance;
		controller->dialect = adjacency->dialect;
	}
	if (!controller->instance || controller->instance == adjacency->self.instance)
		return true;
	if (!controller->understood && adjacency->dialect->partitions)
		return wrong_dialect(controller, "reset the link at once");
	return error_set(controller->error, "lost the switch at %s: %s",
			 controller->settings->place, adjacency->why_reset);
}

static bool receive(struct controller *controller, mono_time now)
{
	struct bytes frame, message;
	struct cursor frames;
	bool good;

	controller->frames.size = 0;
	good = medium_receive(&controller->medium, &controller->frames, controller->error);
	frames = cursor_over(controller->frames.data, controller->frames.size);
	while (good && gsmp_queue_next(&frames, &frame))
		good = gsmp_link_receive(&controller->link, frame, now, &message)
			       ? hear(controller, message)
			       : check_adjacency(controller);
	return good;
}

static bool check_signals(struct controller *controller)
{
	controller->interrupted = signals_next(controller->signals) != 0;
	return !controller->interrupted || error_set(controller->error, "interrupted");
}

bool controller_step(struct controller *controller, mono_time deadline)
{
	struct gsmp_link *link = &controller->link;
	struct pollfd fds[] = { { controller->medium.fd, POLLIN, 0 },
				{ controller->signals, POLLIN, 0 } };

	if (!medium_send(&controller->medium, &link->out, controller->error))
		return false;
	if (medium_has_unsent(&controller->medium, &link->out))
		fds[0].events |= POLLOUT;
	deadline = MIN(deadline, gsmp_link_deadline(link));
	if (poll(fds, ARRAY_SIZE(fds), poll_timeout(mono_now(), deadline)) < 0)
		return errno == EINTR || error_errno(controller->error, "cannot wait");
	if ((fds[1].revents && !check_signals(controller)) || !receive(controller, mono_now()))
		return false;
	gsmp_link_tick(link, mono_now());
	return check_adjacency(controller);
}

static bool synchronise(struct controller *controller)
{
	const struct settings *settings = controller->settings;

	be_patient(controller);
	gsmp_link_reset(&controller->link, "starting", mono_now());
	while (!controller->instance) {
		if (controller->link.adjacency.refused && settings->partition.type)
			return error_set(controller->error,
					 "the switch at %s does not serve partition %u here",
					 settings->place, settings->partition.id);
		if (mono_now() >= controller->gives_up)
			return error_set(controller->error,
					 "no switch at %s answered in %u s: is it running, and is "
					 "its dialect %s?",
					 settings->place, settings->timeout,
					 settings->dialect->name);
		if (!controller_step(controller, controller->gives_up))
			return false;
	}
	return true;
}

bool controller_open(struct controller *controller, const struct settings *settings,
		     struct error *error)
{
	bool tcp = settings->encapsulation == ENCAPSULATION_TCP;

	*controller = (struct controller){
		.settings = settings,
		.error = error,
		.link = { .encapsulation = settings->encapsulation, .far_end = settings->far_end },
		.dialect = settings->dialect,
		.signals = signals_open_stops(),
		.window = tcp ? TCP_WINDOW : DATAGRAM_WINDOW,
		.oldest = 1,
		.next = 1,
	};
	controller->exchanges = xcalloc(controller->window, sizeof(struct exchange));
	if (!medium_open(&controller->medium, settings, error))
		return false;
	controller->link.adjacency = (struct gsmp_adjacency){
		.role = GSMP_CONTROLLER,
		.highest = settings->dialect,
		.self = { .name = settings->encapsulation == ENCAPSULATION_ETHERNET
					  ? controller->medium.packets.address
					  : settings->name,
			  .instance = random_u32() },
		.timer = tcp ? TCP_TIMER : GSMP_DEFAULT_TIMER,
		.wanted = settings->partition,
	};
	return synchronise(controller);
}

void controller_close(struct controller *controller)
{
	struct error ignored;

	/* A switch takes a reset as the end of the session, and need not wait for its timer. */
	if (gsmp_link_is_up(&controller->link) &&
	    controller->link.encapsulation != ENCAPSULATION_TCP) {
		gsmp_link_stop(&controller->link, "done");
		medium_send(&controller->medium, &controller->link.out, &ignored);
	}
	medium_close(&controller->medium);
	signals_close(controller->signals);
	for (size_t i = 0; i < controller->window; i++)
		buf_free(&controller->exchanges[i].messages);
	free(controller->exchanges);
	buf_free(&controller->aside.messages);
	buf_free(&controller->link.out);
	buf_free(&controller->frames);
	buf_free(&controller->encoded);
}

static bool begin(struct controller *controller, struct exchange *exchange,
		  struct gsmp_message *message, uint32_t transaction)
{
	const struct gsmp_dialect *dialect = controller_dialect(controller);
	struct buf *encoded = &controller->encoded;

	message->transaction = transaction;
	message->partition = controller->link.adjacency.partition.id;
	encoded->size = 0;
	if (!gsmp_encode(dialect, message, encoded) ||
	    encoded->size > gsmp_link_mtu(&controller->link))
		return error_set(controller->error, "\"%s\" does not fit in this switch's messages",
				 exchange->note.text);
	exchange->transaction = transaction;
	exchange->type = message->type;
	exchange->open_ended =
		(message->result == GSMP_NO_SUCCESS_ACK && !dialect->always_answers) ||
		(message->type == GSMP_ALL_PORTS && dialect == &gsmp_v1);
	exchange->complete = exchange->failed = false;
	exchange->parts = exchange->messages.size = 0;
	gsmp_link_send(&controller->link, (struct bytes){ encoded->data, encoded->size });
	return true;
}

static bool await(struct controller *controller, const struct exchange *exchange)
{
	if (!exchange->complete)
		be_patient(controller);
	while (!exchange->complete) {
		if (mono_now() >= controller->gives_up)
			return error_set(controller->error,
					 "the switch did not answer \"%s\" in %u s",
					 exchange->note.text, controller->settings->timeout);
		if (!controller_step(controller, controller->gives_up))
			return false;
	}
	return true;
}

bool controller_ask(struct controller *controller, struct gsmp_message *message)
{
	struct exchange *aside = &controller->aside;
	struct cursor messages;
	struct bytes response;

	text_copy(aside->note.text, sizeof(aside->note.text),
		  names_word(&gsmp_type_names, message->type));
	message->result = GSMP_ACK_ALL;
	if (!begin(controller, aside, message, ASIDE | (++controller->asked % ASIDE)) ||
	    !await(controller, aside))
		return false;
	messages = cursor_over(aside->messages.data, aside->messages.size);
	gsmp_queue_next(&messages, &response);
	gsmp_decode(controller_dialect(controller), GSMP_SWITCH, response, message);
	return true;
}

bool controller_send(struct controller *controller, struct request *request)
{
	struct exchange *exchange = exchange_at(controller, controller->next);

	exchange->note = request->note;
	if (!begin(controller, exchange, &request->message, controller->next % ASIDE))
		return false;
	controller->next++;
	return true;
}

/* Responses keep their order, so one to a further question ends all that are open-ended. */
static bool end_open_exchanges(struct controller *controller)
{
	struct gsmp_message question = { .type = GSMP_SWITCH_CONFIGURATION };

	if (!controller_ask(controller, &question))
		return false;
	for (size_t i = controller->oldest; i < controller->next; i++)
		exchange_at(controller, i)->complete |= exchange_at(controller, i)->open_ended;
	return true;
}

const struct exchange *controller_finish(struct controller *controller)
{
	const struct exchange *exchange = exchange_at(controller, controller->oldest);

	if (exchange->open_ended && !exchange->complete && !end_open_exchanges(controller))
		return NULL;
	if (!await(controller, exchange))
		return NULL;
	controller->oldest++;
	return exchange;
}

const struct exchange *controller_salvage(struct controller *controller)
{
	return controller_outstanding(controller) ? exchange_at(controller, controller->oldest++)
						  : NULL;
}
