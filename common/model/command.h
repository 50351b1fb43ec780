/*
 * The one command model. GSMP, SNMP, the command line and the configuration file all become these,
 * and only the fabric judges them.
 *
 * Each type names the member of `struct command` that it uses and, after the arrow, the records in
 * its result. "port" is the `port` field alone. For a controller, a channel label also names the
 * path connection on its VPI, since most GSMP messages do not say which is meant.
 */
#pragma once

#include "model/branch.h"
#include "model/health.h"
#include "model/port.h"
#include "model/provision.h"
#include "model/reason.h"
#include "model/session.h"

enum command_type {
	/* Changes. They are audited, and answered once they are durable. */
	COMMAND_ADD_BRANCH,	      /* branch */
	COMMAND_MOVE_BRANCH,	      /* branch */
	COMMAND_DELETE_BRANCH,	      /* branch */
	COMMAND_DELETE_TREE,	      /* branch */
	COMMAND_DELETE_ALL,	      /* port, direction */
	COMMAND_CLEAR_PARTITION,      /* deletes its dynamic connections on every port */
	COMMAND_BRING_UP,	      /* port -> port */
	COMMAND_TAKE_DOWN,	      /* port -> port */
	COMMAND_LOOP_BACK,	      /* port, loopback -> port */
	COMMAND_RESET_PORT,	      /* port -> port */
	COMMAND_SET_RATE,	      /* port, rate -> port */
	COMMAND_SET_LINE,	      /* port, line -> port */
	COMMAND_SET_ALIAS,	      /* port, alias */
	COMMAND_SET_LINK_TRAPS,	      /* port, enable */
	COMMAND_SET_LABEL_RANGE,      /* port, range -> label range; a suggestion if refused */
	COMMAND_SET_ROOM,	      /* port, room -> room */
	COMMAND_RELEASE_ROOM,	      /* port, id */
	COMMAND_SET_CLASS,	      /* port, class */
	COMMAND_RELEASE_CLASS,	      /* port, id */
	COMMAND_SET_DESCRIPTOR,	      /* descriptor */
	COMMAND_DELETE_DESCRIPTOR,    /* descriptor */
	COMMAND_SET_LINK,	      /* link */
	COMMAND_DELETE_LINK,	      /* link */
	COMMAND_SET_CROSS_CONNECT,    /* cross_connect */
	COMMAND_DELETE_CROSS_CONNECT, /* cross_connect */
	COMMAND_SET_SETTING,	      /* setting */
	COMMAND_RELOAD,		      /* rereads the configuration file */

	/* Reports, and changes to what is not stored. They are answered at once. */
	COMMAND_RESET_EVENT_FLAGS, /* port, event_flags -> port */
	COMMAND_CLAIM_EVENT,	/* port, event_flags: sets one flag; `count` is 1 if it was clear */
	COMMAND_REPORT_DAEMON,	/* daemon, each second -> switch */
	COMMAND_REPORT_SESSION, /* session: when it opens or closes, and as its counters move */
	COMMAND_REPORT_REFUSAL, /* refusal: audits a request that a front end turned away */
	COMMAND_SEND_FRAME,	/* frame, on a listener's ATM control channel */
	COMMAND_CAPTURE,	/* port: publishes its cells for the next CAPTURE_LEASE */

	/* Questions. A listing goes in key order, and its result says if there is `more`. */
	COMMAND_GET_SWITCH,	 /* -> switch */
	COMMAND_GET_PORT,	 /* port -> port */
	COMMAND_GET_LABEL_RANGE, /* port, range -> label range */
	COMMAND_GET_CONNECTION,	 /* branch -> connection */
	COMMAND_GET_CLASS,	 /* port, id -> class, with what arrived on that port */
	COMMAND_TRACE,		 /* branch -> a step for each stage of a cell's way */
	COMMAND_LIST_PORTS,	 /* -> every port */
	COMMAND_LIST_RANGES,	 /* port, or 0 for all -> every partition range */
	COMMAND_LIST_BRANCHES,	 /* scan -> branches by input, then output */
	COMMAND_LIST_INPUTS,	 /* scan -> branches by output, then input */
	COMMAND_LIST_ROOMS,	 /* page -> rooms by port, partition and id */
	COMMAND_LIST_CLASSES,	 /* page -> classes by partition and id */
	COMMAND_LIST_PARTITIONS, /* -> every partition */
	COMMAND_LIST_SESSIONS,	 /* -> every open session */
};

