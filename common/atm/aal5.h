/* AAL5: frames cut into cells and put together again. */
#pragma once

#include "atm/cell.h"
#include "base/buf.h"

enum { AAL5_MAX_FRAME = 65535, AAL5_TRAILER_SIZE = 8 };

enum aal5_outcome {
	AAL5_MORE,  /* the frame goes on, or the cell was no part of one */
	AAL5_FRAME, /* `frame` holds a whole frame, until the next cell */
	AAL5_BAD_LENGTH,
	AAL5_BAD_CRC,
};

/* Reassembles one channel. Set the options, zero the rest, and buf_free() the frame at the end. */
struct aal5_receiver {
	size_t limit; /* the longest frame to accept */
	bool lenient; /* also accept the bit-reflected CRC that Dynamips sends */

	struct buf frame;
	bool ended;
	bool overrun;
};

uint32_t aal5_crc(const uint8_t *data, size_t size);

/* Appends the 53-byte cells of a frame of 1 to AAL5_MAX_FRAME bytes. */
void aal5_segment(struct buf *cells, uint32_t header, const uint8_t *frame, size_t size);

enum aal5_outcome aal5_receive(struct aal5_receiver *receiver, uint32_t header,
			       const uint8_t *payload);
