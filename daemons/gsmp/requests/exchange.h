/*
 * One request and its response, in any dialect. A request is first turned into commands for the
 * fabric. When their results come, it is decoded again and turned into its response.
 */
#pragma once

#include "gsmp/link.h"
#include "model/result.h"

/* The most commands that one request needs. */
enum { EXCHANGE_MAX_COMMANDS = 2 * GSMP_MAX_ACTIVITY };

/* What a controller's requests are handled under. */
struct terms {
	struct gsmp_link *link; /* has the dialect and the partition, and takes the responses */
	struct session_counters *counters;
	const struct config *config;
	bool read_only;
	bool short_of_memory; /* a long response cannot be held back just now */
};

/* A response that takes several questions or several messages. Zero is none. */
struct listing {
	bool unfinished;     /* the fabric is to be asked `next` */
	struct command next; /* afterwards, what was last asked */
	unsigned int pages;  /* of results, so far */

	struct owned_range *ranges; /* kept from one question for the next */
	size_t n_ranges;

	struct gsmp_message draft; /* the part that is being filled */
	size_t draft_size;
	uint32_t parts;		   /* finished so far */
	struct gsmp_message first; /* held back, where it must count the others */
	struct buf held;	   /* the others */
};

struct exchange {
	const struct terms *terms;
	const struct gsmp_dialect *dialect;
	struct bytes request;
	struct gsmp_message message; /* the request, which becomes the response */

	/* While asking. */
	struct command *commands;
	size_t n_commands;
	bool blocks; /* later requests wait: it needs the listing, or may make many changes */

	/* While answering. */
	const struct result *results;
	size_t n_results;
	enum reason reason; /* why the request fails, going by its first command */
	struct listing *listing;
};

struct handler {
	/* Adds commands. With a refusal, they are questions whose own failure takes precedence. */
	enum reason (*ask)(struct exchange *exchange);

	/* Responds. It is not called for a request that was refused without any command. */
	void (*answer)(struct exchange *exchange);
};

/* What is remembered of a request between its two halves. */
struct ticket {
	uint8_t n_commands; /* 0 if the message is not to be answered */
	uint8_t refusal;    /* an enum reason; the last command reports it */
	bool blocks;
};

/* `commands` needs room for EXCHANGE_MAX_COMMANDS. */
struct ticket exchange_ask(const struct terms *terms, struct bytes request,
			   struct command *commands);

/* Call it again, with the one result, for as long as the listing is unfinished. */
void exchange_answer(const struct terms *terms, struct bytes request, struct ticket ticket,
		     const struct result *results, struct listing *listing);

void listing_clear(struct listing *listing);

/* For handlers: asking. */

/* A command about the message's port, or the same with its Port Session Number to be checked. */
struct command *ask(struct exchange *exchange, enum command_type type);
struct command *ask_in_session(struct exchange *exchange, enum command_type type);

/* For handlers: answering, in respond.c. */

/* The record of the first command, if it succeeded. If not, responds with failure. */
const struct record *expect_record(struct exchange *exchange, enum record_type type);

/* Success or failure, as `reason` has it, in a copy of the request with the message's changes. */
void respond_with_copy(struct exchange *exchange);
void respond_with_failure(struct exchange *exchange, uint8_t code);

/* Failure for `reason`, with nothing of the request changed but its header. */
void respond_with_refusal(struct exchange *exchange);

/* Success, in the message's own success layout. */
void respond_with_message(struct exchange *exchange);

/* Starts the listing's draft from the request. Each part but the last leaves it to be refilled. */
struct gsmp_message *start_parts(struct exchange *exchange);
void respond_with_part(struct exchange *exchange, bool last);

/* The bytes that the draft takes, or SIZE_MAX if it cannot be sent. */
size_t measure_draft(const struct exchange *exchange);

static inline uint8_t exchange_partition(const struct exchange *exchange)
{
	return exchange->terms->link->adjacency.partition.id;
}

static inline uint32_t session_number_of(const struct exchange *exchange,
					 const struct port_state *port)
{
	return exchange->dialect->steady_sessions ? port->steady_session_number
						  : port->session_number;
}

/* connections.c */
extern const struct handler add_branch_handler, qos_branch_handler, move_branch_handler,
	delete_branch_handler, delete_branches_handler, delete_tree_handler, verify_tree_handler,
	delete_all_handler;

/* management.c */
extern const struct handler port_management_handler, label_range_handler;

/* statistics.c */
extern const struct handler activity_handler, port_statistics_handler,
	connection_statistics_handler, class_statistics_handler;

/* report.c */
extern const struct handler report_handler;

/* configuration.c */
extern const struct handler switch_configuration_handler, ports_handler;

/* qos.c */
extern const struct handler qos_configuration_handler, scheduler_handler, qos_class_handler,
	qos_release_handler;