enum { MAX_PAGE = 1024, MAX_CONTROL_FRAME = 1508 };

#define CAPTURE_LEASE (3 * SECOND)

struct branch_command {
	struct label in, out;
	struct label old_out; /* to move from */
	struct service service;
	bool both_ways;	       /* add or delete each branch's exact reverse */
	bool all_branches;     /* give every branch of the connection this service */
	bool nearest_priority; /* take a priority that is too large as the port's lowest */
	bool keep_service;     /* a moved branch keeps its own */
};

enum direction { DIRECTION_ARRIVING, DIRECTION_LEAVING, DIRECTION_BOTH };

struct loopback_command {
	enum port_status status;
	bool timed;
	uint8_t seconds;
};

/* A question about VCIs names its VPI in both min_vpi and max_vpi. */
struct range_command {
	bool vpis; /* otherwise the VCIs on each of the VPIs */
	struct label_range range;
};

enum scope { SCOPE_SWITCH, SCOPE_PORT, SCOPE_VPI, SCOPE_LABEL };

/*
 * Branches from the pair (from, other) onwards, while their leading label shares the scope with
 * `from`. To go on, pass the last pair returned and set `after`.
 */
struct scan {
	enum scope scope;
	struct label from, other;
	bool after;
	uint16_t limit; /* 1 to MAX_PAGE */
};

/* Rooms or classes from this key onwards, or after it. Classes have no port. */
struct page {
	uint32_t port;
	uint8_t partition;
	uint32_t id;
	bool after;
	uint16_t limit; /* 1 to MAX_PAGE */
};

struct refusal {
	char action[32]; /* a verb, as in the audit view */
	enum reason reason;
	struct label in, out;
};

/* Once decoded, it points into the message. */
struct bytes {
	const uint8_t *data;
	size_t size;
};

struct frame {
	struct label channel;
	struct bytes bytes; /* the AAL5 payload, from its LLC header on */
};

struct command {
	enum command_type type;
	uint32_t port;
	bool has_transaction;
	uint32_t transaction; /* GSMP's, for the audit */
	bool check_session;   /* against `port`, or against a branch's input port */
	uint32_t session_number;
	bool need_service; /* refuse a question about a port that is Unavailable */
	union {
		struct branch_command branch;
		enum direction direction;
		struct loopback_command loopback;
		uint32_t rate; /* cells/s; RATE_UNLIMITED asks for the highest */
		enum line_status line;
		char alias[MAX_ALIAS + 1];
		bool enable;
		struct range_command range;
		struct room_state room;	  /* its port and partition are the request's */
		struct class_state class; /* likewise */
		uint32_t id;
		struct descriptor_state descriptor;
		struct link_state link;
		struct cross_connect_state cross_connect;
		struct setting_state setting;
		uint8_t event_flags;
		struct daemon_info daemon;
		struct session_info session;
		struct refusal refusal;
		struct frame frame;
		struct scan scan;
		struct page page;
	};
};

/* Who sends a run of commands, and on what terms. */
struct requester {
	struct actor actor;
	uint8_t partition;    /* only a controller is confined to it; others see every partition */
	bool steady_sessions; /* check against the session numbers that survive a line change */
	bool atomic;	      /* if one command is refused, undo the others */
	bool rehearse;	      /* judge the commands as if atomic, then undo them and audit nothing
				 but a refusal */
};

/* The verbs of the audit view's `action` column. */
extern const struct names command_names;

static inline bool command_is_change(enum command_type type)
{
	return type <= COMMAND_RELOAD;
}
