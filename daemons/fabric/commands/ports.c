#include "commands/ports.h"

#include <inttypes.h>

#include "base/process.h"
#include "commands/disconnect.h"
#include "commands/ranges.h"
#include "events.h"

uint32_t next_session_number(uint32_t old)
{
	uint32_t number;

	do
		number = random_u32();
	while (number == old);
	return number;
}

void share_change(struct transaction *transaction, const char *action, const struct share *share,
		  const struct port_state *state)
{
	struct row before = { ROW_PORT, .port = share->state };
	struct row after = { ROW_PORT, .port = *state };

	if (port_condition(state) != port_condition(&share->state))
		after.port.changed_at = transaction->time;
	transaction_apply(transaction, action, &before, &after);
}

static void answer_port(struct transaction *transaction, const struct share *share)
{
	struct record record = { .type = RECORD_PORT };
	bool whole = !transaction_is_gsmp(transaction) && share->state.partition == 0;

	share_describe(share, whole, &record.port);
	transaction_answer(transaction, &record);
}

enum reason get_port(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);

	if (command->need_service && share_status(share) == PORT_UNAVAILABLE)
		return REASON_PORT_DOWN;
	answer_port(transaction, share);
	return REASON_OK;
}

enum reason list_ports(struct transaction *transaction, UNUSED const struct command *command)
{
	PORTS_FOR_EACH (port, transaction->fabric)
		if (port->shares[transaction->requester->partition])
			answer_port(transaction, port->shares[transaction->requester->partition]);
	return REASON_OK;
}

/* Stores the state under the command's own verb, and answers with the port as it then is. */
static enum reason conclude(struct transaction *transaction, const struct share *share,
			    const struct port_state *state)
{
	share_change(transaction, names_word(&command_names, transaction->command->type), share,
		     state);
	answer_port(transaction, share);
	return REASON_OK;
}

static struct port_state with_status(const struct share *share, enum port_status status)
{
	struct port_state state = share->state;

	state.status = status;
	state.loopback_ends = 0;
	return state;
}

static void renew_session(struct transaction *transaction, const char *action,
			  const struct share *share, struct port_state state)
{
	state.session_number = next_session_number(state.session_number);
	state.steady_session_number = state.session_number;
	share_change(transaction, action, share, &state);
}

/* Every partition sees the physical port return, and is owed a new number (RFC 2297 3.1). */
void share_bring_up(struct transaction *transaction, const char *action, const struct share *share)
{
	bool returns = share->state.partition == 0 && share->state.status != PORT_AVAILABLE;

	disconnect_dynamic(transaction, share, SIDE_IN);
	renew_session(transaction, action, share, with_status(share, PORT_AVAILABLE));
	SHARES_FOR_EACH (tenant, share->port)
		if (returns && tenant != share && tenant->state.status == PORT_AVAILABLE)
			renew_session(transaction, action, tenant, tenant->state);
}

enum reason bring_up(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);

	if (transaction_is_gsmp(transaction) || share->state.status != PORT_AVAILABLE)
		share_bring_up(transaction, "bring-up", share);
	answer_port(transaction, share);
	return REASON_OK;
}

enum reason take_down(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct port_state state = with_status(share, PORT_UNAVAILABLE);

	if (command->need_service && share_status(share) == PORT_UNAVAILABLE)
		return REASON_PORT_DOWN;
	return conclude(transaction, share, &state);
}

enum reason loop_back(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct port_state state = with_status(share, command->loopback.status);

	if (!status_is_loopback(state.status))
		return REASON_INVALID_REQUEST;
	if (state.partition != 0)
		return REASON_OWNER_ONLY;
	if (command->loopback.timed)
		state.loopback_ends = transaction->time + command->loopback.seconds * 1000;
	return conclude(transaction, share, &state);
}

enum reason reset_port(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct port_state state = with_status(share, PORT_UNAVAILABLE);

	state.rate = 0;
	disconnect_dynamic(transaction, share, SIDE_IN);
	if (state.partition == 0)
		ranges_reset(transaction, share->port);
	return conclude(transaction, share, &state);
}

enum reason set_rate(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct port_state state = share->state;
	struct port_info now;
	uint32_t rate;

	if (state.partition != 0)
		return REASON_RATE_FIXED;
	share_describe(share, true, &now);
	rate = command->rate == RATE_UNLIMITED ? now.line_rate : command->rate;
	if (rate < MAX(now.guaranteed_rate, 1) || rate > now.line_rate)
		return transaction_refuse(transaction, REASON_RATE_RANGE,
					  "port %u can send from %" PRIu64 " to %u cells/s",
					  state.port, MAX(now.guaranteed_rate, 1), now.line_rate);
	state.rate = rate == now.line_rate ? 0 : rate;
	return conclude(transaction, share, &state);
}

/* RFC 2297 sections 8.1 and 8.2: Test is left with an event only for Up, and entered with none. */
void port_change_line(struct transaction *transaction, struct port *port, enum line_status line,
		      bool silent)
{
	enum line_status old = port->shares[0]->state.line;
	bool rises = line == LINE_UP && old != LINE_UP;

	if (rises)
		port->last_heard = transaction->now;
	SHARES_FOR_EACH (share, port) {
		struct port_state state = share->state;

		if (state.partition == 0) {
			state.line = line;
			state.silent = silent;
		}
		if (rises)
			state.session_number = next_session_number(state.session_number);
		share_change(transaction, "set-line", share, &state);
		if (rises || (line == LINE_DOWN && old == LINE_UP))
			event_raise(transaction, share, rises ? EVENT_PORT_UP : EVENT_PORT_DOWN);
	}
}

enum reason set_line(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);

	if (share->state.partition != 0)
		return REASON_OWNER_ONLY;
	port_change_line(transaction, share->port, command->line, false);
	answer_port(transaction, share);
	return REASON_OK;
}

enum reason set_alias(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct port_state state = share->state;

	text_copy(state.alias, sizeof(state.alias), command->alias);
	return conclude(transaction, share, &state);
}

enum reason set_link_traps(struct transaction *transaction, const struct command *command)
{
	const struct share *share = transaction_share(transaction, command->port);
	struct port_state state = share->state;

	state.link_traps = command->enable;
	return conclude(transaction, share, &state);
}
