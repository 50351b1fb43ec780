/*
 * GSMP messages, in no dialect's layout. A dialect sends the fields that it has, and the others
 * read as zero. Section numbers are RFC 2297's.
 */
#pragma once

#include "model/command.h"

enum {
	GSMP_ETHERTYPE = 0x880c,
	GSMP_MAX_MESSAGE = 1500, /* of any dialect on any link */
	GSMP_MIN_MESSAGE = 8,	 /* the shortest header */
	GSMP_PORT_TYPE_ATM = 37, /* IANA's ifType */

	/* No message has room for more than these. */
	GSMP_MAX_ELEMENTS = GSMP_MAX_MESSAGE / 20,
	GSMP_MAX_ACTIVITY = GSMP_MAX_MESSAGE / 16,
	GSMP_MAX_REPORTED = GSMP_MAX_MESSAGE / 8,
	GSMP_MAX_PORTS = GSMP_MAX_MESSAGE / 24,
	GSMP_MAX_RANGES = GSMP_MAX_MESSAGE / 6,
};

/* What Cellgate's Switch Configuration says. */
enum { GSMP_SWITCH_TYPE = 1, GSMP_WINDOW = 1024 };

/*
 * The low byte is the Message Type. Each names the member of `struct gsmp_message` that holds its
 * body and, after an arrow, the one for a success response that is of another form.
 */
enum gsmp_type {
	GSMP_ADJACENCY = 10,		 /* see adjacency.h */
	GSMP_ADD_BRANCH = 16,		 /* connection */
	GSMP_DELETE_BRANCHES = 17,	 /* deletions */
	GSMP_DELETE_TREE = 18,		 /* connection */
	GSMP_VERIFY_TREE = 19,		 /* connection; version 1.1 only */
	GSMP_DELETE_ALL = 20,		 /* connection */
	GSMP_MOVE_BRANCH = 22,		 /* connection */
	GSMP_ADD_PATH_BRANCH = 26,	 /* connection */
	GSMP_MOVE_PATH_BRANCH = 27,	 /* connection */
	GSMP_PORT_MANAGEMENT = 32,	 /* management */
	GSMP_LABEL_RANGE = 33,		 /* label_range */
	GSMP_CONNECTION_ACTIVITY = 48,	 /* activity */
	GSMP_PORT_STATISTICS = 49,	 /* statistics */
	GSMP_CONNECTION_STATISTICS = 50, /* statistics */
	GSMP_CLASS_STATISTICS = 51,	 /* statistics */
	GSMP_REPORT_STATE = 52,		 /* report */
	GSMP_SWITCH_CONFIGURATION = 64,	 /* -> whole */
	GSMP_PORT_CONFIGURATION = 65,	 /* -> ports */
	GSMP_ALL_PORTS = 66,		 /* -> ports */
	GSMP_PORT_UP = 80,		 /* event: the five are in the order of port_event_type */
	GSMP_PORT_DOWN = 81,
	GSMP_INVALID_LABEL = 82,
	GSMP_NEW_PORT = 83,
	GSMP_DEAD_PORT = 84,
	GSMP_QOS_CONFIGURATION = 96, /* -> qos */
	GSMP_SCHEDULER = 97,	     /* room */
	GSMP_QOS_CLASS = 98,	     /* class */
	GSMP_QOS_RELEASE = 99,	     /* release */
	GSMP_QOS_BRANCH = 100,	     /* connection */
	GSMP_QOS_PATH_BRANCH = 101,  /* connection */

	GSMP_DELETE_BRANCH = 0x100 | 17, /* connection; what type 17 is in version 1.1 */
};

enum gsmp_result { GSMP_NO_SUCCESS_ACK = 1, GSMP_ACK_ALL, GSMP_SUCCESS, GSMP_FAILURE, GSMP_MORE };

/* The failure codes that a program acts on. */
enum {
	GSMP_CODE_INVALID_REQUEST = 2,
	GSMP_CODE_WRONG_SESSION = 4,
	GSMP_CODE_NO_PORT = 5,
	GSMP_CODE_SPECIFIC = 16, /* its meaning depends on the message type */
	GSMP_CODE_VPI_RANGE = 29,
	GSMP_CODE_VCI_RANGE = 30,
};

/* What a Class of Service holds. The numbers are the CPlane dialect's QMS field. */
enum gsmp_selector {
	GSMP_SELECT_PRIORITY,
	GSMP_SELECT_PROFILE,
	GSMP_SELECT_UNDEFINED,
	GSMP_SELECT_SCHEDULER,
};

