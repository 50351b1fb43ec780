#include "ports.h"

#include "stored.h"

const struct index by_if_index[] = { { 0, "ifIndex", &smi_if_index }, { 0 } };

static struct key port_key(const void *row)
{
	return (struct key){ { port_of(row)->state.port } };
}

static uint32_t transmit_rate(const struct port_info *port)
{
	return port->state.rate ? port->state.rate : port->line_rate;
}

/* A change that was acknowledged must show, although the fabric is now busy or gone. */
static void take_stored_states(struct result *result)
{
	for (size_t i = 0; i < result->n_records; i++) {
		struct port_info *port = &result->records[i].port;
		struct port_state state;

		if (stored_port(port->state.port, &state) && state.port == port->state.port) {
			port->state = state;
			port->transmit_rate = transmit_rate(port);
		}
	}
}

static struct listing ports = { COMMAND_LIST_PORTS, port_key, .amend = take_stored_states };

/* The listing is in order, and this runs for each row of a million, so it halves. */
const void *ports_seek_live(struct key *key)
{
	const struct result *result = live_require(&ports);
	size_t low = 0, high = result ? result->n_records : 0;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (result->records[middle].port.state.port < key->at[0])
			low = middle + 1;
		else
			high = middle;
	}
	if (!result || low == result->n_records)
		return NULL;
	*key = port_key(&result->records[low]);
	return &result->records[low];
}

static const void *seek_stored(struct key *key)
{
	static struct record record;
	struct port_info *port = &record.port;

	for (; stored_port(key->at[0], &port->state); key->at[0] = port->state.port + 1) {
		const struct port_config *config = config_port(live_config(), port->state.port);

		if (!config)
			continue;
		port->uni = config->uni;
		port->priorities = config->priorities;
		port->line_rate = config->rate;
		port->transmit_rate = transmit_rate(port);
		*key = port_key(&record);
		return &record;
	}
	return NULL;
}

const void *ports_seek(struct key *key)
{
	return live_result(&ports) ? ports_seek_live(key) : seek_stored(key);
}

const struct port_info *ports_find(uint32_t number)
{
	const void *row = seek_exactly(ports_seek, (struct key){ { number } });

	return row ? port_of(row) : NULL;
}

size_t ports_list(struct port_state *states)
{
	struct key key = { 0 };
	size_t count = 0;

	for (const void *row; count < MAX_PORTS && (row = ports_seek(&key)); key.at[0]++)
		states[count++] = port_of(row)->state;
	return count;
}

bool ports_are_stale(void)
{
	return live_present() && !live_is_current(&ports);
}

enum if_status port_admin_status(const struct port_state *state)
{
	if (status_is_loopback(state->status))
		return IF_TESTING;
	return state->status == PORT_AVAILABLE ? IF_UP : IF_DOWN;
}

enum if_status port_oper_status(const struct port_state *state)
{
	if (!live_present() || port_condition(state) == LINE_DOWN)
		return IF_DOWN;
	return port_condition(state) == LINE_UP ? IF_UP : IF_TESTING;
}

wall_time port_changed_at(const struct port_state *state)
{
	bool down_anyway = port_condition(state) == LINE_DOWN;

	return down_anyway ? state->changed_at : MAX(state->changed_at, live_presence_changed_at());
}

struct command port_status_command(uint32_t port, enum port_status status)
{
	if (status_is_loopback(status))
		return (struct command){ COMMAND_LOOP_BACK, port, .loopback.status = status };
	return (struct command){ .type = status == PORT_AVAILABLE ? COMMAND_BRING_UP
								  : COMMAND_TAKE_DOWN,
				 .port = port };
}
