/* cellhost tap: bridges a TAP device to a channel. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "atm/aal5.h"
#include "base/log.h"
#include "base/text.h"
#include "bridged.h"
#include "request.h"

struct bridge {
	struct request *request;
	int device;
	struct aal5_receiver receiver;
	struct buf cells;
	uint64_t sent, received, dropped;
};

/* An unprivileged owner may use a device but not bring it up, so that failure is not an error. */
static void bring_up(struct ifreq *interface, int socket)
{
	if (ioctl(socket, SIOCGIFFLAGS, interface) || interface->ifr_flags & IFF_UP)
		return;
	interface->ifr_flags |= IFF_UP;
	if (ioctl(socket, SIOCSIFFLAGS, interface))
		log_warn("%s is down: bring it up with \"ip link set %s up\"", interface->ifr_name,
			 interface->ifr_name);
}

static bool open_device(struct bridge *bridge, struct error *error)
{
	struct ifreq interface = { .ifr_flags = IFF_TAP | IFF_NO_PI };
	const char *name = bridge->request->device;

	if (!*name || strlen(name) >= IFNAMSIZ)
		return error_set(error, "a device's name has 1 to %d bytes", IFNAMSIZ - 1);
	text_copy(interface.ifr_name, IFNAMSIZ, name);
	bridge->device = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (bridge->device < 0)
		return error_errno(error, "cannot open /dev/net/tun");
	if (ioctl(bridge->device, TUNSETIFF, &interface) == 0) {
		bring_up(&interface, bridge->request->cable.fd);
		return true;
	}
	if (errno == EPERM)
		return error_set(error,
				 "not allowed to make %s: run as root, or have root run "
				 "\"ip tuntap add %s mode tap user %u\"",
				 name, name, geteuid());
	return error_errno(error, "cannot use %s as a TAP device", name);
}

static bool device_to_cable(struct bridge *bridge, struct error *error)
{
	uint8_t frame[AAL5_MAX_FRAME + 1];
	ssize_t got = read(bridge->device, frame + BRIDGED_HEADER_SIZE,
			   sizeof(frame) - BRIDGED_HEADER_SIZE);
	size_t size = BRIDGED_HEADER_SIZE + (size_t)got;
	struct error passing;

	if (got < 0)
		return errno == EAGAIN || error_errno(error, "lost %s", bridge->request->device);
	if (size > AAL5_MAX_FRAME) {
		bridge->dropped++;
		return true;
	}
	memcpy(frame, bridged_header, BRIDGED_HEADER_SIZE);
	bridge->cells.size = 0;
	aal5_segment(&bridge->cells, request_header(bridge->request), frame, size);
	if (cable_send(&bridge->request->cable, bridge->cells.data, bridge->cells.size / CELL_SIZE,
		       &passing))
		bridge->sent++;
	else
		bridge->dropped++;
	return true;
}

static void take_cell(struct bridge *bridge, const struct cell *cell)
{
	enum aal5_outcome outcome = aal5_receive(&bridge->receiver, cell->header, cell->payload);
	struct cursor frame = { .failed = true };

	if (outcome == AAL5_MORE)
		return;
	if (outcome == AAL5_FRAME)
		frame = bridged_unwrap(bridge->receiver.frame.data, bridge->receiver.frame.size);
	if (!frame.failed && write(bridge->device, frame.at, frame.left) >= 0)
		bridge->received++;
	else
		bridge->dropped++;
}

static bool bridge_all(struct bridge *bridge, struct error *error)
{
	struct request *request = bridge->request;
	struct cell cells[CABLE_BATCH];

	log_info("ready: %s is channel %u/%u on %s", request->device, request->label.vpi,
		 request->label.vci, address_format(&request->cable.local).text);
	while (cable_wait(&request->cable, bridge->device, NEVER) == CABLE_READY) {
		size_t count = cable_receive(&request->cable, cells);

		for (size_t i = 0; i < count; i++)
			if (request_covers(request, cells[i].header))
				take_cell(bridge, &cells[i]);
		if (!device_to_cable(bridge, error))
			return false;
	}
	log_info("frames: %" PRIu64 " sent, %" PRIu64 " received, %" PRIu64 " dropped",
		 bridge->sent, bridge->received, bridge->dropped);
	return true;
}

bool run_tap(struct request *request, struct error *error)
{
	struct bridge bridge = { request, .receiver = { .limit = AAL5_MAX_FRAME,
							.lenient = request->lenient } };
	bool good = cable_open_receiver(&request->cable, error) && open_device(&bridge, error) &&
		    bridge_all(&bridge, error);

	buf_free(&bridge.receiver.frame);
	buf_free(&bridge.cells);
	return good;
}
