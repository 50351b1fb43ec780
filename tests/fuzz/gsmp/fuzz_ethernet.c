/* The frames on an Ethernet listener's interface. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	run_input(ENCAPSULATION_ETHERNET, DIALECT_IPSILON, data, size);
	return 0;
}
