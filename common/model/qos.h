/* Quality of service, in the terms of RFC 2297's abstract switch model (section 9.1). */
#pragma once

#include "base/text.h"
#include "model/bounds.h"
#include "model/traffic.h"

#define CLASS_NONE UINT32_MAX

enum {
	QOS_SCALING_FACTOR = 1000000000, /* increments and limits are nanoseconds */

	ROOM_FIRST_ESTABLISHED = 0x100, /* lower identifiers are the priorities' own rooms */
	ROOM_NONE = 0xffff,

	/* In cells. */
	ROOM_DEFAULT_SIZE = 8192,
	ROOM_DEFAULT_THRESHOLD = 8192,
	PORT_BUFFER = 65536,
	SHAPER_BUFFER = 4096,

	MAX_CLASSES = 4096, /* in one partition */
	MAX_ROOMS = 1024,   /* established on one port in one partition */
};

/* An increment of 0 lets every cell conform. */
struct gcra_spec {
	uint64_t increment, limit;
};

struct policer_spec {
	struct gcra_spec first, second;
	bool all_cells; /* otherwise CLP Selective */
	bool tag;	/* otherwise discard */
};

enum regulator_function { REGULATOR_NONE = 1, REGULATOR_POLICING, REGULATOR_SHAPING };

struct regulator_spec {
	uint8_t function; /* an enum regulator_function, if the request is valid */
	struct gcra_spec rate;
	bool tag, discard, differentiated; /* the excess action */
};

struct room_state {
	uint32_t port;
	uint8_t partition;
	uint16_t id; /* the Scheduler Identifier */
	uint8_t priority;
	uint16_t weight;
	bool packet_discard, frame_scheduling, vc_merging, weighted;
	uint32_t size, threshold; /* 0 in a request asks for the default */
};

struct class_state {
	uint32_t id;
	uint8_t partition;
	uint32_t port; /* the one that the request named */
	struct policer_spec policer;
	struct regulator_spec regulator;
	uint16_t weight;
	uint16_t room, excess_room; /* ROOM_NONE where the connections name their own */
	uint32_t out_port;
};

/* A branch's QoS as a QoS Connection Management message gives it. */
struct flow_spec {
	uint32_t class_id; /* or CLASS_NONE */
	uint16_t room, excess_room;
	uint16_t weight;
	bool selective_discard;
	struct policer_spec policer;
	struct regulator_spec regulator;
};

enum service_kind {
	SERVICE_ROOM,	    /* `id` is a priority or a Scheduler Identifier */
	SERVICE_PROFILE,    /* `id` is a profile of the configuration */
	SERVICE_DESCRIPTOR, /* `id` is an ATM-MIB traffic descriptor */
	SERVICE_FLOW,	    /* `flow` says it all */
	SERVICE_DEFAULT,    /* in a request: the output port's lowest priority */
};

/* How a branch asks for its QoS. */
struct service {
	enum service_kind kind;
	uint32_t id;
	bool mark_congestion;
	struct flow_spec flow;
};

/* The ATM Forum's conformance definitions. */
enum conformance {
	CONFORMANCE_CBR1,
	CONFORMANCE_VBR1,
	CONFORMANCE_VBR2,
	CONFORMANCE_VBR3,
	CONFORMANCE_UBR1,
	CONFORMANCE_UBR2,
};

/* A named traffic contract from the configuration. */
struct profile {
	uint16_t id; /* GSMP's QoS Profile Identifier */
	char name[MAX_NAME + 1];
	enum conformance conformance;
	uint32_t pcr, scr; /* cells/s; a UBR profile with no PCR is not policed */
	uint32_t mbs;	   /* cells */
	uint32_t cdvt;	   /* microseconds */
	bool shape;	   /* also space the cells out at the output */
};

struct room_info {
	struct room_state state;
	uint32_t users; /* branches and classes that point here */
	uint32_t depth, peak_depth;
	uint64_t cells, discards, frame_discards, congestion_marks;
};

struct class_info {
	struct class_state state;
	uint32_t members;
	uint32_t depth; /* of its shaper */
	struct traffic traffic;
};

extern const struct names service_kind_names, conformance_names, regulator_names;
