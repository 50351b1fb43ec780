/* Ethernet frames in AAL5, by RFC 2684's LLC encapsulation for bridged protocols (section 5.2). */
#pragma once

#include "base/cursor.h"

enum { BRIDGED_HEADER_SIZE = 10 };

/* What goes before a frame that has no FCS. */
extern const uint8_t bridged_header[BRIDGED_HEADER_SIZE];

/* The Ethernet frame within an AAL5 frame, without its FCS. It has failed if there is none. */
struct cursor bridged_unwrap(const uint8_t *data, size_t size);
