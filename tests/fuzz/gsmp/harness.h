/*
 * The GSMP daemon with one listener, on a simulated clock and with a made-up fabric behind it.
 *
 * An input is a byte of options, then pieces that each have a byte of time to pass, a length and
 * the bytes to receive. Whatever the daemon sends must be well-formed.
 */
#pragma once

#include "config/config.h"

void run_input(enum encapsulation encapsulation, enum dialect_family dialect, const uint8_t *data,
	       size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
