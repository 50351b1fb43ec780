/* What the command line asks for, and the three things that cellhost does. */
#pragma once

#include "cable.h"

enum reach { REACH_PORT, REACH_PATH, REACH_CHANNEL };

struct request {
	struct cable cable;
	struct label label;
	enum reach reach; /* how much of the label was given */
	const char *device, *text;
	uint64_t count, rate, size, timeout;
	bool clp, frames, lenient, json, quiet;
};

/* Each runs to its end, and returns false if it failed. */
bool run_send(struct request *request, struct error *error);
bool run_receive(struct request *request, struct error *error);
bool run_tap(struct request *request, struct error *error);

static inline bool request_covers(const struct request *request, uint32_t header)
{
	return (request->reach < REACH_PATH || header_vpi(header) == request->label.vpi) &&
	       (request->reach < REACH_CHANNEL || header_vci(header) == request->label.vci);
}

static inline uint32_t request_header(const struct request *request)
{
	return header_make(request->label.vpi, request->label.vci) |
	       (request->clp ? HEADER_CLP : 0);
}

static inline const char *plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}
