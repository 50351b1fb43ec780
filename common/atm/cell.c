#include "atm/cell.h"

enum { HEC_POLYNOMIAL = 0x107, IDLE_FILL = 0x6a };

uint8_t hec_table[4][256];

__attribute__((constructor)) static void make_hec_table(void)
{
	for (unsigned int byte = 0; byte < 256; byte++) {
		unsigned int crc = byte;

		for (int place = 3; place >= 0; place--) {
			for (int bit = 0; bit < 8; bit++)
				crc = crc & 0x80 ? crc << 1 ^ HEC_POLYNOMIAL : crc << 1;
			hec_table[place][byte] = (uint8_t)crc;
		}
	}
}

void cell_make_idle(uint8_t *cell)
{
	cell_set_header(cell, HEADER_CLP);
	memset(cell + CELL_HEADER_SIZE, IDLE_FILL, CELL_PAYLOAD_SIZE);
}
