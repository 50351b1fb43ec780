/*
 * RFC 2515: activating a cross-connect reserves its rates. While it is up its branches hold them.
 * While it is down, each link that a branch would leave by holds that branch's.
 */
#include "provision/records.h"
#include "qos/service.h"

uint32_t direction_descriptor(const struct virtual_link *from, const struct virtual_link *to)
{
	return from->state.receive_descriptor ? from->state.receive_descriptor
					      : to->state.transmit_descriptor;
}

/* At start the label's partition may have no share yet. provision_reconfigure() follows. */
static void reserve(const struct fabric *fabric, struct virtual_link *link, uint32_t descriptor)
{
	const struct port *port = port_find(fabric, link->state.label.port);
	uint8_t partition = plan_owner(&port->plan, SIDE_OUT, link->state.label);
	struct reservation *held = &link->reservation;

	if (held->share)
		service_reserve(held->share, provision_descriptor(fabric, held->descriptor), -1);
	*held = (struct reservation){ descriptor, descriptor ? port->shares[partition] : NULL };
	if (held->share)
		service_reserve(held->share, provision_descriptor(fabric, descriptor), 1);
}

void reservations_install(const struct fabric *fabric, const struct cross_connect_state *row,
			  bool holds)
{
	struct virtual_link *low = virtual_link_find(fabric, row->low);
	struct virtual_link *high = virtual_link_find(fabric, row->high);

	if (carries_from(low))
		reserve(fabric, high, holds ? direction_descriptor(low, high) : 0);
	if (carries_from(high))
		reserve(fabric, low, holds ? direction_descriptor(high, low) : 0);
}

void provision_reconfigure(struct fabric *fabric)
{
	PORTS_FOR_EACH (port, fabric) {
		struct virtual_link *link;

		for (uint32_t key = 0; (link = trie_next(&port->provisioned, &key)); key++) {
			reserve(fabric, link, link->reservation.descriptor);
			fabric_breathe(fabric);
		}
	}
}
