/*
 * What the subagent reads from the database. Each seek returns the first row at or after its
 * arguments, and never goes from channels to paths. No transaction outlives a call.
 */
#pragma once

#include "config/config.h"
#include "model/result.h"

struct stored_branch {
	struct label in, out;
	enum origin origin;
	uint8_t partition;
	uint32_t cross_connect;
	enum service_kind service_kind;
	uint32_t service_id;
	wall_time created_at;
};

/* A branch and its exact reverse. The time of one that is missing is 0. */
struct stored_pair {
	uint32_t index;
	struct label low, high;
	wall_time upward_since, downward_since;
};

/* One end of a manager's cross-connect. */
struct stored_end {
	struct label label;
	uint32_t index;
	wall_time changed_at;
};

struct stored_audit {
	uint64_t id;
	char time[32], actor[48], action[32], result[96], detail[256];
	struct label in, out;
	uint32_t port;
	uint8_t partition;
	uint32_t count;
};

/* The database need not exist yet, and reads as empty until it does. */
void stored_open(const struct config *config);
void stored_close(void);

/* Starts a request. If anything was committed since the last, forgets what it read and says so. */
bool stored_refresh(void);

/* Whether a read has failed since then, so that "no such row" cannot be trusted. */
bool stored_failed(void);

bool stored_branch_by_input(struct label in, struct label out, struct stored_branch *branch);
bool stored_branch_by_output(struct label out, struct stored_branch *branch);
bool stored_pair(uint32_t index, struct label low, struct label high, struct stored_pair *pair);

/* Whether exactly this input has several branches. */
bool stored_is_tree(struct label in);

bool stored_descriptor(uint32_t index, struct descriptor_state *descriptor);
bool stored_link(struct label label, struct link_state *link);
bool stored_unconnected_link(struct label label, struct link_state *link);
bool stored_cross_connect(uint32_t index, struct label low, struct label high,
			  struct cross_connect_state *cross_connect);
bool stored_cross_connect_end(struct label from, struct stored_end *end);

bool stored_port(uint32_t port, struct port_state *state);

/*
 * Whether a numbered partition has taken its share of exactly this port down. Raises *changed_at to
 * that share's last change.
 */
bool stored_share_is_down(uint32_t port, uint8_t partition, wall_time *changed_at);

uint32_t stored_setting(const char *name, uint32_t otherwise);

bool stored_event(uint64_t id, struct port_event *event);
bool stored_audit(uint64_t id, struct stored_audit *audit);
uint64_t stored_last_event(void);
uint64_t stored_last_audit(void);

/* The same as stored_event(), among those of one type that a partition's controllers were sent. */
bool stored_reported_event(uint64_t id, enum port_event_type type, uint8_t partition,
			   struct port_event *event);
