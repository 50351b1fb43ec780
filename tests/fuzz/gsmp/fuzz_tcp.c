/* A controller's TCP stream, in versions 1.1 and 2.0. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	run_input(ENCAPSULATION_TCP, DIALECT_IPSILON, data, size);
	return 0;
}
