/* A dialect is a codec and a table of failure codes. Both ends of a link use the same one. */
#pragma once

#include "base/buf.h"
#include "gsmp/message.h"

struct gsmp_codec;

struct gsmp_dialect {
	const char *name; /* 1.1, 2.0 or cplane */
	uint8_t version;
	const struct gsmp_dialect *older; /* what the adjacency protocol may fall back to */
	size_t mtu;			  /* of a message */
	const struct gsmp_codec *codec;

	uint16_t last_function; /* of Port Management */
	bool timed_adjacency;	/* with the Timer field and the M flag */
	bool nearest_priority;	/* stands in for one that is too large */
	bool repeats_take_down; /* taking down an Unavailable port is no failure */

	/* The CPlane draft's changes that are more than a layout, by its sections. */
	bool partitions;      /* 2.2: named in the adjacency protocol and in each header */
	bool counts_parts;    /* 2.2: a response's first message says how many it has */
	bool always_answers;  /* 2.5 */
	bool lists_ranges;    /* 3: in port records; Label Range cannot change them */
	bool reports_merges;  /* 4.2 */
	bool steady_sessions; /* 6 */
};

extern const struct gsmp_dialect gsmp_v1, gsmp_v2, gsmp_cplane;

/* The role of whoever sent a message. Only the switch sends success responses. */
enum gsmp_role { GSMP_SWITCH, GSMP_CONTROLLER };

bool gsmp_supports(const struct gsmp_dialect *dialect, enum gsmp_type type);

/*
 * Returns REASON_OK, REASON_NOT_IMPLEMENTED for a type that the dialect lacks, or
 * REASON_INVALID_REQUEST for a malformed message. The header is filled in regardless, so far as it
 * was there. Bytes after the body are ignored.
 */
enum reason gsmp_decode(const struct gsmp_dialect *dialect, enum gsmp_role sender,
			struct bytes bytes, struct gsmp_message *message);

/*
 * Appends a message, in the form of a success response if its result is Success or More. Returns
 * false and appends nothing if the dialect lacks the type, a value is too wide for its field, or
 * the message is longer than the dialect's MTU.
 */
bool gsmp_encode(const struct gsmp_dialect *dialect, const struct gsmp_message *message,
		 struct buf *out);

/*
 * Appends a response that is a copy of the request, unused bits and all, but for what has changed
 * in `message` since it was decoded. Without `body`, only the header can have changed.
 */
void gsmp_encode_copy(const struct gsmp_dialect *dialect, const struct gsmp_message *message,
		      struct bytes request, bool body, struct buf *out);

/* The code with which a request of that type fails. */
uint8_t gsmp_failure_code(const struct gsmp_dialect *dialect, enum gsmp_type type,
			  enum reason reason);
