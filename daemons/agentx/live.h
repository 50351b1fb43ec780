/* What the subagent asks of the running fabric, and hears from it. */
#pragma once

#include "bus/client.h"
#include "config/config.h"
#include "table.h"

/*
 * The fabric's last answer to one question. It is asked again once the answer is a moment old, but
 * a fabric that is slow or gone is not waited for: the last answer stands.
 */
struct listing {
	enum command_type type;
	struct key (*key_of)(const void *record);
	/* For one that comes a page at a time: makes the command begin at a key. */
	void (*start_at)(struct command *command, const struct key *key);
	/* For one that is not paged: brings an answer from before the last commit up to date. */
	void (*amend)(struct result *result);

	struct reply reply;
	struct key from;
	mono_time answered_at;
	uint64_t epoch, amended_epoch;
	struct listing *next;
};

/* Takes the configuration. Waits a moment for a fabric that is running already. */
bool live_open(struct config *config, struct error *error);
void live_close(void);

/* As of the fabric's last reload. */
const struct config *live_config(void);

wall_time live_started_at(void);

/* Call live_next_notice() until it is false when either of these is readable. */
void live_descriptors(int fds[2]);
bool live_next_notice(struct notice *notice);

/* Whether the fabric had been heard lately, when the notices last ran out. */
bool live_present(void);

/* When it last fell silent or came back; 0 if it has done neither. */
wall_time live_presence_changed_at(void);

/* Call it each second. False if the fabric is there but the way to it is not open yet. */
bool live_report(bool serving);

/* Starts a request, which sees all that was committed before it. */
void live_refresh(void);

/* All of a listing that is not paged. NULL if the fabric has never answered. */
const struct result *live_result(struct listing *listing);

/* The same for a manager's read, which fails if that is only because the fabric is slow. */
const struct result *live_require(struct listing *listing);

/* Whether its answer was asked for after the last commit that live_refresh() saw. */
bool live_is_current(const struct listing *listing);

/* Returns a `struct record`. */
const void *live_seek(struct listing *listing, struct key *key);

/* Whether a read since live_refresh() found nothing only because the fabric was slow. */
bool live_failed(void);

/* Sends commands that apply whole or not at all. Gives up sooner than the master does. */
enum bus_outcome live_change(struct command *commands, size_t count, bool rehearse,
			     struct reply *reply);
