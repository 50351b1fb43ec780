/*
 * The 53-byte ATM cell. Its first four bytes are handled as one number, the header:
 * VPI (12 bits), VCI (16), PTI (3), CLP (1). On a UNI the VPI's top four bits are the GFC.
 */
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
	CELL_SIZE = 53,
	CELL_HEADER_SIZE = 5,
	CELL_PAYLOAD_SIZE = 48,

	VPI_MAX_NNI = 4095,
	VPI_MAX_UNI = 255,
	VCI_MAX = 65535,
};

#define HEADER_CLP 0x00000001U
#define HEADER_FRAME_END 0x00000002U  /* in a user cell */
#define HEADER_CONGESTION 0x00000004U /* in a user cell */
#define HEADER_NOT_USER 0x00000008U   /* OAM or resource management */
#define HEADER_PTI 0x0000000eU
#define HEADER_VCI 0x000ffff0U
#define HEADER_VPI 0xfff00000U
#define HEADER_GFC 0xf0000000U

/* The CRC-8 of each byte value, for each of the header's four places. */
extern uint8_t hec_table[4][256];

static inline uint32_t header_make(uint16_t vpi, uint16_t vci)
{
	return (uint32_t)vpi << 20 | (uint32_t)vci << 4;
}

static inline uint16_t header_vpi(uint32_t header)
{
	return (uint16_t)(header >> 20);
}

static inline uint16_t header_vci(uint32_t header)
{
	return (uint16_t)(header >> 4);
}

static inline bool header_is_idle(uint32_t header)
{
	return !(header & (HEADER_VPI | HEADER_VCI));
}

static inline bool header_is_user(uint32_t header)
{
	return !(header & HEADER_NOT_USER);
}

static inline bool header_ends_frame(uint32_t header)
{
	return (header & (HEADER_NOT_USER | HEADER_FRAME_END)) == HEADER_FRAME_END;
}

static inline uint8_t header_hec(uint32_t header)
{
	return hec_table[0][header >> 24] ^ hec_table[1][header >> 16 & 0xff] ^
	       hec_table[2][header >> 8 & 0xff] ^ hec_table[3][header & 0xff] ^ 0x55;
}

static inline uint32_t cell_header(const uint8_t *cell)
{
	uint32_t wire;

	memcpy(&wire, cell, sizeof(wire));
	return be32toh(wire);
}

static inline bool cell_hec_is_right(const uint8_t *cell)
{
	return cell[4] == header_hec(cell_header(cell));
}

/* Writes the header and its HEC. */
static inline void cell_set_header(uint8_t *cell, uint32_t header)
{
	uint32_t wire = htobe32(header);

	memcpy(cell, &wire, sizeof(wire));
	cell[4] = header_hec(header);
}

/* The idle cell of ITU-T I.432, which a receiver ignores. */
void cell_make_idle(uint8_t *cell);