/* The session number is that of `in.port`. The type alone says whether the labels are paths. */
struct gsmp_connection {
	struct label in, out;
	struct label old_out; /* to move from */
	bool multicast, bidirectional, mark_congestion;
	uint8_t selector; /* an enum gsmp_selector */
	uint32_t class_of_service;
	uint16_t branches;
	uint8_t direction; /* of CPlane's Delete All: an enum direction, if the request is valid */

	/* QoS Connection Management has these in place of a Class of Service. */
	struct flow_spec flow;
	bool all_branches;
};

struct gsmp_element {
	uint32_t session_number;
	struct label in, out;
	uint8_t error; /* a failure code of four bits */
};

struct gsmp_deletions {
	uint16_t count;
	struct gsmp_element elements[GSMP_MAX_ELEMENTS];
};

enum gsmp_function {
	GSMP_BRING_UP = 1,
	GSMP_TAKE_DOWN,
	GSMP_INTERNAL_LOOPBACK,
	GSMP_EXTERNAL_LOOPBACK,
	GSMP_BOTHWAY_LOOPBACK,
	GSMP_RESET_INPUT_PORT,
	GSMP_RESET_EVENT_FLAGS,
	GSMP_SET_TRANSMIT_RATE,
};

struct gsmp_management {
	uint32_t event_sequence;
	uint8_t event_flags;
	uint8_t duration;
	uint16_t function; /* an enum gsmp_function, if the request is valid */
	uint32_t rate;
};

/* A query about VCIs names its VPI in `max_vpi`. */
struct gsmp_label_range {
	bool query;
	bool vpis;
	struct label_range range;
	uint16_t remaining_vpis, remaining_vcis;
};

struct gsmp_activity_record {
	struct label in;
	bool valid;
	bool uncounted, active;	    /* C and A: the answer of a switch without counters */
	bool has_input, has_output; /* CPlane's I and O */
	uint64_t input_count;	    /* the Traffic Count */
	uint64_t output_count;
};

struct gsmp_activity {
	uint16_t count;
	struct gsmp_activity_record records[GSMP_MAX_ACTIVITY];
};

/* In the order of the message. */
enum gsmp_counter {
	GSMP_INPUT_CELLS,
	GSMP_INPUT_FRAMES,
	GSMP_INPUT_CELL_DISCARDS,
	GSMP_INPUT_FRAME_DISCARDS,
	GSMP_INPUT_HEC_ERRORS,
	GSMP_INPUT_INVALID_LABELS,
	GSMP_OUTPUT_CELLS,
	GSMP_OUTPUT_FRAMES,
	GSMP_OUTPUT_CELL_DISCARDS,
	GSMP_OUTPUT_FRAME_DISCARDS,
	GSMP_COUNTERS,
};

struct gsmp_statistics {
	uint16_t vpi, vci;
	uint32_t class_id;
	uint64_t counters[GSMP_COUNTERS];
};

struct gsmp_branch {
	struct label in, out;
};

/* The bytes that a response spends on each connection, and on each of its branches. */
enum { GSMP_CONNECTION_RECORD_SIZE = 4, GSMP_BRANCH_RECORD_SIZE = 8 };

/* A response's Connection Records are flattened into branches, in the order of the message. */
struct gsmp_report {
	bool all, whole_path; /* A and V */
	uint16_t vpi, vci;    /* as asked for; only CPlane's response repeats them, as its root */

	uint32_t sequence;
	bool merged;	 /* CPlane's T: the branches are all the inputs of one output */
	bool unfinished; /* the last connection goes on in the next message */
	uint16_t count;
	struct gsmp_branch branches[GSMP_MAX_REPORTED];
};

struct gsmp_switch {
	uint16_t firmware, window, type;
	uint64_t name;
};

struct gsmp_port_record {
	uint32_t port, session_number;
	bool vp_switching, multicast_labels, logical_multicast, label_range, qos;
	struct label_range labels;
	uint32_t receive_rate, transmit_rate; /* version 1.1 sends the first for both */
	uint8_t status, type, line, priorities;
	uint16_t slot, physical_port;

	/* CPlane has these in place of `labels`, `vp_switching` and `multicast_labels`. */
	uint32_t event_sequence;
	uint8_t event_flags;
	uint16_t first_range;		   /* an index into the message's `ranges` */
	uint16_t n_vc_ranges, n_vp_ranges; /* which follow each other there */
};

