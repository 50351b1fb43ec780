#include "base/packet.h"

#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/cursor.h"

enum { RECEIVE_BUFFER = 4 << 20 };

static bool bound_address(int fd, struct sockaddr_ll *address)
{
	socklen_t size = sizeof(*address);

	return getsockname(fd, (struct sockaddr *)address, &size) == 0;
}

static uint64_t hardware_address(const struct sockaddr_ll *address)
{
	struct cursor bytes = cursor_over(address->sll_addr, ETH_ALEN);

	return cursor_number(&bytes, ETH_ALEN);
}

static bool attach(struct packet_socket *packets, const char *interface, uint16_t ethertype,
		   struct error *error)
{
	struct sockaddr_ll address = { .sll_family = AF_PACKET,
				       .sll_protocol = htons(ethertype),
				       .sll_ifindex = (int)packets->ifindex };

	if (bind(packets->fd, (struct sockaddr *)&address, sizeof(address)) != 0 ||
	    !bound_address(packets->fd, &address))
		return error_errno(error, "cannot use the interface %s", interface);
	packets->address = hardware_address(&address);
	if (address.sll_halen != ETH_ALEN || !packets->address)
		return error_set(error, "the interface %s has no Ethernet address", interface);
	return true;
}

bool packet_open(struct packet_socket *packets, const char *interface, uint16_t ethertype,
		 struct error *error)
{
	int size = RECEIVE_BUFFER;

	*packets = (struct packet_socket){ .fd = -1, .ifindex = if_nametoindex(interface) };
	if (!packets->ifindex)
		return error_set(error, "there is no interface named %s", interface);
	packets->fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (packets->fd < 0)
		return error_errno(error,
				   "cannot open a packet socket on %s (it needs CAP_NET_RAW)",
				   interface);
	setsockopt(packets->fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	if (attach(packets, interface, ethertype, error))
		return true;
	close(packets->fd);
	packets->fd = -1;
	return false;
}

size_t packet_receive(const struct packet_socket *packets, uint8_t *frame, size_t room)
{
	for (;;) {
		struct sockaddr_ll from = { 0 };
		socklen_t from_size = sizeof(from);
		ssize_t size = recvfrom(packets->fd, frame, room, MSG_TRUNC,
					(struct sockaddr *)&from, &from_size);

		if (size <= 0)
			return 0;
		if ((size_t)size <= room &&
		    (from.sll_pkttype == PACKET_HOST || from.sll_pkttype == PACKET_BROADCAST))
			return (size_t)size;
	}
}

bool packet_is_attached(const struct packet_socket *packets)
{
	struct sockaddr_ll address = { 0 };

	return bound_address(packets->fd, &address) &&
	       address.sll_ifindex == (int)packets->ifindex &&
	       hardware_address(&address) == packets->address;
}
