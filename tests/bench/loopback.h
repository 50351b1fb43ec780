/* What the benchmark's programs share: UDP links on loopback, and the cells that cross them. */
#pragma once

#include <arpa/inet.h>
#include <err.h>
#include <netinet/udp.h>
#include <stdlib.h>

#include "atm/cell.h"
#include "base/clock.h"
#include "base/text.h"

/* Channel i arrives as VPI 1 + i / PER_VPI, VCI 32 + i % PER_VPI, and leaves with VPI_STEP more. */
enum { BATCH = 64, SLOT = 8192, PER_VPI = 60000, VPI_STEP = 100 };

static inline uint32_t number_argument(const char *text)
{
	uint64_t number;

	if (!text_to_number(text, 0, UINT32_MAX, &number))
		errx(2, "%s is not a number", text);
	return (uint32_t)number;
}

static inline struct sockaddr_in loopback(uint32_t port)
{
	return (struct sockaddr_in){ .sin_family = AF_INET,
				     .sin_port = htons(port),
				     .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
}

static inline void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)) != 0)
		err(2, "cannot set socket option %d", name);
}

static inline int open_link(const char *local, const char *remote)
{
	struct sockaddr_in here = loopback(number_argument(local));
	struct sockaddr_in there = loopback(number_argument(remote));
	int fd = socket(AF_INET, SOCK_DGRAM, 0);

	set_option(fd, SOL_SOCKET, SO_RCVBUF, 4 << 20);
	if (bind(fd, (void *)&here, sizeof(here)) || connect(fd, (void *)&there, sizeof(there)))
		err(2, "cannot link UDP port %s to %s", local, remote);
	return fd;
}

/* Room for one recvmmsg() of datagrams that the kernel may have joined. */
struct inbox {
	uint8_t slots[BATCH][SLOT];
	struct iovec vectors[BATCH];
	struct mmsghdr messages[BATCH];
};

static inline void inbox_init(struct inbox *inbox)
{
	for (int i = 0; i < BATCH; i++) {
		inbox->vectors[i] = (struct iovec){ inbox->slots[i], SLOT };
		inbox->messages[i].msg_hdr =
			(struct msghdr){ .msg_iov = &inbox->vectors[i], .msg_iovlen = 1 };
	}
}

/* The cell with this serial number. Successive ones are on channels far apart. */
static inline void make_cell(uint8_t *cell, uint64_t serial, uint32_t channels, bool leaving)
{
	uint32_t i = (uint32_t)(serial * 7919 % channels);

	cell_set_header(cell, header_make(1 + i / PER_VPI + leaving * VPI_STEP, 32 + i % PER_VPI));
	for (size_t at = CELL_HEADER_SIZE; at < CELL_SIZE; at += sizeof(serial))
		memcpy(cell + at, &serial, sizeof(serial));
}
