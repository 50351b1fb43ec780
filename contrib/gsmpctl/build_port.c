/* Requests about ports (RFC 2297 sections 5 and 7). */
#include "build.h"

#include <string.h>
#include <strings.h>

#include "atm/cell.h"

static const char *const loopbacks[] = {
	[GSMP_INTERNAL_LOOPBACK] = "internal",
	[GSMP_EXTERNAL_LOOPBACK] = "external",
	[GSMP_BOTHWAY_LOOPBACK] = "bothway",
};

static const struct names loopback_names = { loopbacks, ARRAY_SIZE(loopbacks) };

/* Takes the next operand if it is this word. */
static bool operand_is(struct arguments *arguments, const char *word)
{
	bool found = arguments->left && strcasecmp(*arguments->operands, word) == 0;

	if (found)
		operand_text(arguments, word);
	return found;
}

static unsigned int operand_keyword(struct arguments *arguments, const char *what,
				    const struct names *names)
{
	return arguments_keyword(arguments, operand_text(arguments, what), what, names);
}

void build_port(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
}

void build_loopback(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_management *management = &message->management;

	message->port = operand_port(arguments);
	management->function =
		(uint16_t)operand_keyword(arguments, "the kind of loopback", &loopback_names);
	management->duration = (uint8_t)operand_number(arguments, "the duration", 0, UINT8_MAX);
}

void build_reset_flags(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
	if (!arguments->left)
		message->management.event_flags = ALL_EVENT_FLAGS;
	if (operand_is(arguments, "none"))
		return;
	while (arguments->left)
		message->management.event_flags |=
			event_flag(operand_keyword(arguments, "an event", &port_event_names));
}

void build_set_rate(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
	message->management.rate = operand_is(arguments, "max")
					   ? RATE_UNLIMITED
					   : operand_number(arguments, "the rate", 0, UINT32_MAX);
}

void build_get_range(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_label_range *body = &message->label_range;

	message->port = operand_port(arguments);
	body->query = true;
	body->vpis = !arguments->left;
	if (!body->vpis)
		body->range.max_vpi =
			(uint16_t)operand_number(arguments, "the VPI", 0, VPI_MAX_NNI);
}

void build_set_range(struct arguments *arguments, struct gsmp_message *message)
{
	struct gsmp_label_range *body = &message->label_range;
	const char *text;

	message->port = operand_port(arguments);
	text = operand_text(arguments, "the range");
	body->vpis = !strchr(text, '/');
	if (!arguments->failed &&
	    !label_range_parse(text, &body->range, body->vpis, arguments->error))
		arguments->failed = true;
	if (body->vpis)
		body->range.max_vci = 0;
}
