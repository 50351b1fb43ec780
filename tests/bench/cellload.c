/*
 * Loads a switch with cells, and checks the label, HEC, payload and order of each that comes back.
 *
 *   cellload [--gso] [--channels N] [--ms N] [--window N | --rate N] SOURCE IN OUT SINK...
 *
 * Each four UDP ports are one way through the switch, and the ways take batches in turn. With
 * --rate it sends that many cells/s whatever comes back; otherwise it keeps a window in flight.
 */
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>

#include "base/alloc.h"
#include "loopback.h"
#include "options/options.h"

#define GIVE_UP (300 * MILLISECOND)

struct way {
	int tx, rx;
	uint64_t next, end; /* the serial numbers that are still expected */
};

struct load {
	bool gso;
	uint64_t channels, ms, window, rate;
	struct way *ways;
	size_t n_ways;
	uint64_t batches_sent, oldest_batch;
	uint64_t in_flight, good, wrong;
	mono_time start, first_back, last_back;
	uint64_t first_count;
	struct inbox inbox;
};

static void send_batch(struct load *load)
{
	struct way *way = &load->ways[load->batches_sent++ % load->n_ways];
	static uint8_t cells[BATCH][CELL_SIZE];
	static struct iovec vectors[BATCH];
	static struct mmsghdr messages[BATCH];

	for (int i = 0; i < BATCH; i++)
		make_cell(cells[i], way->end++, load->channels, false);
	for (int i = 0; i < BATCH && !vectors[BATCH - 1].iov_base; i++) {
		vectors[i] = (struct iovec){ cells[i], CELL_SIZE };
		messages[i].msg_hdr = (struct msghdr){ .msg_iov = &vectors[i], .msg_iovlen = 1 };
	}
	if ((load->gso ? send(way->tx, cells, sizeof(cells), 0)
		       : sendmmsg(way->tx, messages, BATCH, 0)) < 0)
		err(2, "cannot send");
	load->in_flight += BATCH;
}

static void check_cell(struct load *load, struct way *way, const uint8_t *cell)
{
	uint8_t wanted[CELL_SIZE];
	uint64_t serial;

	memcpy(&serial, cell + CELL_HEADER_SIZE, sizeof(serial));
	make_cell(wanted, serial, load->channels, true);
	if (serial < way->next || serial >= way->end || memcmp(wanted, cell, CELL_SIZE) != 0) {
		load->wrong++;
		return;
	}
	load->good++;
	load->in_flight -= serial + 1 - way->next;
	way->next = serial + 1;
}

static void receive(struct load *load, struct way *way)
{
	int count = recvmmsg(way->rx, load->inbox.messages, BATCH, MSG_DONTWAIT, NULL);

	for (int i = 0; i < count; i++)
		for (size_t at = 0; at < load->inbox.messages[i].msg_len; at += CELL_SIZE)
			check_cell(load, way, load->inbox.slots[i] + at);
	if (count <= 0)
		return;
	load->last_back = mono_now();
	if (!load->first_back) {
		load->first_back = load->last_back;
		load->first_count = load->good;
	}
}

/* The way whose cells have been out longest. */
static struct way *oldest_way(struct load *load)
{
	for (;; load->oldest_batch++) {
		struct way *way = &load->ways[load->oldest_batch % load->n_ways];

		if (load->oldest_batch == load->batches_sent ||
		    way->next < (load->oldest_batch / load->n_ways + 1) * BATCH)
			return way;
	}
}

/* When the next batch may go. */
static mono_time next_send(const struct load *load, mono_time now)
{
	if (now >= load->start + (mono_time)load->ms * MILLISECOND)
		return NEVER;
	if (load->rate)
		return load->start + (mono_time)(load->batches_sent * BATCH * SECOND / load->rate);
	return load->in_flight + BATCH <= load->window ? now : NEVER;
}

static void await(struct load *load, struct way *way, mono_time span)
{
	struct pollfd readable = { .fd = way->rx, .events = POLLIN };
	struct timespec timeout = { .tv_nsec = MIN(span, GIVE_UP) };

	if (ppoll(&readable, 1, &timeout, NULL) == 0 && span >= GIVE_UP) {
		load->in_flight -= way->end - way->next;
		way->next = way->end;
	}
}

static void run(struct load *load)
{
	mono_time now = load->start = mono_now(), due;

	while ((due = next_send(load, now)) != NEVER || load->in_flight) {
		if (due <= now)
			send_batch(load);
		else
			await(load, oldest_way(load), due - now);
		receive(load, oldest_way(load));
		now = mono_now();
	}
}

int main(int argc, char **argv)
{
	struct load load = { .channels = 1000, .ms = 1000, .window = 3 * BATCH };
	const struct option_spec options[] = {
		{ "--gso", .flag = &load.gso },
		{ "--channels", .number = &load.channels, .min = 1, .max = UINT32_MAX },
		{ "--ms", .number = &load.ms, .min = 1, .max = 60000 },
		{ "--window", .number = &load.window, .min = BATCH, .max = UINT32_MAX },
		{ "--rate", .number = &load.rate, .min = 1, .max = UINT32_MAX },
	};
	struct error error;
	int count = options_parse(argc, argv, options, ARRAY_SIZE(options), &error);

	if (count < 4 || count % 4)
		errx(2, "%s", count < 0 ? error.text : "give four UDP ports for each way");
	load.n_ways = count / 4;
	load.ways = xcalloc(load.n_ways, sizeof(*load.ways));
	for (size_t i = 0; i < load.n_ways; i++) {
		char **ports = argv + 1 + 4 * i;

		load.ways[i].tx = open_link(ports[0], ports[1]);
		load.ways[i].rx = open_link(ports[3], ports[2]);
		set_option(load.ways[i].tx, SOL_UDP, UDP_SEGMENT, load.gso ? CELL_SIZE : 0);
		set_option(load.ways[i].rx, SOL_UDP, UDP_GRO, 1);
	}
	inbox_init(&load.inbox);
	run(&load);
	printf("{\"rate\": %.1f, \"lost\": %" PRIu64 ", \"wrong\": %" PRIu64 "}\n",
	       (double)(load.good - load.first_count) * SECOND /
		       (double)MAX(load.last_back - load.first_back, 1),
	       load.batches_sent * BATCH - load.good, load.wrong);
	return load.good == 0 || load.wrong != 0;
}
