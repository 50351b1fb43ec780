/* ATM control channels (RFC 2297 section 2.1): AAL5 frames to and from the GSMP daemon. */
#pragma once

#include "port.h"
#include "transaction.h"

command_handler send_frame;

/* Takes one cell, and publishes the frame that it completes if its length and CRC are right. */
void control_receive(struct fabric *fabric, struct control_channel *channel, uint32_t header,
		     const uint8_t *payload);
