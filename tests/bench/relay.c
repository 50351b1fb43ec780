/*
 * The kernel's limit for a UDP cell switch: relabels and forwards, with no table, queue or counter.
 *
 *   relay SOURCE IN OUT SINK      (UDP ports, as for cellload)
 */
#include "loopback.h"

int main(int argc, char **argv)
{
	static struct inbox inbox;
	static uint8_t out[BATCH * CELL_SIZE];
	int rx, tx;

	if (argc != 5)
		errx(2, "usage: relay SOURCE IN OUT SINK");
	rx = open_link(argv[2], argv[1]);
	tx = open_link(argv[3], argv[4]);
	set_option(rx, SOL_UDP, UDP_GRO, 1);
	set_option(tx, SOL_UDP, UDP_SEGMENT, CELL_SIZE);
	inbox_init(&inbox);
	warnx("ready");
	for (;;) {
		int count = recvmmsg(rx, inbox.messages, BATCH, MSG_WAITFORONE, NULL);
		size_t used = 0;

		for (int i = 0; i < count; i++) {
			for (size_t at = 0; at < inbox.messages[i].msg_len; at += CELL_SIZE) {
				uint8_t *cell = memcpy(out + used, inbox.slots[i] + at, CELL_SIZE);

				cell_set_header(cell, cell_header(cell) + header_make(VPI_STEP, 0));
				used = (used + CELL_SIZE) % sizeof(out);
				if (!used)
					send(tx, out, sizeof(out), 0);
			}
		}
		if (used)
			send(tx, out, used, 0);
	}
}