/* A Port Configuration response has one record. */
struct gsmp_ports {
	uint16_t total; /* in the whole response; version 1.1 knows only `count` */
	uint16_t count;
	struct gsmp_port_record records[GSMP_MAX_PORTS];
	struct partition_range ranges[GSMP_MAX_RANGES];
};

struct gsmp_event {
	uint32_t sequence;
	uint16_t vpi, vci;
};

enum gsmp_scheduler_flag {
	GSMP_WEIGHTED_CONNECTIONS = 0x8000,
	GSMP_WEIGHTED_CLASSES = 0x4000,
	GSMP_SHARED_ROOMS = 0x2000,
	GSMP_GLOBAL_MAX_CLASSES = 0x1000,
	GSMP_PACKET_DISCARD = 0x0800,
	GSMP_FRAME_SCHEDULING = 0x0400,
	GSMP_VC_MERGING = 0x0200,
	GSMP_SHARED_BUFFER = 0x0100,
	GSMP_IDENTICAL_PORTS = 0x0080,
};

/* Classes that are both at the input and at the output are centralized. */
enum gsmp_regulator_flag {
	GSMP_CONNECTION_POLICING = 0x8000,
	GSMP_CLASS_POLICING = 0x4000,
	GSMP_CLASSES_AT_INPUT = 0x2000,
	GSMP_CLASSES_AT_OUTPUT = 0x1000,
	GSMP_REGULATOR_POLICES = 0x0800,
	GSMP_REGULATOR_SHAPES = 0x0400,
	GSMP_SHAPES_HIGHEST_ONLY = 0x0200,
	GSMP_UNIFORM_MULTICAST = 0x0100,
};

enum gsmp_excess_flag {
	GSMP_POLICER_DISCARDS = 0x8000,
	GSMP_POLICER_TAGS = 0x4000,
	GSMP_POLICER_DIFFERENTIATES = 0x2000,
	GSMP_SHAPER_TAGS = 0x1000,
	GSMP_SHAPER_DIFFERENTIATES = 0x0800,
};

struct gsmp_qos_configuration {
	uint16_t scheduler_flags, regulator_flags, excess_flags;
	uint8_t hi_sharing, lo_sharing;
	uint16_t max_classes;
	uint32_t default_size, default_threshold;
	uint32_t max_buffer, max_shaper_buffer;
	uint32_t scaling_factor;
};

struct gsmp_release {
	uint16_t room; /* ROOM_NONE to release the class */
	uint32_t class_id;
};

struct gsmp_message {
	uint8_t version; /* as received; the dialect's own is sent */
	enum gsmp_type type;
	uint8_t result; /* an enum gsmp_result; 0 in an event */
	uint8_t code;
	uint32_t transaction; /* 24 bits in the CPlane dialect */

	/* CPlane's header. The first message of a response is part 0, and alone knows `parts`. */
	uint8_t partition;
	uint16_t part, parts; /* a count of 0 is sent as 1 */

	uint32_t port; /* of any message about one port, but those with a `connection` */
	uint32_t session_number;
	union {
		struct gsmp_connection connection;
		struct gsmp_deletions deletions;
		struct gsmp_management management;
		struct gsmp_label_range label_range;
		struct gsmp_activity activity;
		struct gsmp_statistics statistics;
		struct gsmp_report report;
		struct gsmp_switch whole;
		struct gsmp_ports ports;
		struct gsmp_event event;
		struct gsmp_qos_configuration qos;
		struct room_state room;	  /* its port and partition are not used */
		struct class_state class; /* likewise */
		struct gsmp_release release;
	};
};

/* Lower-case words joined by hyphens, such as add-branch, bring-up and input-cells. */
extern const struct names gsmp_type_names, gsmp_result_names, gsmp_function_names,
	gsmp_counter_names;

/* A failure code in words. Those of code 16 depend on the type. */
const char *gsmp_failure_text(enum gsmp_type type, uint8_t code);

static inline bool gsmp_is_event(enum gsmp_type type)
{
	return type >= GSMP_PORT_UP && type <= GSMP_DEAD_PORT;
}

static inline bool gsmp_is_about_paths(enum gsmp_type type)
{
	return type == GSMP_ADD_PATH_BRANCH || type == GSMP_MOVE_PATH_BRANCH ||
	       type == GSMP_QOS_PATH_BRANCH;
}

static inline bool gsmp_is_success(const struct gsmp_message *message)
{
	return message->result == GSMP_SUCCESS || message->result == GSMP_MORE;
}
