#include "atm/aal5.h"

#include "base/cursor.h"

#define CRC_POLYNOMIAL 0x04c11db7U
#define CRC_POLYNOMIAL_REFLECTED 0xedb88320U

enum { CRC_SIZE = 4 };

static uint32_t crc_table[256], reflected_table[256];

__attribute__((constructor)) static void make_crc_tables(void)
{
	for (uint32_t byte = 0; byte < 256; byte++) {
		uint32_t crc = byte << 24, reflected = byte;

		for (int bit = 0; bit < 8; bit++) {
			crc = crc << 1 ^ (crc >> 31 ? CRC_POLYNOMIAL : 0);
			reflected = reflected >> 1 ^ (reflected & 1 ? CRC_POLYNOMIAL_REFLECTED : 0);
		}
		crc_table[byte] = crc;
		reflected_table[byte] = reflected;
	}
}

uint32_t aal5_crc(const uint8_t *data, size_t size)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < size; i++)
		crc = crc << 8 ^ crc_table[crc >> 24 ^ data[i]];
	return ~crc;
}

static uint32_t reflected_crc(const uint8_t *data, size_t size)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < size; i++)
		crc = crc >> 8 ^ reflected_table[(crc ^ data[i]) & 0xff];
	return ~crc;
}

/* The size of a frame with its padding and trailer. */
static size_t padded(size_t size)
{
	size_t cells = (size + AAL5_TRAILER_SIZE + CELL_PAYLOAD_SIZE - 1) / CELL_PAYLOAD_SIZE;

	return cells * CELL_PAYLOAD_SIZE;
}

void aal5_segment(struct buf *cells, uint32_t header, const uint8_t *frame, size_t size)
{
	struct buf pdu = { 0 };

	buf_put(&pdu, frame, size);
	buf_put_zeros(&pdu, padded(size) - size - AAL5_TRAILER_SIZE);
	buf_put_number(&pdu, size, 4); /* UU and CPI are zero */
	buf_put_number(&pdu, aal5_crc(pdu.data, pdu.size), CRC_SIZE);
	for (size_t at = 0; at < pdu.size; at += CELL_PAYLOAD_SIZE) {
		uint8_t *cell = buf_extend(cells, CELL_SIZE);
		bool last = at + CELL_PAYLOAD_SIZE == pdu.size;

		cell_set_header(cell, last ? header | HEADER_FRAME_END : header);
		memcpy(cell + CELL_HEADER_SIZE, pdu.data + at, CELL_PAYLOAD_SIZE);
	}
	buf_free(&pdu);
}

static enum aal5_outcome finish(struct aal5_receiver *receiver)
{
	struct buf *pdu = &receiver->frame;
	struct cursor trailer =
		cursor_over(pdu->data + pdu->size - AAL5_TRAILER_SIZE, AAL5_TRAILER_SIZE);
	size_t length = cursor_u32(&trailer) & AAL5_MAX_FRAME, covered = pdu->size - CRC_SIZE;
	uint32_t crc = cursor_u32(&trailer);

	if (!length || length > receiver->limit || padded(length) != pdu->size)
		return AAL5_BAD_LENGTH;
	if (crc != aal5_crc(pdu->data, covered) &&
	    !(receiver->lenient && crc == reflected_crc(pdu->data, covered)))
		return AAL5_BAD_CRC;
	pdu->size = length;
	return AAL5_FRAME;
}

enum aal5_outcome aal5_receive(struct aal5_receiver *receiver, uint32_t header,
			       const uint8_t *payload)
{
	if (!header_is_user(header))
		return AAL5_MORE;
	if (receiver->ended) {
		receiver->frame.size = 0;
		receiver->overrun = false;
	}
	if (receiver->frame.size < padded(receiver->limit))
		buf_put(&receiver->frame, payload, CELL_PAYLOAD_SIZE);
	else
		receiver->overrun = true;
	receiver->ended = header_ends_frame(header);
	if (!receiver->ended)
		return AAL5_MORE;
	return receiver->overrun ? AAL5_BAD_LENGTH : finish(receiver);
}
