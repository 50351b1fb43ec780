/* What the fabric answers to a command. */
#pragma once

#include "model/command.h"

struct label_range_info {
	struct label_range range;
	uint16_t remaining_vpis, remaining_vcis;
};

/* One stage of a cell's way through the switch, in words. */
struct trace_step {
	char stage[16];
	char text[200];
	bool drops; /* the cell, or this copy of it, ends here */
};

struct owned_range {
	uint8_t partition;
	struct partition_range range;
};

enum record_type {
	RECORD_SWITCH,
	RECORD_PORT,
	RECORD_LABEL_RANGE,
	RECORD_PARTITION_RANGE,
	RECORD_CONNECTION,
	RECORD_BRANCH,
	RECORD_ROOM,
	RECORD_CLASS,
	RECORD_PARTITION,
	RECORD_SESSION,
	RECORD_STEP,
};

struct record {
	enum record_type type;
	union {
		struct switch_info whole;
		struct port_info port;
		struct label_range_info label_range;
		struct owned_range owned;
		struct connection_info connection;
		struct branch_info branch;
		struct room_info room;
		struct class_info class;
		struct partition_info partition;
		struct session_info session;
		struct trace_step step;
	};
};

struct result {
	enum reason reason;
	uint32_t
		count; /* for a command on a connection, its branches afterwards, even if refused */
	bool more;     /* a listing stopped at its limit */
	const char *detail; /* more about a refusal, for a person; may be empty, never NULL */
	struct record *records;
	size_t n_records;
};

/* The result's first record if it is of that type, or NULL. */
static inline const struct record *result_record(const struct result *result, enum record_type type)
{
	return result->n_records && result->records[0].type == type ? result->records : NULL;
}
