#include "listener.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "controller.h"

/* Periods of the timer after which a link that has not synchronised gives way to the others. */
enum { SEARCH_PERIODS = 3 };

static const struct medium *const media[] = {
	[ENCAPSULATION_TCP] = &tcp_medium,
	[ENCAPSULATION_ETHERNET] = &ethernet_medium,
	[ENCAPSULATION_ATM] = &atm_medium,
};

static void configure(struct listener *listener, const struct listener_config *config)
{
	listener->config = config;
	listener->wanted = true;
	for (unsigned int id = 0; id < MAX_PARTITIONS; id++)
		listener->served[id] =
			config->confined
				? id == config->partition
				: !id || config_partition(listener->server->config, (uint8_t)id);
}

struct listener *listener_add(struct server *server, const struct listener_config *config)
{
	struct listener *listener = xcalloc(1, sizeof(*listener));

	listener->server = server;
	listener->medium = media[config->encapsulation];
	listener->fd = -1;
	configure(listener, config);
	list_append(&server->listeners, &listener->node);
	return listener;
}

bool listener_open(struct listener *listener, struct error *error)
{
	listener->name = listener->server->config->name;
	listener->open = listener->medium->open(listener, error);
	return listener->open ||
	       error_set(error, "listener %s: %s", listener->config->name, error->text);
}

static void listener_close(struct listener *listener, const char *why)
{
	LIST_FOR_EACH (node, &listener->server->controllers)
		if (controller_at(node)->listener == listener)
			controller_remove(controller_at(node), why);
	if (listener->fd >= 0)
		close(listener->fd);
	listener->fd = -1;
	listener->open = false;
}

void listener_remove(struct listener *listener, const char *why)
{
	listener_close(listener, why);
	list_remove(&listener->node);
	free(listener);
}

static void reopen(struct listener *listener)
{
	struct error error;

	if (listener_open(listener, &error))
		log_info("listener %s is open", listener->config->name);
	else if (!listener->complained)
		log_error("%s; trying again each second", error.text);
	listener->complained = !listener->open;
}

/* Keeps every synchronised link, or failing that one other. */
static void keep_searching(struct listener *listener, mono_time now)
{
	mono_time patience = SEARCH_PERIODS * GSMP_TIMER_UNIT * listener->config->timer;
	size_t links = 0;

	LIST_FOR_EACH (node, &listener->server->controllers)
		links += controller_at(node)->listener == listener;
	LIST_FOR_EACH (node, &listener->server->controllers) {
		struct controller *controller = controller_at(node);

		if (links > 1 && controller->listener == listener &&
		    !gsmp_link_is_up(&controller->link) &&
		    now > controller->link.adjacency.heard_at + patience) {
			controller_remove(controller, "it did not synchronise");
			links--;
		}
	}
	if (!links)
		controller_start(controller_add(listener), now);
}

bool listener_tend(struct listener *listener, mono_time now)
{
	enum encapsulation encapsulation = listener->config->encapsulation;

	if (listener->open && encapsulation == ENCAPSULATION_ETHERNET &&
	    !packet_is_attached(&listener->packets))
		listener_close(listener, "the interface was removed or readdressed");
	if (!listener->open)
		reopen(listener);
	if (listener->open && encapsulation != ENCAPSULATION_TCP)
		keep_searching(listener, now);
	return listener->open;
}

static bool same_place(const struct listener_config *a, const struct listener_config *b)
{
	return strcmp(a->name, b->name) == 0 && a->encapsulation == b->encapsulation &&
	       address_equal(&a->tcp, &b->tcp) && strcmp(a->ethernet, b->ethernet) == 0 &&
	       label_equal(a->atm, b->atm);
}

/* Whether a controller that is on the listener could have come in just so now. */
static bool is_welcome(const struct controller *controller, const struct listener_config *old)
{
	const struct listener *listener = controller->listener;
	const struct listener_config *config = listener->config;

	return config->dialect == old->dialect && config->timer == old->timer &&
	       config->confined == old->confined && config->partition == old->partition &&
	       listener->served[controller->link.adjacency.partition.id] &&
	       (controller->fd < 0 || tcp_allows(config, &controller->address));
}

static void reconfigure(struct listener *listener, const struct listener_config *config)
{
	const struct listener_config *old = listener->config;

	configure(listener, config);
	LIST_FOR_EACH (node, &listener->server->controllers) {
		struct controller *controller = controller_at(node);

		if (controller->listener == listener && !is_welcome(controller, old))
			controller_remove(controller, "its listener was reconfigured");
	}
}

static struct listener *find_listener(struct server *server, const struct listener_config *config)
{
	LIST_FOR_EACH (node, &server->listeners)
		if (same_place(listener_at(node)->config, config))
			return listener_at(node);
	return NULL;
}

void listeners_reconfigure(struct server *server, bool renamed)
{
	const struct config *config = server->config;

	LIST_FOR_EACH (node, &server->listeners)
		listener_at(node)->wanted = false;
	for (size_t i = 0; i < config->n_listeners; i++) {
		struct listener *kept =
			renamed ? NULL : find_listener(server, &config->listeners[i]);

		if (kept)
			reconfigure(kept, &config->listeners[i]);
		else
			listener_add(server, &config->listeners[i]);
	}
	LIST_FOR_EACH (node, &server->listeners)
		if (!listener_at(node)->wanted)
			listener_remove(listener_at(node), "its listener was removed");
}
