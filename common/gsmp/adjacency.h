/*
 * The adjacency protocol (RFC 2297 section 10), for either role. It does no I/O and is handed the
 * time. Programs drive it through link.h.
 */
#pragma once

#include "gsmp/dialect.h"

#define GSMP_TIMER_UNIT (100 * MILLISECOND)

enum { GSMP_HELLO_SIZE = 32, GSMP_DEFAULT_TIMER = 10 };

enum gsmp_hello_code { GSMP_SYN = 1, GSMP_SYNACK, GSMP_ACK, GSMP_RSTACK };

/* CPlane's PType and PFlag. */
enum { GSMP_ANY_PARTITION, GSMP_NAMED_PARTITION };
enum { GSMP_CLEAR_CONNECTIONS = 1, GSMP_KEEP_CONNECTIONS };

/* One end of a link. */
struct gsmp_identity {
	uint64_t name;
	uint32_t port, instance;
};

struct gsmp_partition_request {
	uint8_t type, flag, id;
};

/* An adjacency protocol message. A code of 0 is no message. */
struct gsmp_hello {
	const struct gsmp_dialect *dialect;
	uint8_t timer;
	bool master;
	uint8_t code; /* an enum gsmp_hello_code */
	struct gsmp_identity sender, receiver;
	struct gsmp_partition_request partition;
};

enum gsmp_state { GSMP_STOPPED, GSMP_SYNSENT, GSMP_SYNRCVD, GSMP_ESTAB };

/* Fill in the first group and zero the rest. */
struct gsmp_adjacency {
	enum gsmp_role role;
	const struct gsmp_dialect *highest;
	struct gsmp_identity self; /* start from a random instance: each reset takes the next */
	uint8_t timer;		   /* in units of 100 ms */
	struct gsmp_partition_request wanted; /* a switch gives its `id` to whoever names none */
	const bool *served; /* for a switch: whether a controller may name each partition */

	enum gsmp_state state;
	const struct gsmp_dialect *dialect;	 /* as agreed so far */
	struct gsmp_identity peer;		 /* the peer verifier */
	uint8_t peer_timer;			 /* 0 if it has announced none */
	struct gsmp_partition_request partition; /* as agreed so far */
	const char *why_reset; /* in words; each reset also changes `self.instance` */
	bool refused;	       /* the peer has answered a SYN with RSTACK: no such partition */

	mono_time timer_expires, heard_at;
	mono_time next_extra; /* when a message may next be sent besides the timer's own */
};

void gsmp_hello_encode(const struct gsmp_hello *hello, uint8_t out[GSMP_HELLO_SIZE]);

/* False for a malformed message, or a version that is neither `highest` nor an older one. */
bool gsmp_hello_decode(const struct gsmp_dialect *highest, struct bytes bytes,
		       struct gsmp_hello *hello);

/* Each of these returns the message to send, if any. */

/* "Reset the link", which is also how an adjacency starts. */
struct gsmp_hello gsmp_adjacency_reset(struct gsmp_adjacency *adjacency, const char *why,
				       mono_time now);

/* Falls silent until the next reset. A synchronised peer is told, by RSTACK. */
struct gsmp_hello gsmp_adjacency_stop(struct gsmp_adjacency *adjacency, const char *why);

struct gsmp_hello gsmp_adjacency_receive(struct gsmp_adjacency *adjacency,
					 const struct gsmp_hello *hello, mono_time now);

/* Another kind of message has arrived. The caller must discard it unless the state is ESTAB. */
struct gsmp_hello gsmp_adjacency_traffic(struct gsmp_adjacency *adjacency, mono_time now);

/* Runs the timer, and resets the link after three of the peer's periods in silence. */
struct gsmp_hello gsmp_adjacency_tick(struct gsmp_adjacency *adjacency, mono_time now);

/* When gsmp_adjacency_tick() next has work. */
mono_time gsmp_adjacency_deadline(const struct gsmp_adjacency *adjacency);
