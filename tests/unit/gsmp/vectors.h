/* Messages beside their bytes, which were written from the diagrams. */
#pragma once

#include "gsmp/dialect.h"

struct vector {
	const char *hex;
	struct gsmp_message message;
};

#define REQUEST(kind) .type = (kind), .result = GSMP_ACK_ALL, .transaction = 0x010203
#define SUCCESS(kind) .type = (kind), .result = GSMP_SUCCESS, .transaction = 0x010203
#define SESSION .session_number = 0xa1a2a3a4

/* Fields of different values, so that no two can change places unseen. */
#define IN .in = { 0x11, 0x123, 0x4567 }
#define OUT .out = { 0x22, 0x89a, 0xbcde }
#define OLD .old_out = { 0x33, 0xf01, 0x2345 }
#define IN_HEX " 00000011 01234567 "
#define OUT_HEX " 00000022 089abcde "
#define OLD_HEX " 00000033 0f012345 "

#define COUNTERS .counters = { 0x0102030405060708, 2, 3, 4, 5, 6, 7, 8, 9, 10 }
#define COUNTERS_HEX                                                                             \
	" 0102030405060708 0000000000000002 0000000000000003 0000000000000004 0000000000000005 " \
	" 0000000000000006 0000000000000007 0000000000000008 0000000000000009 000000000000000a "

/* Each message encodes to its bytes, which decode to a message that encodes to them again. */
void check_vectors(const struct gsmp_dialect *dialect, const struct vector *vectors, size_t count);

/* No request is accepted with any of its bytes missing. */
void check_truncations(const struct gsmp_dialect *dialect, const struct vector *vectors,
		       size_t count);

/* The dialect has the types of these vectors, and no others. */
void check_coverage(const struct gsmp_dialect *dialect, const struct vector *vectors, size_t count);

/* A message from the switch, which must be valid. It lasts until the next call. */
const struct gsmp_message *decoded(const struct gsmp_dialect *dialect, const char *text);
