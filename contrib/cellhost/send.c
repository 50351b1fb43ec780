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
	uint64_t made, cells_sent;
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
	buf_consume(&sender->waiting, count * CELL_SIZE);
	sender->cells_sent += count;
	sender->due += (mono_time)count * sender->spacing;
	return true;
}

static bool send_all(struct sender *sender, struct error *error)
{
	struct cable *cable = &sender->request->cable;
	struct cell strays[CABLE_BATCH];

	sender->due = mono_now();
	while (sender->waiting.size || has_more_to_make(sender)) {
		enum cable_event event = cable_wait(cable, -1, sender->due);

		if (event == CABLE_STOP)
			break;
		if (event == CABLE_READY)
			cable_receive(cable, strays);
		else if (!send_due(sender, mono_now(), error))
			return false;
	}
	return true;
}

static void report(const struct sender *sender)
{
	char frames[48] = "";

	if (sender->request->frames)
		snprintf(frames, sizeof(frames), "%" PRIu64 " frame%s in ", sender->made,
			 plural(sender->made));
	if (!sender->request->quiet)
		log_info("sent %s%" PRIu64 " cell%s to %s", frames, sender->cells_sent,
			 plural(sender->cells_sent),
			 address_format(&sender->request->cable.remote).text);
}

bool run_send(struct request *request, struct error *error)
{
	mono_time rate = (mono_time)(request->rate ? request->rate : request->cable.rate);
	struct sender sender = { request, .spacing = rate == RATE_UNLIMITED
							     ? 0
							     : (SECOND + rate - 1) / rate };
	bool good = cable_open_sender(&request->cable, error) && send_all(&sender, error);

	if (good)
		report(&sender);
	buf_free(&sender.payload);
	buf_free(&sender.waiting);
	return good;
}
