#include "events.h"

#include "commands/ports.h"

#define STRAY_HOLD_OFF SECOND

static struct row event_row(const struct transaction *transaction, const struct share *share,
			    enum port_event_type type)
{
	struct port_event event = {
		.id = transaction->fabric->last_event + 1,
		.time = transaction->time,
		.type = type,
		.port = share->port->number,
		.partition = share->state.partition,
		.session_number = share->state.session_number,
		.steady_session_number = share->state.steady_session_number,
		.sequence = share->event_sequence + 1,
		.count = 1,
		.reportable = !(share->event_flags & event_flag(type)),
	};

	return (struct row){ ROW_EVENT, .event = event };
}

void event_raise(struct transaction *transaction, struct share *share, enum port_event_type type)
{
	struct row row;

	event_record_strays(transaction, share, true); /* their sequence numbers come first */
	row = event_row(transaction, share, type);
	transaction_apply(transaction, "", NULL, &row);
}

void event_install(struct fabric *fabric, const struct port_event *before,
		   const struct port_event *after)
{
	const struct port_event *event = after ? after : before;
	struct share *share = share_find(fabric, event->port, event->partition);

	fabric->last_event = after ? event->id : event->id - 1;
	if (event->type != EVENT_INVALID_LABEL) /* each stray cell has moved the sequence already */
		share->event_sequence = after ? event->sequence : event->sequence - 1;
}

void event_note_stray(struct fabric *fabric, struct share *share, uint32_t header)
{
	struct strays *strays = &share->strays;

	share->event_sequence++;
	if (strays->count++)
		return;
	strays->vpi = header_vpi(header);
	strays->vci = header_vci(header);
	strays->sequence = share->event_sequence;
	fabric->next_port_timer = MIN(fabric->next_port_timer, strays->quiet_until);
}

mono_time event_record_strays(struct transaction *transaction, struct share *share, bool all)
{
	struct strays *strays = &share->strays;
	struct row row;

	if (!strays->count)
		return NEVER;
	if (!all && transaction->now < strays->quiet_until)
		return strays->quiet_until;
	row = event_row(transaction, share, EVENT_INVALID_LABEL);
	row.event.vpi = strays->vpi;
	row.event.vci = strays->vci;
	row.event.sequence = strays->sequence;
	row.event.count = strays->count;
	transaction_apply(transaction, "", NULL, &row);
	*strays = (struct strays){ .quiet_until = transaction->now + STRAY_HOLD_OFF };
	return NEVER;
}

enum reason reset_event_flags(struct transaction *transaction, const struct command *command)
{
	struct share *share = transaction_share(transaction, command->port);

	/* Strays that came while the flag was set are never reported. The next one is, at once. */
	if (command->event_flags & share->event_flags & event_flag(EVENT_INVALID_LABEL)) {
		event_record_strays(transaction, share, true);
		share->strays.quiet_until = 0;
	}
	share->event_flags &= (uint8_t)~command->event_flags;
	return get_port(transaction, command);
}

enum reason claim_event(struct transaction *transaction, const struct command *command)
{
	struct share *share = transaction_share(transaction, command->port);

	/* A port that has gone has no flags, and its last events may still be on their way. */
	transaction->result.count = !share || !(share->event_flags & command->event_flags);
	if (share)
		share->event_flags |= command->event_flags;
	return REASON_OK;
}
