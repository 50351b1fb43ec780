#include "known_ports.h"

#include <stdlib.h>

#include "base/alloc.h"

struct known_port {
	bool has_session;
	uint32_t session_number;
	uint32_t scaling_factor; /* 0 until it has been asked for */
};

void known_ports_free(struct known_ports *known)
{
	struct known_port *port;

	for (uint32_t number = 0; (port = trie_next(&known->ports, &number)); number++)
		free(port);
	trie_clear(&known->ports);
}

static struct known_port *port_of(struct known_ports *known, uint32_t number)
{
	struct known_port *port = trie_get(&known->ports, number);

	if (!port) {
		port = xcalloc(1, sizeof(*port));
		trie_set(&known->ports, number, port);
	}
	return port;
}

/* Where the question fails, the request is sent anyway, and the switch's answer says why. */
static bool fill_session(struct known_ports *known, uint32_t number, uint32_t *session_number)
{
	struct known_port *port = port_of(known, number);

	if (!port->has_session) {
		struct gsmp_message message = { .type = GSMP_PORT_CONFIGURATION, .port = number };

		if (!controller_ask(known->controller, &message))
			return false;
		port->has_session = true;
		port->session_number = message.session_number;
	}
	*session_number = port->session_number;
	return true;
}

/* The port whose session number a request carries, or 0. */
static uint32_t subject_of(const struct gsmp_message *message)
{
	switch (message->type) {
	case GSMP_ADD_BRANCH:
	case GSMP_ADD_PATH_BRANCH:
	case GSMP_MOVE_BRANCH:
	case GSMP_MOVE_PATH_BRANCH:
	case GSMP_DELETE_BRANCH:
	case GSMP_DELETE_TREE:
	case GSMP_VERIFY_TREE:
	case GSMP_DELETE_ALL:
	case GSMP_QOS_BRANCH:
	case GSMP_QOS_PATH_BRANCH:
		return message->connection.in.port;
	default:
		return message->port;
	}
}

static bool fill_sessions(struct known_ports *known, struct gsmp_message *message)
{
	if (message->type != GSMP_DELETE_BRANCHES)
		return fill_session(known, subject_of(message), &message->session_number);
	for (size_t i = 0; i < message->deletions.count; i++) {
		struct gsmp_element *element = &message->deletions.elements[i];

		if (!fill_session(known, element->in.port, &element->session_number))
			return false;
	}
	return true;
}

/* Both were checked to fit in 32 bits. An increment must not become 0, which means no limit. */
static void rescale(struct gcra_spec *gcra, uint32_t factor)
{
	if (gcra->increment)
		gcra->increment = MAX(gcra->increment * factor / SECOND, 1);
	gcra->limit = gcra->limit * factor / SECOND;
}

static bool fill_rates(struct known_ports *known, uint32_t number, struct policer_spec *policer,
		       struct regulator_spec *regulator)
{
	struct known_port *port = port_of(known, number);

	if (!port->scaling_factor) {
		struct gsmp_message message = { .type = GSMP_QOS_CONFIGURATION, .port = number };

		if (!controller_ask(known->controller, &message))
			return false;
		port->scaling_factor =
			message.qos.scaling_factor ? message.qos.scaling_factor : SECOND;
	}
	rescale(&policer->first, port->scaling_factor);
	rescale(&policer->second, port->scaling_factor);
	rescale(&regulator->rate, port->scaling_factor);
	return true;
}

static void forget(struct known_ports *known, uint32_t number)
{
	struct known_port *port =
		number <= MAX_PORT_NUMBER ? trie_get(&known->ports, number) : NULL;

	if (port)
		port->has_session = false;
}

bool known_ports_complete(struct known_ports *known, struct request *request)
{
	struct gsmp_message *message = &request->message;
	struct flow_spec *flow = &message->connection.flow;

	if (request->note.verb->options & ~request->note.options & OPTION(SESSION) &&
	    !fill_sessions(known, message))
		return false;
	/* The next request's question will reach the switch after this, and learn the new number.
	 */
	if (message->type == GSMP_PORT_MANAGEMENT)
		forget(known, message->port);
	if (!(request->note.options & (OPTION(PCR) | OPTION(POLICE) | OPTION(SHAPE))))
		return true;
	if (message->type == GSMP_QOS_CLASS)
		return fill_rates(known, message->port, &message->class.policer,
				  &message->class.regulator);
	return fill_rates(known, subject_of(message), &flow->policer, &flow->regulator);
}

void known_ports_notice(struct known_ports *known, const struct gsmp_message *message)
{
	bool refused = message->result == GSMP_FAILURE;

	if (message->type == GSMP_PORT_UP || message->type == GSMP_NEW_PORT ||
	    (refused && message->code == GSMP_CODE_WRONG_SESSION))
		forget(known, subject_of(message));
	if (refused && message->type == GSMP_DELETE_BRANCHES)
		for (size_t i = 0; i < message->deletions.count; i++)
			if (message->deletions.elements[i].error == GSMP_CODE_WRONG_SESSION)
				forget(known, message->deletions.elements[i].in.port);
}
