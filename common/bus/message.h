/* The three kinds of bus message: a client's request, the fabric's reply, and a notice to all. */
#pragma once

#include "base/buf.h"
#include "model/result.h"

enum {
	BUS_VERSION = 1,
	BUS_MAX_COMMANDS = 1024,	/* in one request */
	BUS_MAX_RECORDS = 4 * MAX_PAGE, /* in a reply, after which further listings are refused */
	BUS_MAX_REQUEST_BYTES = 2 << 20,
	BUS_WINDOW = 4096, /* unanswered requests that a client may have without losing a reply */
};

struct request {
	uint64_t id;	    /* bus_send() gives it */
	uint32_t stream;    /* replies keep request order within each of a client's streams */
	uint32_t boot;	    /* drop it unless this is the fabric's boot number; 0 for any */
	mono_time deadline; /* drop it if it has not begun by then; 0 for none */
	struct requester requester;
	struct command *commands;
	size_t n_commands;
};

struct reply {
	uint64_t id;
	uint32_t stream;
	uint32_t boot;
	struct result *results; /* one for each command */
	size_t n_results;
	struct buf storage; /* what the results point into */
};

enum notice_type {
	NOTICE_HEARTBEAT,   /* whole: at once for a new subscriber or news of the store, and each
			       BUS_HEARTBEAT */
	NOTICE_PORT_EVENT,  /* event: once it is durable */
	NOTICE_PORT_CHANGE, /* port: its stored state has changed, durably */
	NOTICE_SESSION,	    /* session: it has opened, closed or counted more failures or events */
	NOTICE_FRAME,	    /* frame: from a listener's ATM control channel */
	NOTICE_CELLS,	    /* cells: of a port under capture */
};

#define BUS_HEARTBEAT (500 * MILLISECOND)

struct captured_cells {
	uint32_t port;
	bool sent;
	uint64_t sequence; /* cells of this port published before these */
	int64_t time;	   /* nanoseconds since 1970 */
	struct bytes bytes;
};

struct notice {
	enum notice_type type;
	uint32_t boot;
	union {
		struct switch_info whole;
		struct port_event event;
		struct port_state port;
		struct session_info session;
		struct frame frame;
		struct captured_cells cells;
	};
};

void request_encode(struct buf *out, const struct request *request);

/* `commands` must have room for BUS_MAX_COMMANDS. They may point into the data. */
bool request_decode(const void *data, size_t size, struct request *request,
		    struct command *commands);

/* A reply is written as it is made: its start, then for each command its records and its result. */
void reply_encode_start(struct buf *out, const struct request *request, uint32_t boot);
void reply_encode_record(struct buf *out, const struct record *record);
void reply_encode_result(struct buf *out, const struct result *result);

/* Copies the data. A reply that decodes needs reply_free(). */
bool reply_decode(const void *data, size_t size, struct reply *reply);
void reply_free(struct reply *reply);

/* A notice's first byte is its type, which subscribers choose by. It may point into the data. */
void notice_encode(struct buf *out, const struct notice *notice);
bool notice_decode(const void *data, size_t size, struct notice *notice);
