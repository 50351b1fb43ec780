/*
 * Sends one cell at a time through a switch, some 200 microseconds apart, until its standard input
 * ends. Prints how many nanoseconds each took, up to the kernel's stamp on its return.
 *
 *   celldelay SOURCE IN OUT SINK
 */
#include <inttypes.h>
#include <linux/sockios.h>
#include <poll.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/alloc.h"
#include "loopback.h"

static int64_t cross(int tx, int rx, uint64_t serial)
{
	uint8_t cell[CELL_SIZE], wanted[CELL_SIZE];
	struct pollfd readable = { .fd = rx, .events = POLLIN };
	struct timespec returned;
	int64_t sent;

	make_cell(cell, serial, 1, false);
	make_cell(wanted, serial, 1, true);
	sent = wall_now_ns();
	if (send(tx, cell, sizeof(cell), 0) < 0 || poll(&readable, 1, 10000) != 1 ||
	    recv(rx, cell, sizeof(cell), 0) != CELL_SIZE || memcmp(cell, wanted, CELL_SIZE) != 0 ||
	    ioctl(rx, SIOCGSTAMPNS, &returned) != 0)
		errx(1, "cell %" PRIu64 " did not come back as it should", serial);
	return returned.tv_sec * SECOND + returned.tv_nsec - sent;
}

int main(int argc, char **argv)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	const struct timespec gap = { .tv_nsec = 150 * MICROSECOND };
	int64_t *delays = NULL;
	size_t count = 0;
	int tx, rx;

	if (argc != 5)
		errx(2, "usage: celldelay SOURCE IN OUT SINK");
	tx = open_link(argv[1], argv[2]);
	rx = open_link(argv[4], argv[3]);
	cross(tx, rx, 0); /* the first request for a stamp turns stamping on */
	warnx("ready");
	for (; ppoll(&input, 1, &gap, NULL) == 0; count++) {
		delays = xgrow(delays, count, sizeof(*delays));
		delays[count] = cross(tx, rx, count + 1);
	}
	for (size_t i = 0; i < count; i++)
		printf("%" PRId64 "\n", delays[i]);
	free(delays);
	return 0;
}
