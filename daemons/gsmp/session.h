/* What lasts as long as an adjacency: its requests, and the record that the fabric keeps of it. */
#pragma once

#include "pipeline.h"

struct controller;

/* Zero is no session. */
struct session {
	struct session_info info; /* as it is now */
	uint32_t stream;	  /* on the bus; no other session has it */
	uint32_t boot;		  /* of its fabric */
	struct requester requester;
	struct pipeline pipeline;

	uint64_t reported;    /* how many messages it had seen at its last report */
	mono_time report_at;  /* the earliest for the next */
	size_t events_queued; /* since its output was last flowing */
};

static inline bool session_is_open(const struct session *session)
{
	return session->info.id != 0;
}

/* The link must have just synchronised. */
void session_open(struct controller *controller);

/* Does nothing if there is none. Requests that are still in the pipeline are not answered. */
void session_close(struct controller *controller, const char *why);

/* Passes requests to the fabric, and reports the counters. Returns when it next has work. */
mono_time session_run(struct controller *controller, mono_time now);

/* Handles a reply on the session's stream. */
void session_answer(struct controller *controller, const struct reply *reply);
