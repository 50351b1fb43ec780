/* A non-blocking socket for the Ethernet frames of one type on one interface. */
#pragma once

#include <stdint.h>

#include "base/error.h"

struct packet_socket {
	int fd;
	uint32_t ifindex;
	uint64_t address; /* the interface's own */
};

/* Needs CAP_NET_RAW, and says so. Frames are sent with send(), from the destination address on. */
bool packet_open(struct packet_socket *packets, const char *interface, uint16_t ethertype,
		 struct error *error);

/* The size of the next frame that is for this host and fits, or 0 if none is waiting. */
size_t packet_receive(const struct packet_socket *packets, uint8_t *frame, size_t room);

/* False once the interface has a new address, or has gone, even if another has its name. */
bool packet_is_attached(const struct packet_socket *packets);
