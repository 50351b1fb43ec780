/* cellhost receive: prints the cells or AAL5 frames that arrive. */
#include <inttypes.h>
#include <stdlib.h>

#include "atm/aal5.h"
#include "base/alloc.h"
#include "base/log.h"
#include "base/text.h"
#include "base/trie.h"
#include "print/print.h"
#include "request.h"

enum { MAX_OPEN_FRAMES = 1024, TABLE_TEXT = 60 };

static const struct column cell_columns[] = {
	{ "vpi", COLUMN_EVERYWHERE }, { "vci", COLUMN_EVERYWHERE },  { "pti", COLUMN_EVERYWHERE },
	{ "clp", COLUMN_EVERYWHERE }, { "text", COLUMN_EVERYWHERE }, { "hex", COLUMN_DATA_ONLY },
};

static const struct column frame_columns[] = {
	{ "vpi", COLUMN_EVERYWHERE },  { "vci", COLUMN_EVERYWHERE }, { "bytes", COLUMN_EVERYWHERE },
	{ "text", COLUMN_EVERYWHERE }, { "hex", COLUMN_DATA_ONLY },
};

struct receiver {
	struct request *request;
	struct printer *printer;
	struct trie open_frames; /* of struct aal5_receiver, by VPI and VCI */
	size_t n_open_frames;
	struct buf scratch;
	uint64_t received, bad_frames, unassembled;
};

/* Trailing zeros are padding. Any other zero, or in a table any byte that is not text, is a dot. */
static void print_payload(struct receiver *receiver, const uint8_t *data, size_t size)
{
	bool table = !receiver->request->json;
	struct buf *out = &receiver->scratch;
	size_t length = size;

	while (length && !data[length - 1])
		length--;
	out->size = 0;
	for (size_t i = 0; i < (table ? MIN(length, TABLE_TEXT) : length); i++)
		buf_put_number(out, !data[i] || (table && data[i] < ' ') ? '.' : data[i], 1);
	if (out->size < length)
		buf_put(out, "...", 3);
	buf_put_zeros(out, 1);
	print_text(receiver->printer, (char *)out->data);

	out->size = 0;
	for (size_t i = 0; !table && i < 2 * size; i++)
		buf_put(out, &"0123456789abcdef"[data[i / 2] >> (i % 2 ? 0 : 4) & 0xf], 1);
	buf_put_zeros(out, 1);
	print_text(receiver->printer, (char *)out->data);
}

static void deliver(struct receiver *receiver, uint32_t header, const uint8_t *data, size_t size)
{
	struct printer *printer = receiver->printer;

	receiver->received++;
	if (!printer)
		return;
	print_number(printer, header_vpi(header));
	print_number(printer, header_vci(header));
	if (receiver->request->frames) {
		print_number(printer, size);
	} else {
		print_number(printer, (header & HEADER_PTI) >> 1);
		print_number(printer, header & HEADER_CLP);
	}
	print_payload(receiver, data, size);
	print_end_row(printer);
}

static void close_frame(struct receiver *receiver, uint32_t channel, struct aal5_receiver *open)
{
	trie_set(&receiver->open_frames, channel, NULL);
	receiver->n_open_frames--;
	buf_free(&open->frame);
	free(open);
}

static void reassemble(struct receiver *receiver, const struct cell *cell)
{
	uint32_t channel = cell->header >> 4;
	struct aal5_receiver *open = trie_get(&receiver->open_frames, channel);
	enum aal5_outcome outcome;

	if (!open && receiver->n_open_frames == MAX_OPEN_FRAMES) {
		receiver->unassembled++;
		return;
	}
	if (!open) {
		open = xmalloc(sizeof(*open));
		*open = (struct aal5_receiver){ .limit = AAL5_MAX_FRAME,
						.lenient = receiver->request->lenient };
		trie_set(&receiver->open_frames, channel, open);
		receiver->n_open_frames++;
	}
	outcome = aal5_receive(open, cell->header, cell->payload);
	if (outcome == AAL5_FRAME)
		deliver(receiver, cell->header, open->frame.data, open->frame.size);
	else if (outcome != AAL5_MORE)
		receiver->bad_frames++;
	if (outcome != AAL5_MORE)
		close_frame(receiver, channel, open);
}

static bool is_done(const struct receiver *receiver)
{
	return receiver->request->count && receiver->received == receiver->request->count;
}

/* Returns whether any of the cells was asked for. */
static bool take_cells(struct receiver *receiver)
{
	struct cell cells[CABLE_BATCH];
	size_t count = cable_receive(&receiver->request->cable, cells);
	bool any = false;

	for (const struct cell *cell = cells; cell < cells + count && !is_done(receiver); cell++) {
		if (!request_covers(receiver->request, cell->header))
			continue;
		any = true;
		if (!receiver->request->frames)
			deliver(receiver, cell->header, cell->payload, sizeof(cell->payload));
		else if (header_is_user(cell->header))
			reassemble(receiver, cell);
	}
	return any;
}

static mono_time end_of_patience(const struct request *request)
{
	return request->timeout ? mono_now() + (mono_time)request->timeout * SECOND : NEVER;
}

static void receive_all(struct receiver *receiver)
{
	struct request *request = receiver->request;
	mono_time deadline = end_of_patience(request);

	while (!is_done(receiver) && cable_wait(&request->cable, -1, deadline) == CABLE_READY) {
		if (!take_cells(receiver)) {
			if (mono_now() >= deadline)
				break;
			continue;
		}
		deadline = end_of_patience(request);
		if (receiver->printer && receiver->received && !printer_flush(receiver->printer))
			break;
	}
}

static void append_count(struct error *out, uint64_t count, const char *noun, const char *rest)
{
	if (count)
		text_append(out->text, sizeof(out->text), "; dropped %" PRIu64 " %s%s %s", count,
			    noun, plural(count), rest);
}

/* The summary is an error when a count was not reached. */
static bool report(const struct receiver *receiver, struct error *summary)
{
	const struct request *request = receiver->request;
	bool fell_short = receiver->received < request->count;

	error_set(summary, "received %" PRIu64, receiver->received);
	if (fell_short)
		error_set(summary, "%s of %" PRIu64, summary->text, request->count);
	error_set(summary, "%s %s%s", summary->text, request->frames ? "frame" : "cell",
		  plural(fell_short ? request->count : receiver->received));
	append_count(summary, request->cable.damaged, "datagram", "of a wrong size or HEC");
	append_count(summary, receiver->bad_frames, "frame", "of a wrong length or CRC");
	append_count(summary, receiver->unassembled, "cell", "with too many frames unfinished");
	if (!fell_short)
		log_info("%s", summary->text);
	return !fell_short;
}

bool run_receive(struct request *request, struct error *error)
{
	struct receiver receiver = { .request = request };
	struct aal5_receiver *open;

	if (!cable_open_receiver(&request->cable, error))
		return false;
	if (!request->quiet)
		receiver.printer = printer_open(
			stdout, request->json ? PRINT_JSON_LINES : PRINT_TABLE,
			request->frames ? frame_columns : cell_columns,
			request->frames ? ARRAY_SIZE(frame_columns) : ARRAY_SIZE(cell_columns));
	log_info("ready on %s", address_format(&request->cable.local).text);
	receive_all(&receiver);
	for (uint32_t channel = 0; (open = trie_next(&receiver.open_frames, &channel));)
		close_frame(&receiver, channel, open);
	trie_clear(&receiver.open_frames);
	buf_free(&receiver.scratch);
	return (!receiver.printer || printer_close(receiver.printer, error)) &&
	       report(&receiver, error);
}
