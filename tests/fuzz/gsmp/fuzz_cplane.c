/* A controller's TCP stream, in the CPlane dialect. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	run_input(ENCAPSULATION_TCP, DIALECT_CPLANE, data, size);
	return 0;
}
