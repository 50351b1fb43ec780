#include "watch.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "complain.h"
#include "output.h"

/* Stray cells can come at line rate, so their flag is reset no more often than this. */
#define STRAY_PAUSE SECOND

enum { RESET_ATTEMPTS = 5 };

struct heard_event {
	wall_time time;
	enum port_event_type type;
	uint32_t port, session_number;
	struct gsmp_event body;
};

struct watched_port {
	uint32_t number;
	uint32_t sequence; /* of the last event that is accounted for */
	bool stray_flag;   /* is set, and waits for `next_stray` */
	mono_time next_stray;
};

struct watcher {
	struct controller *controller;
	struct output output;
	struct watched_port *ports;
	size_t n_ports;
	struct buf heard; /* events that are not yet printed */
};

static void hear_event(void *context, const struct gsmp_message *message)
{
	struct watcher *watcher = context;
	struct heard_event event = { wall_now(),
				     (enum port_event_type)(message->type - GSMP_PORT_UP),
				     message->port, message->session_number, message->event };

	buf_put(&watcher->heard, &event, sizeof(event));
}

static struct watched_port *port_of(struct watcher *watcher, uint32_t number)
{
	for (size_t i = 0; i < watcher->n_ports; i++)
		if (watcher->ports[i].number == number)
			return &watcher->ports[i];
	watcher->ports = xgrow(watcher->ports, watcher->n_ports, sizeof(*watcher->ports));
	watcher->ports[watcher->n_ports].number = number;
	return &watcher->ports[watcher->n_ports++];
}

/*
 * Leaves the response in `message`. The session number can change between our question and our
 * request, and the port can go.
 */
static bool reset_flags(struct controller *controller, uint32_t port, uint8_t flags,
			struct gsmp_message *message)
{
	for (int attempt = 0; attempt < RESET_ATTEMPTS; attempt++) {
		*message = (struct gsmp_message){ .type = GSMP_PORT_CONFIGURATION, .port = port };
		if (!controller_ask(controller, message))
			return false;
		*message = (struct gsmp_message){
			.type = GSMP_PORT_MANAGEMENT,
			.port = port,
			.session_number = message->session_number,
			.management = { .function = GSMP_RESET_EVENT_FLAGS, .event_flags = flags },
		};
		if (!controller_ask(controller, message))
			return false;
		if (message->code != GSMP_CODE_WRONG_SESSION)
			break;
	}
	if (message->code && message->code != GSMP_CODE_NO_PORT)
		complain("port %u may report no more events, as its flags were not reset: %s", port,
			 gsmp_failure_text(message->type, message->code));
	return true;
}

static bool list_ports(struct watcher *watcher)
{
	struct controller *controller = watcher->controller;
	struct request request = { .note.text = "ports",
				   .message = { .type = GSMP_ALL_PORTS, .result = GSMP_ACK_ALL } };
	struct gsmp_message *message = &request.message;
	const struct exchange *exchange;
	struct cursor messages;
	struct bytes bytes;

	if (!controller_send(controller, &request) || !(exchange = controller_finish(controller)))
		return false;
	messages = cursor_over(exchange->messages.data, exchange->messages.size);
	while (gsmp_queue_next(&messages, &bytes)) {
		gsmp_decode(controller_dialect(controller), GSMP_SWITCH, bytes, message);
		if (exchange->failed)
			return error_set(controller->error, "cannot list the ports: %s (code %u)",
					 gsmp_failure_text(message->type, message->code),
					 message->code);
		for (size_t i = 0; i < message->ports.count; i++)
			port_of(watcher, message->ports.records[i].port);
	}
	return true;
}

static bool begin(struct watcher *watcher)
{
	struct gsmp_message response;

	if (!list_ports(watcher))
		return false;
	for (struct watched_port *port = watcher->ports; port < watcher->ports + watcher->n_ports;
	     port++) {
		if (!reset_flags(watcher->controller, port->number, ALL_EVENT_FLAGS, &response))
			return false;
		port->sequence = response.management.event_sequence;
	}
	complain("watching %zu ports", watcher->n_ports);
	return true;
}

static void print_event(struct output *output, const struct heard_event *event, uint32_t missed)
{
	bool stray = event->type == EVENT_INVALID_LABEL;
	char name[32];

	put_text(output, "time", wall_format(event->time).text);
	put_number(output, "port", event->port);
	put_number(output, "session_number", event->session_number);
	put_number(output, "sequence", event->body.sequence);
	put_number(output, "missed", missed);
	/* A table cannot widen the rows that it has printed, so all that varies goes last. */
	text_copy(name, sizeof(name), names_word(&port_event_names, event->type));
	if (output->format != PRINT_TABLE) {
		put_number_if(output, "vpi", stray, event->body.vpi);
		put_number_if(output, "vci", stray, event->body.vci);
	} else if (stray) {
		text_append(name, sizeof(name), " %u/%u", event->body.vpi, event->body.vci);
	}
	put_text(output, "event", name);
	output_row(output);
}

/* The flag is reset first, so that whoever acts on the line can count on hearing of the next. */
static bool handle_event(struct watcher *watcher, const struct heard_event *event)
{
	struct watched_port *port = port_of(watcher, event->port);
	uint32_t gap = event->body.sequence - port->sequence;
	struct gsmp_message response;

	port->sequence = event->body.sequence;
	if (event->type == EVENT_INVALID_LABEL)
		port->stray_flag = true;
	else if (!reset_flags(watcher->controller, event->port, event_flag(event->type), &response))
		return false;
	print_event(&watcher->output, event, gap && gap <= INT32_MAX ? gap - 1 : 0);
	return output_flush(&watcher->output);
}

/* Resets the flags of stray cells that are due, and then waits until something may happen. */
static bool idle(struct watcher *watcher)
{
	mono_time deadline = NEVER;
	struct gsmp_message response;

	for (struct watched_port *port = watcher->ports; port < watcher->ports + watcher->n_ports;
	     port++) {
		if (port->stray_flag && mono_now() >= port->next_stray) {
			port->stray_flag = false;
			port->next_stray = mono_now() + STRAY_PAUSE;
			return reset_flags(watcher->controller, port->number,
					   event_flag(EVENT_INVALID_LABEL), &response);
		}
		if (port->stray_flag)
			deadline = MIN(deadline, port->next_stray);
	}
	return controller_step(watcher->controller, deadline);
}

static bool follow(struct watcher *watcher, uint32_t count)
{
	for (uint64_t printed = 0; !count || printed < count; printed++) {
		struct heard_event event;

		while (!watcher->heard.size)
			if (!idle(watcher))
				return false;
		memcpy(&event, watcher->heard.data, sizeof(event));
		buf_consume(&watcher->heard, sizeof(event));
		if (!handle_event(watcher, &event))
			return false;
	}
	return true;
}

bool watch(struct controller *controller, uint32_t count)
{
	struct watcher watcher = {
		.controller = controller,
		.output = { .file = stdout,
			    .format = controller->settings->json ? PRINT_JSON_LINES : PRINT_TABLE },
	};
	bool good;

	controller->on_event = hear_event;
	controller->context = &watcher;
	good = (begin(&watcher) && follow(&watcher, count)) || controller->interrupted;
	controller->on_event = NULL;
	free(watcher.ports);
	buf_free(&watcher.heard);
	return output_end(&watcher.output, controller->error) && good;
}
