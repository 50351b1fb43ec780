#include "session.h"

#include <string.h>

#include "controller.h"
#include "succession.h"

#define REPORT_INTERVAL (200 * MILLISECOND)

enum {
	SESSION_SERIAL_BITS = 20,	   /* of an id, below the time at which it opened */
	MAX_HELD_BYTES = 64 * 1024 * 1024, /* of responses, for all controllers together */
};

static void describe_peer(const struct controller *controller, char *text, size_t size)
{
	const struct listener_config *config = controller->listener->config;

	text[0] = '\0';
	if (config->encapsulation == ENCAPSULATION_TCP)
		text_append(text, size, "%s", address_format(&controller->address).text);
	else if (config->encapsulation == ENCAPSULATION_ETHERNET)
		text_append(text, size, "%s on %s",
			    mac_format(controller->link.adjacency.peer.name).text,
			    config->ethernet);
	else
		text_append(text, size, "%s", label_format(config->atm).text);
}

static void describe(const struct controller *controller, uint64_t serial,
		     struct session_info *info)
{
	const struct gsmp_adjacency *adjacency = &controller->link.adjacency;
	wall_time now = wall_now();

	*info = (struct session_info){
		.id = (uint64_t)now << SESSION_SERIAL_BITS | serial % (1U << SESSION_SERIAL_BITS),
		.partition = adjacency->partition.id,
		.controller = adjacency->peer.name,
		.timer = adjacency->peer_timer,
		.controller_port = adjacency->peer.port,
		.controller_instance = adjacency->peer.instance,
		.switch_port = adjacency->self.port,
		.switch_instance = adjacency->self.instance,
		.switch_name = adjacency->self.name,
		.opened_at = now,
	};
	text_copy(info->listener, sizeof(info->listener), controller->listener->config->name);
	text_copy(info->version, sizeof(info->version), adjacency->dialect->name);
	describe_peer(controller, info->peer, sizeof(info->peer));
}

static void report(struct controller *controller)
{
	struct fabric *fabric = &controller->listener->server->fabric;
	struct session *session = &controller->session;
	struct command command = { .type = COMMAND_REPORT_SESSION, .session = session->info };

	command.session.heard_at = controller->link.adjacency.heard_at;
	command.session.counters.sent = controller->link.sent;
	command.session.counters.received = controller->link.received;
	session->reported = controller->link.sent + controller->link.received;
	if (session->boot == fabric->boot)
		fabric_tell(fabric, &command, 1);
}

void session_open(struct controller *controller)
{
	struct server *server = controller->listener->server;
	struct session *session = &controller->session;
	const struct session_info *info = &session->info;
	struct actor *actor = &session->requester.actor;
	uint64_t serial = server->sessions_ever++;

	server->sessions++;
	describe(controller, serial, &session->info);
	session->stream = (uint32_t)(STREAM_FIRST_SESSION + serial % INT32_MAX);
	session->boot = server->fabric.boot;
	text_copy(actor->name, sizeof(actor->name), mac_format(info->controller).text);
	session->requester.partition = info->partition;
	session->requester.steady_sessions = controller->link.adjacency.dialect->steady_sessions;
	session->pipeline.clear_first = succession_clears(controller);
	succession_note(controller);
	controller->link.sent = controller->link.received = 0;
	report(controller);
	if (log_allowed(&server->session_lines, mono_now()))
		log_info("listener %s: controller %s at %s synchronised, in GSMP %s",
			 info->listener, actor->name, info->peer, info->version);
}

void session_close(struct controller *controller, const char *why)
{
	struct server *server = controller->listener->server;
	struct session *session = &controller->session;
	struct session_info *info = &session->info;

	if (!session_is_open(session))
		return;
	server->sessions--;
	succession_note(controller);
	info->closed_at = wall_now();
	text_copy(info->close_reason, sizeof(info->close_reason), why);
	report(controller);
	if (log_allowed(&server->session_lines, mono_now()))
		log_info("listener %s: controller %s left: %s", info->listener,
			 session->requester.actor.name, why);
	pipeline_clear(&session->pipeline);
	memset(session, 0, sizeof(*session));
}

static struct terms terms_of(struct controller *controller)
{
	return (struct terms){ .link = &controller->link,
			       .counters = &controller->session.info.counters,
			       .config = controller->listener->server->config,
			       .read_only = controller->listener->config->read_only };
}

static void pass_on_requests(struct controller *controller)
{
	struct server *server = controller->listener->server;
	struct session *session = &controller->session;
	struct terms terms = terms_of(controller);
	struct request request = { .stream = session->stream,
				   .requester = session->requester,
				   .commands = server->commands };

	while (fabric_has_room(&server->fabric) && !controller_is_clogged(controller) &&
	       (request.n_commands = pipeline_ask(&session->pipeline, &terms, server->commands)))
		fabric_send(&server->fabric, &request); /* if that fails, every session ends */
}

mono_time session_run(struct controller *controller, mono_time now)
{
	struct session *session = &controller->session;

	if (!session_is_open(session))
		return NEVER;
	pass_on_requests(controller);
	if (session->reported == controller->link.sent + controller->link.received)
		return NEVER;
	if (now < session->report_at)
		return session->report_at;
	report(controller);
	session->report_at = now + REPORT_INTERVAL;
	return NEVER;
}

static size_t bytes_held(struct server *server)
{
	size_t total = 0;

	LIST_FOR_EACH (node, &server->controllers)
		total += controller_at(node)->link.out.size +
			 controller_at(node)->session.pipeline.listing.held.size;
	return total;
}

void session_answer(struct controller *controller, const struct reply *reply)
{
	struct pipeline *pipeline = &controller->session.pipeline;
	struct terms terms = terms_of(controller);

	terms.short_of_memory = pipeline->listing.held.size &&
				bytes_held(controller->listener->server) > MAX_HELD_BYTES;
	if (pipeline_answer(pipeline, &terms, reply->results, reply->n_results))
		return;
	log_error("the fabric's reply does not match what was asked");
	controller->broken = "a reply from the fabric was lost";
}
