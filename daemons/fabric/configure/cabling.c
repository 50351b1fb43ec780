#include "configure/cabling.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "base/log.h"
#include "poller.h"

static void add_spare(struct cabling *cabling, struct link *link)
{
	cabling->spare = xgrow(cabling->spare, cabling->count, sizeof(*cabling->spare));
	cabling->spare[cabling->count++] = link;
}

static bool is_bound(const struct fabric *fabric, const struct address *local)
{
	PORTS_FOR_EACH (port, fabric)
		if (port->link && address_equal(&port->link->local, local))
			return true;
	return false;
}

/*
 * The old sockets stay open until the reload is certain, so one of them may be what is in the way,
 * as when 127.0.0.1:10001 becomes 0.0.0.0:10001. Returns false.
 */
static bool blame_own_link(const struct fabric *fabric, const struct address *local,
			   struct error *error)
{
	PORTS_FOR_EACH (port, fabric)
		if (port->link && config_addresses_clash(&port->link->local, local))
			return error_set(
				error, "%s; port %u still holds %s, so this change needs a restart",
				error->text, port->number, address_format(&port->link->local).text);
	return false;
}

bool cabling_prepare(struct cabling *cabling, const struct fabric *fabric,
		     const struct config *config, struct error *error)
{
	for (size_t i = 0; i < config->n_ports; i++) {
		const struct port_config *port = &config->ports[i];
		struct link *link;

		if (is_bound(fabric, &port->local)) {
			if (!link_can_connect(port, error))
				return false;
			continue;
		}
		if (!(link = link_open(port, error)))
			return blame_own_link(fabric, &port->local, error);
		add_spare(cabling, link);
	}
	return true;
}

static struct link *take_spare(struct cabling *cabling, const struct address *local)
{
	for (size_t i = 0; i < cabling->count; i++) {
		struct link *link = cabling->spare[i];

		if (link && address_equal(&link->local, local)) {
			cabling->spare[i] = NULL;
			return link;
		}
	}
	return NULL;
}

void cabling_plug(struct cabling *cabling, struct fabric *fabric)
{
	struct error error;

	PORTS_FOR_EACH (port, fabric) {
		if (port->link)
			add_spare(cabling, port->link);
		port->link = NULL;
	}
	PORTS_FOR_EACH (port, fabric) {
		if (!port->plan.present)
			continue;
		port->link = take_spare(cabling, &port->plan.config.local);
		if (!link_connect(port->link, &port->plan.config, &error))
			log_warn("%s", error.text);
		poller_watch_port(fabric->poller, port);
	}
}

void cabling_close(struct cabling *cabling)
{
	for (size_t i = 0; i < cabling->count; i++)
		if (cabling->spare[i])
			link_close(cabling->spare[i]);
	free(cabling->spare);
	*cabling = (struct cabling){ 0 };
}
