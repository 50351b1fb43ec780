/* The SMI's types, and values of them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/clock.h"
#include "base/util.h"

/* What goes on the wire, and for the later ones, what is turned into that on the way. */
enum form {
	FORM_INTEGER, /* it reads as its maximum when it is more, and so does a gauge */
	FORM_SIGNED,  /* an INTEGER, from an int64_t */
	FORM_GAUGE,
	FORM_COUNTER32,	 /* the low half of a count */
	FORM_ZERO_BASED, /* the same, but RFC 2021 sends it as a gauge */
	FORM_COUNTER64,
	FORM_TEXT,
	FORM_OCTETS,
	FORM_IP_ADDRESS,
	FORM_FLAG,	      /* an INTEGER that is 1 for true and 2 for false */
	FORM_IF_INDEX,	      /* an INTEGER, from a port's number */
	FORM_TIME_STAMP,      /* TimeTicks, from a wall_time */
	FORM_PACKED,	      /* an OCTET STRING of `max` bytes, from a number */
	FORM_DESCRIPTOR_TYPE, /* an OID under atmTrafficDescriptorTypes, from its last arc */
};

struct syntax {
	enum form form;
	const char *smi;   /* for the names module */
	uint32_t min, max; /* of a number, or of the length of a string */
};

struct value {
	const struct syntax *syntax;
	uint64_t number;
	size_t size;
	char bytes[256];
};

/* The error-status of RFC 3416. */
enum set_error {
	SET_OK = 0,
	SET_WRONG_TYPE = 7,
	SET_WRONG_LENGTH = 8,
	SET_WRONG_VALUE = 10,
	SET_NO_CREATION = 11,
	SET_INCONSISTENT_VALUE = 12,
	SET_RESOURCE_UNAVAILABLE = 13,
	SET_COMMIT_FAILED = 14,
	SET_UNDO_FAILED = 15,
	SET_NOT_WRITABLE = 17,
	SET_INCONSISTENT_NAME = 18,
};

enum row_status {
	ROW_ACTIVE = 1,
	ROW_NOT_IN_SERVICE,
	ROW_NOT_READY,
	ROW_CREATE_AND_GO,
	ROW_CREATE_AND_WAIT,
	ROW_DESTROY,
};

extern const struct syntax smi_integer, smi_gauge, smi_counter32, smi_counter64, smi_text,
	smi_octets, smi_ip_address, smi_truth, smi_if_index, smi_time_stamp, smi_mac,
	smi_row_status, smi_vpi, smi_vci;

/* Each returns true, for a column's `read` to return. Text is cut to fit, and made ASCII. */
bool value_number(struct value *value, uint64_t number);
bool value_bytes(struct value *value, const void *bytes, size_t size);
bool value_text(struct value *value, const char *format, ...) PRINTF_LIKE(2);

void if_index_set_base(uint32_t base);
uint32_t if_index_of(uint32_t port);

/*
 * The TimeStamp of a moment, for a master whose sysUpTime was zero at `started` and is `uptime`
 * now. Anything older reads 0.
 */
uint32_t time_stamp(wall_time moment, wall_time started, uint64_t uptime);
