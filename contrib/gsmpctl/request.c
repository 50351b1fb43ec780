#include "request.h"

#include <string.h>

#define DIALECT_OPTIONS                                                                    \
	(OPTION(PROFILE) | OPTION(SCHEDULER) | OPTION(BIDIRECTIONAL) | OPTION(MULTICAST) | \
	 OPTION(MARK_CONGESTION) | OPTION(DIRECTION))

static void describe(struct request_note *note, const struct arguments *arguments)
{
	static const char ellipsis[] = "...";
	size_t used = strlen(note->verb->name);

	memcpy(note->text, note->verb->name, used + 1);
	for (size_t i = 0; i < arguments->left; i++) {
		size_t length = strlen(arguments->operands[i]);
		bool fits = used + length + sizeof(ellipsis) + 2 <= sizeof(note->text);

		note->text[used++] = ' ';
		text_copy(note->text + used, sizeof(note->text) - used,
			  fits ? arguments->operands[i] : ellipsis);
		if (!fits)
			break;
		used += length;
	}
}

bool request_build(struct request *request, const struct verb *verb, struct arguments *arguments,
		   option_set also)
{
	struct gsmp_message *message = &request->message;

	memset(request, 0, sizeof(*request));
	request->note.verb = verb;
	request->note.options = arguments->given;
	describe(&request->note, arguments);

	message->type = verb->type;
	message->result =
		option_given(arguments, OPTION_NO_ACK) ? GSMP_NO_SUCCESS_ACK : GSMP_ACK_ALL;
	message->session_number = option_number(arguments, OPTION_SESSION, 0);
	if (verb->function)
		message->management.function = (uint16_t)verb->function;
	if (verb->build)
		verb->build(arguments, message);
	request->names_path = arguments->names_path;
	verb_finish(verb, arguments, also);
	return !arguments->failed;
}

/* Version 1.1 has a message for one branch where the others have a list. */
static bool fit_deletions(struct gsmp_message *message, const struct gsmp_dialect *dialect,
			  struct error *error)
{
	struct gsmp_element first = message->deletions.elements[0];

	if (gsmp_supports(dialect, GSMP_DELETE_BRANCHES))
		return true;
	if (message->deletions.count > 1)
		return error_set(error, "GSMP %s deletes one branch at a time", dialect->name);
	message->type = GSMP_DELETE_BRANCH;
	message->connection = (struct gsmp_connection){ .in = first.in, .out = first.out };
	return true;
}

static bool is_supported(const struct gsmp_message *message, const struct gsmp_dialect *dialect)
{
	return gsmp_supports(dialect, message->type) &&
	       (message->type != GSMP_PORT_MANAGEMENT ||
		message->management.function <= dialect->last_function);
}

/* A codec leaves out what its dialect lacks, so decoding shows which options had no effect. */
static option_set options_lost(const struct gsmp_connection *wanted,
			       const struct gsmp_dialect *dialect, const struct buf *encoded)
{
	struct gsmp_message decoded;
	const struct gsmp_connection *sent = &decoded.connection;

	gsmp_decode(dialect, GSMP_CONTROLLER, (struct bytes){ encoded->data, encoded->size },
		    &decoded);
	return (sent->selector != wanted->selector ? OPTION(PROFILE) | OPTION(SCHEDULER) : 0) |
	       (sent->bidirectional != wanted->bidirectional ? OPTION(BIDIRECTIONAL) : 0) |
	       (sent->multicast != wanted->multicast ? OPTION(MULTICAST) : 0) |
	       (sent->mark_congestion != wanted->mark_congestion ? OPTION(MARK_CONGESTION) : 0) |
	       (sent->direction != wanted->direction ? OPTION(DIRECTION) : 0);
}

static bool check_encoding(const struct request *request, const struct gsmp_dialect *dialect,
			   struct error *error)
{
	const struct gsmp_message *message = &request->message;
	option_set doubtful = request->note.options & DIALECT_OPTIONS, lost = 0;
	struct buf encoded = { 0 };
	bool fits = gsmp_encode(dialect, message, &encoded);

	if (fits && doubtful && message->type != GSMP_QOS_CLASS)
		lost = doubtful & options_lost(&message->connection, dialect, &encoded);
	else if (dialect == &gsmp_v1)
		lost = doubtful; /* its Priority is too narrow for an identifier */
	buf_free(&encoded);
	if (lost)
		return error_set(error, "GSMP %s has no %s", dialect->name, option_name(lost));
	if (fits)
		return true;
	if (message->type == GSMP_DELETE_BRANCHES || message->type == GSMP_CONNECTION_ACTIVITY)
		return error_set(error, "these labels do not fit in one message");
	return error_set(error, "a burst or a tolerance is too long for GSMP's 32-bit limits: "
				"together they may last 4.29 s");
}

bool request_fit(struct request *request, const struct gsmp_dialect *dialect, struct error *error)
{
	struct gsmp_message *message = &request->message;

	if (request->names_path && !gsmp_supports(dialect, GSMP_ADD_PATH_BRANCH))
		return error_set(error, "GSMP %s has no paths", dialect->name);
	if (message->type == GSMP_DELETE_BRANCHES && !fit_deletions(message, dialect, error))
		return false;
	if (!is_supported(message, dialect))
		return error_set(error, "GSMP %s has no %s", dialect->name,
				 request->note.verb->name);
	return check_encoding(request, dialect, error);
}
