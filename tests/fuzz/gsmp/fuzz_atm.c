/* The AAL5 frames on a control channel. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	run_input(ENCAPSULATION_ATM, DIALECT_IPSILON, data, size);
	return 0;
}
