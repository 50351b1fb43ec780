/* cellgate capture. The fabric publishes a port's cells, numbered, while a lease is renewed. */
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "atm/cell.h"
#include "base/log.h"
#include "base/signals.h"
#include "capture/recording.h"
#include "remote.h"
#include "subcommand.h"

#define RENEWAL (CAPTURE_LEASE / 6)
#define LAST_CELLS_PATIENCE SECOND

enum { NOTICES_PER_ROUND = 64 };

struct capture {
	uint32_t port;
	uint64_t count, seconds; /* limits, or 0 */

	struct remote remote;
	struct bus_subscriber *notices;
	struct recording recording;
	int signals;
	bool interrupted;

	uint32_t boot;
	mono_time renewed_at;
	bool lapsed;	    /* so some cells went by without a number */
	uint32_t published; /* cells, at the latest renewal; these two wrap */
	uint32_t expected;  /* the number of the next cell */
	bool ending;	    /* no cell after `published` is wanted */
	uint64_t kept, missed;
};

static bool renew(struct capture *capture, struct error *error)
{
	struct command command = { .type = COMMAND_CAPTURE, .port = capture->port };
	mono_time asked_at = mono_now();
	struct reply reply;
	bool same_fabric;

	if (!remote_call(&capture->remote, &command, &reply, error))
		return error_set(error, "cannot capture port %u: %s", capture->port, error->text);
	if (!capture->boot) {
		capture->boot = reply.boot;
		capture->expected = reply.results[0].count;
	} else if (mono_now() - capture->renewed_at > CAPTURE_LEASE) {
		capture->lapsed = true;
	}
	same_fabric = reply.boot == capture->boot;
	if (same_fabric)
		capture->published = reply.results[0].count;
	capture->renewed_at = asked_at;
	reply_free(&reply);
	return same_fabric || error_set(error, "the fabric has restarted");
}

static bool is_full(const struct capture *capture)
{
	return (capture->count && capture->kept == capture->count) || capture->recording.ended;
}

static int32_t distance(uint32_t from, uint32_t to)
{
	return (int32_t)(to - from);
}

static void take_cells(struct capture *capture, const struct captured_cells *cells)
{
	uint32_t number = (uint32_t)cells->sequence;

	for (size_t at = 0; at + CELL_SIZE <= cells->bytes.size; at += CELL_SIZE, number++) {
		if (is_full(capture) ||
		    (capture->ending && distance(capture->published, number) >= 0))
			return;
		if (distance(capture->expected, number) < 0) /* from before we began */
			continue;
		capture->missed += number - capture->expected;
		capture->expected = number + 1;
		if (recording_add(&capture->recording, cells->bytes.data + at, cells->sent,
				  cells->time))
			capture->kept++;
		else
			capture->missed++;
	}
}

/* Returns whether there were any. */
static bool take_notices(struct capture *capture)
{
	struct notice notice;
	int taken = 0;

	for (; taken < NOTICES_PER_ROUND && bus_next_notice(capture->notices, &notice); taken++)
		if (notice.type == NOTICE_CELLS && notice.boot == capture->boot &&
		    notice.cells.port == capture->port)
			take_cells(capture, &notice.cells);
	return taken > 0;
}

/* The output is always watched, since on a silent port no write would find its reader gone. */
static void wait_for_work(struct capture *capture, mono_time deadline)
{
	struct recording *recording = &capture->recording;
	struct pollfd waits[] = {
		{ capture->signals, POLLIN, 0 },
		{ bus_subscriber_fd(capture->notices), POLLIN, 0 },
		{ recording->ended ? -1 : recording->fd,
		  recording_is_behind(recording) ? POLLOUT : 0, 0 },
	};

	if (!bus_subscriber_pending(capture->notices))
		poll(waits, ARRAY_SIZE(waits), poll_timeout(mono_now(), deadline));
	recording->ended |= (waits[2].revents & (POLLERR | POLLHUP)) != 0;
	while (signals_next(capture->signals))
		capture->interrupted = true;
}

/* A heartbeat shows that the fabric has our subscription, and so that no first cell is lost. */
static bool begin(struct capture *capture, struct error *error)
{
	mono_time deadline = mono_now() + capture->remote.patience;

	while (!take_notices(capture) && !capture->interrupted && mono_now() < deadline)
		wait_for_work(capture, deadline);
	if (!renew(capture, error))
		return false;
	log_info("capturing port %u; Ctrl-C ends it", capture->port);
	return true;
}

static bool renew_if_running(struct capture *capture, struct error *error)
{
	return remote_is_running(capture->remote.config, error) && renew(capture, error);
}

