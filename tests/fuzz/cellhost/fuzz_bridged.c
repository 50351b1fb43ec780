/* An Ethernet frame that is found in an AAL5 frame lies within it. */
#include <assert.h>

#include "bridged.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cursor frame = bridged_unwrap(data, size);

	assert(frame.failed || (frame.at == data + BRIDGED_HEADER_SIZE &&
				frame.left <= size - BRIDGED_HEADER_SIZE));
	return 0;
}
