#include "timers.h"

#include "commands/ports.h"
#include "events.h"
#include "peers.h"
#include "poller.h"

enum { SILENT_PERIODS = 3 };

#define REVIEW_PERIOD SECOND

static mono_time run_loopback(struct transaction *transaction, const struct port *port)
{
	if (transaction->now < port->loopback_ends)
		return port->loopback_ends;
	share_bring_up(transaction, "end-loopback", port->shares[0]);
	return NEVER;
}

/* Sends an idle cell if one is due. */
static void send_keepalive(struct port *port, mono_time now)
{
	const struct port_state *state = &port->shares[0]->state;
	mono_time period = port->plan.config.keepalive;
	uint8_t cell[CELL_SIZE];

	/* One that is due more than a period from now was set before a reload shortened that. */
	if (now < port->next_keepalive && port->next_keepalive <= now + period)
		return;
	port->next_keepalive = now + period;
	if (state->status == PORT_UNAVAILABLE || (state->line != LINE_UP && !state->silent))
		return;
	cell_make_idle(cell);
	link_write(port->link, cell, 1);
}

static mono_time run_keepalive(struct transaction *transaction, struct port *port)
{
	const struct port_state *state = &port->shares[0]->state;
	mono_time now = transaction->now, period = port->plan.config.keepalive, gives_up;

	/* A keepalive that has just begun gives the far end its full time to speak. */
	if (!port->next_keepalive && !state->silent)
		port->last_heard = now;
	gives_up = port->last_heard + SILENT_PERIODS * period;
	if (state->silent && (!period || port->last_heard)) {
		port_change_line(transaction, port, LINE_UP, false);
	} else if (period && state->line == LINE_UP && now >= gives_up) {
		port_change_line(transaction, port, LINE_DOWN, true);
		port->last_heard = 0;
	}
	if (!period) {
		port->next_keepalive = 0;
		return NEVER;
	}
	send_keepalive(port, now);
	return MIN(port->next_keepalive, state->line == LINE_UP ? gives_up : NEVER);
}

static void run_by(struct fabric *fabric, mono_time deadline)
{
	fabric->next_port_timer = MIN(fabric->next_port_timer, deadline);
}

void timers_keep_alive(struct fabric *fabric, mono_time now)
{
	if (now < fabric->next_port_timer)
		return;
	PORTS_FOR_EACH (port, fabric)
		if (port->next_keepalive && port->plan.config.keepalive)
			send_keepalive(port, now);
}

void timers_run(struct fabric *fabric, mono_time now)
{
	struct transaction transaction;

	if (now < fabric->next_port_timer)
		return;
	transaction_begin(&transaction, fabric, NULL);
	poller_wait(fabric, 0); /* after a stall, what is waiting shows that the far end spoke */
	fabric->next_port_timer = now + REVIEW_PERIOD;
	peers_review(&transaction);
	PORTS_FOR_EACH (port, fabric) {
		port->shares[0]->input.in_discards += link_overflows(port->link);
		run_by(fabric, run_keepalive(&transaction, port));
		run_by(fabric, run_loopback(&transaction, port));
		SHARES_FOR_EACH (share, port)
			run_by(fabric, event_record_strays(&transaction, share, false));
	}
	transaction_end(&transaction);
}