/* The last renewal tells which cell is the last. */
static bool follow(struct capture *capture, struct error *error)
{
	mono_time end =
		capture->seconds ? mono_now() + (mono_time)capture->seconds * SECOND : NEVER;

	while (!capture->interrupted && !is_full(capture) && mono_now() < end) {
		if (mono_now() >= capture->renewed_at + RENEWAL &&
		    !renew_if_running(capture, error))
			return false;
		wait_for_work(capture, MIN(end, capture->renewed_at + RENEWAL));
		take_notices(capture);
		if (!recording_write(&capture->recording, error))
			return false;
	}
	capture->ending = is_full(capture) || renew_if_running(capture, error);
	return capture->ending;
}

static uint32_t outstanding(const struct capture *capture)
{
	int32_t cells = distance(capture->expected, capture->published);

	return is_full(capture) || cells < 0 ? 0 : (uint32_t)cells;
}

/* A fabric that has gone cannot say which cell was its last, so all that have come are taken. */
static bool awaits_cells(const struct capture *capture)
{
	return capture->ending ? outstanding(capture) > 0
			       : bus_subscriber_pending(capture->notices);
}

/* Takes the cells that the fabric has published so far, and waits for the reader to catch up. */
static bool finish(struct capture *capture, struct error *error)
{
	mono_time deadline = mono_now() + LAST_CELLS_PATIENCE;

	capture->interrupted = false;
	while (!capture->interrupted && ((awaits_cells(capture) && mono_now() < deadline) ||
					 recording_is_behind(&capture->recording))) {
		wait_for_work(capture, mono_now() < deadline ? deadline : NEVER);
		take_notices(capture);
		if (!recording_write(&capture->recording, error))
			return false;
	}
	capture->missed += outstanding(capture);
	return true;
}

static void report(const struct capture *capture)
{
	uint64_t unwritten = MIN(recording_unwritten(&capture->recording), capture->kept);
	uint64_t written = capture->kept - unwritten;

	log_info("%" PRIu64 " cell%s captured, %s%" PRIu64 " missed", written,
		 written == 1 ? "" : "s", capture->lapsed ? "at least " : "",
		 capture->missed + unwritten);
}

/* The port is tried first, so that a mistake leaves an existing file as it was. */
static bool record(struct capture *capture, const char *path, struct error *error)
{
	struct command probe = { .type = COMMAND_GET_PORT, .port = capture->port };
	bool done;

	if (!remote_call(&capture->remote, &probe, NULL, error))
		return error_set(error, "cannot capture port %u: %s", capture->port, error->text);
	if (!recording_open(&capture->recording, path, error))
		return false;
	capture->signals = signals_open_stops();
	done = recording_write(&capture->recording, error) && begin(capture, error) &&
	       follow(capture, error);
	if (capture->boot) {
		done = finish(capture, error) && done;
		report(capture);
	}
	signals_close(capture->signals);
	return recording_close(&capture->recording, error) && done;
}

static int run_capture(const struct config *config, int argc, char **argv)
{
	struct capture capture = { 0 };
	const struct option_spec options[] = {
		{ "--count", .number = &capture.count, .min = 1, .max = UINT64_MAX },
		{ "--duration", .number = &capture.seconds, .min = 1, .max = UINT32_MAX },
	};
	struct error error;
	bool done;

	if (take_arguments(argc, argv, options, ARRAY_SIZE(options), 2, 2) < 0 ||
	    !take_port(argv[0], argv[1], &capture.port))
		return EXIT_USAGE;
	if (!remote_open(&capture.remote, config, &error))
		return fail(&error);
	capture.notices =
		bus_subscribe(config->run_dir, 1U << NOTICE_HEARTBEAT | 1U << NOTICE_CELLS, &error);
	done = capture.notices && record(&capture, argv[2], &error);
	if (capture.notices)
		bus_subscriber_close(capture.notices);
	remote_close(&capture.remote);
	return done ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand capture_subcommand = {
	.name = "capture",
	.arguments = "PORT FILE [--count N] [--duration SECONDS]",
	.summary = "record a port's cells for Wireshark",
	.help = "Writes a pcap file, or standard output for \"-\", until Ctrl-C or a limit. Cells\n"
		"that arrive are on interface 0 and those that leave on interface 1. A capture\n"
		"never holds up the switch: if it falls behind, it says how many cells it missed.\n"
		"\n"
		"Options:\n"
		"  --count N            stop after N cells\n"
		"  --duration SECONDS   stop after that long\n"
		"\n"
		"Examples:\n"
		"  cellgate capture 1 port1.pcap --duration 10\n"
		"  cellgate capture 2 - | wireshark -k -i -\n",
	.run = run_capture,
};
