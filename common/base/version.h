/* The release that this tree builds. */
#pragma once

#define CELLGATE_VERSION "0.1.0"

/* Major and minor version, a byte each, as GSMP's Firmware Version Number reports them. */
enum { CELLGATE_FIRMWARE = 0x0001 };
