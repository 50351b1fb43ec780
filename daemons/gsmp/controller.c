#include "controller.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/process.h"

#define STALL_LIMIT (30 * SECOND)

enum {
	MAX_UNWRITTEN = 256 * 1024,
	KEPT_CAPACITY = 4 * MAX_UNWRITTEN, /* a larger buffer is freed once it is empty */
	MAX_IDLE_LINKS = MAX_CONTROLLERS,  /* of one listener, that have no session */
};

static void make_way(struct listener *listener)
{
	struct controller *oldest = NULL;
	size_t idle = 0;

	LIST_FOR_EACH (node, &listener->server->controllers) {
		struct controller *controller = controller_at(node);

		if (controller->listener == listener && !session_is_open(&controller->session) &&
		    idle++ == 0)
			oldest = controller;
	}
	if (idle >= MAX_IDLE_LINKS)
		controller_remove(oldest, "too many links are not synchronised");
}

struct controller *controller_add(struct listener *listener)
{
	const struct listener_config *config = listener->config;
	struct controller *controller = xcalloc(1, sizeof(*controller));
	uint8_t partition = config->confined ? config->partition : 0;

	make_way(listener);
	controller->listener = listener;
	controller->fd = -1;
	controller->link.encapsulation = config->encapsulation;
	controller->link.adjacency = (struct gsmp_adjacency){
		.role = GSMP_SWITCH,
		.highest = config->dialect == DIALECT_CPLANE ? &gsmp_cplane : &gsmp_v2,
		.self = { listener->name, listener->port, random_u32() },
		.timer = config->timer,
		.wanted = { .type = partition ? GSMP_NAMED_PARTITION : GSMP_ANY_PARTITION,
			    .id = partition },
		.served = listener->served,
	};
	gsmp_link_stop(&controller->link, "it has not started");
	list_append(&listener->server->controllers, &controller->node);
	return controller;
}

static size_t write_some(struct controller *controller)
{
	struct buf *out = &controller->link.out;
	size_t size = controller->listener->medium->write(
		controller, (struct bytes){ out->data + controller->written,
					    controller_unwritten(controller) });

	controller->written += size;
	if (controller->written >= out->size / 2) {
		buf_consume(out, controller->written);
		controller->written = 0;
	}
	if (!out->size && out->capacity > KEPT_CAPACITY)
		buf_free(out);
	return size;
}

void controller_remove(struct controller *controller, const char *why)
{
	/* On TCP, the end of the connection says it. */
	if (controller->fd < 0)
		gsmp_link_stop(&controller->link, why);
	session_close(controller, why);
	if (controller_unwritten(controller))
		write_some(controller);
	if (controller->fd >= 0)
		close(controller->fd);
	list_remove(&controller->node);
	buf_free(&controller->link.out);
	buf_free(&controller->input);
	free(controller);
}

void controller_start(struct controller *controller, mono_time now)
{
	if (controller->listener->server->online)
		gsmp_link_reset(&controller->link, "it has started", now);
}

void controller_suspend(struct controller *controller, const char *why)
{
	gsmp_link_stop(&controller->link, why);
	session_close(controller, why);
}

bool controller_is_clogged(const struct controller *controller)
{
	return controller_unwritten(controller) >= MAX_UNWRITTEN;
}

/* A session lasts for as long as its adjacency. No one step both ends one and makes the next. */
static void follow_adjacency(struct controller *controller)
{
	if (gsmp_link_is_up(&controller->link) == session_is_open(&controller->session))
		return;
	if (gsmp_link_is_up(&controller->link)) {
		session_open(controller);
		return;
	}
	session_close(controller, controller->link.adjacency.why_reset);
	/* On a slow medium, the old session's responses would keep the next one from forming. */
	if (controller->listener->medium->pace && controller_unwritten(controller) > BURST_BYTES)
		controller->link.out.size = controller->written = 0;
}

static void turn_away(struct controller *controller, mono_time now)
{
	struct server *server = controller->listener->server;

	if (log_allowed(&server->complaints, now))
		log_info("listener %s: turned a controller away, as there are %d already",
			 controller->listener->config->name, MAX_CONTROLLERS);
	if (controller->fd >= 0)
		controller->broken = "too many controllers";
}

void controller_receive(struct controller *controller, struct bytes frame, mono_time now)
{
	struct pipeline *pipeline = &controller->session.pipeline;
	struct gsmp_link *link = &controller->link;
	size_t output = link->out.size;
	bool clogged = controller_is_clogged(controller);
	struct bytes message;

	if (!gsmp_link_is_up(link) && controller->listener->server->sessions >= MAX_CONTROLLERS) {
		turn_away(controller, now);
	} else if (!gsmp_link_receive(link, frame, now, &message)) {
		if (clogged)
			link->out.size = output; /* the adjacency protocol bears the loss */
		follow_adjacency(controller);
	} else if (controller->fd >= 0 || !pipeline_overflows(pipeline)) {
		/* TCP stops reading instead. Elsewhere, a request beyond the window is lost. */
		pipeline_add(pipeline, message);
	}
}

/* While we leave a controller's messages unread, its silence is our doing. */
static void run_adjacency(struct controller *controller, mono_time now)
{
	if (controller->fd >= 0 && gsmp_link_is_up(&controller->link) &&
	    (controller->ending || pipeline_is_full(&controller->session.pipeline)))
		gsmp_adjacency_traffic(&controller->link.adjacency, now);
	gsmp_link_tick(&controller->link, now);
	follow_adjacency(controller);
}

static void write_output(struct controller *controller, mono_time now)
{
	const struct listener *listener = controller->listener;
	size_t size;

	if (!controller_unwritten(controller))
		controller->stalls_at = 0;
	if (!controller_unwritten(controller) || now < controller->write_at)
		return;
	size = write_some(controller);
	if (listener->medium->pace) {
		uint64_t spent = size * (uint64_t)SECOND / listener->medium->pace(listener);

		controller->write_at = now + (size ? (mono_time)spent : MILLISECOND);
	}
	if (!controller_unwritten(controller))
		controller->stalls_at = 0;
	else if (size || !controller->stalls_at)
		controller->stalls_at = MAX(now, controller->write_at) + STALL_LIMIT;
	else if (now >= controller->stalls_at)
		controller->broken = "it stopped reading";
}

static const char *why_remove(const struct controller *controller)
{
	if (controller->broken)
		return controller->broken;
	if (pipeline_is_empty(&controller->session.pipeline) && !controller_unwritten(controller))
		return controller->ending;
	return NULL;
}

mono_time controller_run(struct controller *controller, mono_time now)
{
	mono_time deadline;

	run_adjacency(controller, now);
	write_output(controller, now);
	deadline = session_run(controller, now);
	if (why_remove(controller)) {
		controller_remove(controller, why_remove(controller));
		return NEVER;
	}
	deadline = MIN(deadline, gsmp_link_deadline(&controller->link));
	if (controller->stalls_at)
		deadline = MIN(deadline, controller->stalls_at);
	if (controller->listener->medium->pace && controller_unwritten(controller))
		deadline = MIN(deadline, controller->write_at);
	return deadline;
}
