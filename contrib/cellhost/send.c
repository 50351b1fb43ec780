/* cellhost send: cells or AAL5 frames on one channel, evenly spaced. */
#include <inttypes.h>
#include <stdio.h>

#include "atm/aal5.h"
#include "base/log.h"
#include "model/port.h"
#include "request.h"

/* After a longer delay than this, catching up would be a burst that a policer punishes. */
#define MAX_LATENESS (2 * MILLISECOND)

struct sender {
	struct request *request;
	struct buf payload, waiting;
	uint64_t made, cells_sent, frames_sent;
	bool in_frame;		/* the last cell sent was not a frame's last */
	mono_time due, spacing; /* of cells; a spacing of 0 sends as fast as it can */
};

/* The text, or else its number, repeated to fill a frame of a given size. */
static void make_payload(struct sender *sender)
{
	const struct request *request = sender->request;
	struct buf *payload = &sender->payload;
	char numbered[32];
	const char *text = request->text ? request->text : numbered;

	snprintf(numbered, sizeof(numbered), "%s %" PRIu64 "%s", request->frames ? "frame" : "cell",
		 sender->made + 1, request->size ? " " : "");
	payload->size = 0;
	do
		buf_put(payload, text, strlen(text));
	while (payload->size < request->size);
	if (request->size)
		payload->size = request->size;
}

static void make_next(struct sender *sender)
{
	uint32_t header = request_header(sender->request);
	struct buf *payload = &sender->payload;

	make_payload(sender);
	if (sender->request->frames) {
		aal5_segment(&sender->waiting, header, payload->data, payload->size);
	} else {
		cell_set_header(buf_extend(&sender->waiting, CELL_HEADER_SIZE), header);
		buf_put(&sender->waiting, payload->data, payload->size);
		buf_put_zeros(&sender->waiting, CELL_PAYLOAD_SIZE - payload->size);
	}
	sender->made++;
}

static bool has_more_to_make(const struct sender *sender)
{
	return !sender->request->count || sender->made < sender->request->count;
}

static void count_sent(struct sender *sender, size_t count)
{
	sender->cells_sent += count;
	for (size_t i = 0; sender->request->frames && i < count; i++) {
		sender->in_frame =
			!header_ends_frame(cell_header(sender->waiting.data + i * CELL_SIZE));
		sender->frames_sent += !sender->in_frame;
	}
}

static bool send_due(struct sender *sender, mono_time now, struct error *error)
{
	size_t count = CABLE_BATCH;

	sender->due = MAX(sender->due, now - MAX_LATENESS);
	if (sender->spacing)
		count = MIN(count, (size_t)((now - sender->due) / sender->spacing) + 1);
	while (sender->waiting.size < count * CELL_SIZE && has_more_to_make(sender))
		make_next(sender);
	count = MIN(count, sender->waiting.size / CELL_SIZE);
	if (!cable_send(&sender->request->cable, sender->waiting.data, count, error))
		return false;
	count_sent(sender, count);
	buf_consume(&sender->waiting, count * CELL_SIZE);
	sender->due += (mono_time)count * sender->spacing;
	return true;
}

/* An open frame would spoil the channel's next. A Length of 0 aborts it (RFC 2684 section 4). */
static bool abort_frame(struct sender *sender, struct error *error)
{
	uint8_t last[CELL_SIZE] = { 0 };

	cell_set_header(last, request_header(sender->request) | HEADER_FRAME_END);
	sender->cells_sent++;
	return cable_send(&sender->request->cable, last, 1, error);
}

static bool send_all(struct sender *sender, struct error *error)
{
	struct cable *cable = &sender->request->cable;
	struct cell strays[CABLE_BATCH];

	sender->due = mono_now();
	while (sender->waiting.size || has_more_to_make(sender)) {
		enum cable_event event = cable_wait(cable, -1, sender->due);

		if (event == CABLE_STOP)
			return !sender->in_frame || abort_frame(sender, error);
		if (event == CABLE_READY)
			cable_receive(cable, strays);
		else if (!send_due(sender, mono_now(), error))
			return false;
	}
	return true;
}

/* The summary is an error when a count was not reached. */
static bool report(const struct sender *sender, struct error *summary)
{
	const struct request *request = sender->request;
	uint64_t sent = request->frames ? sender->frames_sent : sender->cells_sent;
	char frames[48] = "";

	if (sent < request->count)
		return error_set(summary, "interrupted after %" PRIu64 " of %" PRIu64 " %s%s", sent,
				 request->count, request->frames ? "frame" : "cell",
				 plural(request->count));
	if (request->frames)
		snprintf(frames, sizeof(frames), "%" PRIu64 " frame%s in ", sent, plural(sent));
	if (!request->quiet)
		log_info("sent %s%" PRIu64 " cell%s to %s", frames, sender->cells_sent,
			 plural(sender->cells_sent), address_format(&request->cable.remote).text);
	return true;
}

bool run_send(struct request *request, struct error *error)
{
	mono_time rate = (mono_time)(request->rate ? request->rate : request->cable.rate);
	struct sender sender = { request, .spacing = rate == RATE_UNLIMITED
							     ? 0
							     : (SECOND + rate - 1) / rate };
	bool good = cable_open_sender(&request->cable, error) && send_all(&sender, error) &&
		    report(&sender, error);

	buf_free(&sender.payload);
	buf_free(&sender.waiting);
	return good;
}
