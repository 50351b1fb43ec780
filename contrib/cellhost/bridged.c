#include "bridged.h"

#include <net/ethernet.h>
#include <string.h>

enum { LLC_AND_OUI_SIZE = 6, PID_WITH_FCS = 1, PID_WITHOUT_FCS = 7 };

const uint8_t bridged_header[BRIDGED_HEADER_SIZE] = {
	0xaa, 0xaa, 0x03, 0x00, 0x80, 0xc2, 0x00, PID_WITHOUT_FCS, 0x00, 0x00,
};

struct cursor bridged_unwrap(const uint8_t *data, size_t size)
{
	struct cursor in = cursor_over(data, size);
	const uint8_t *llc = cursor_take(&in, LLC_AND_OUI_SIZE);
	uint16_t pid = cursor_u16(&in);
	size_t fcs = pid == PID_WITH_FCS ? ETHER_CRC_LEN : 0;

	cursor_u16(&in); /* the pad */
	if (in.failed || memcmp(llc, bridged_header, LLC_AND_OUI_SIZE) != 0 ||
	    (pid != PID_WITH_FCS && pid != PID_WITHOUT_FCS) || in.left < ETHER_HDR_LEN + fcs)
		return (struct cursor){ .failed = true };
	return cursor_sub(&in, in.left - fcs);
}
