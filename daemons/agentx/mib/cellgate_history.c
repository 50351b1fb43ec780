/* CELLGATE-MIB's windows on the newest port events and audit rows. */
#include "mib/mib.h"
#include "stored.h"

#define EVENT(member) FIELD(struct port_event, member)
#define AUDIT(member) FIELD(struct stored_audit, member)

#define WALK_PAUSE (100 * MILLISECOND)

enum { RECENT_ROWS = 200 };

/* It stands still while it is being walked, or a busy switch would keep a walk from ending. */
struct window {
	uint64_t (*newest)(void);
	uint64_t last;
	uint32_t resume; /* the index that a walk asks for next, or 0 */
	mono_time resume_by;
};

static const struct syntax event_type = {
	FORM_INTEGER,
	"INTEGER { portUp(1), portDown(2), invalidLabel(3), newPort(4), deadPort(5) }", 1, 5
};

/* An index is the low half of an id, so the window never reaches back past a wrap. */
static uint64_t window_id(struct window *window, uint32_t index)
{
	uint64_t high;

	if (!index || index != window->resume || mono_now() > window->resume_by)
		window->last = window->newest();
	window->resume = 0;
	high = window->last >> 32 << 32;
	return MAX(high | MAX(index, 1), window->last - MIN(window->last, RECENT_ROWS - 1));
}

static bool window_holds(struct window *window, uint64_t id, struct key *key)
{
	if (id > window->last)
		return false;
	key->at[0] = (uint32_t)id;
	window->resume = key->at[0] + 1;
	window->resume_by = mono_now() + WALK_PAUSE;
	return true;
}

static const void *seek_event(struct key *key)
{
	static struct window window = { .newest = stored_last_event };
	static struct port_event event;

	return stored_event(window_id(&window, key->at[0]), &event) &&
			       window_holds(&window, event.id, key)
		       ? &event
		       : NULL;
}

static bool event_time(const void *row, struct value *value)
{
	return value_text(value, "%s", wall_format(((const struct port_event *)row)->time).text);
}

static bool label_text(struct label label, struct value *value)
{
	return value_text(value, "%s", label.port ? label_format(label).text : "");
}

static bool stray_label(const void *row, struct value *value)
{
	const struct port_event *event = row;
	uint32_t port = event->type == EVENT_INVALID_LABEL ? event->port : 0;

	return label_text((struct label){ port, event->vpi, event->vci, false }, value);
}

static const struct index by_event[] = { { 1, "cellgateEventIndex", &smi_gauge }, { 0 } };

static const struct column event_columns[] = {
	{ 2, "cellgateEventTime", &smi_text, .read = event_time },
	{ 3, "cellgateEventType", &event_type, EVENT(type), .constant = 1 },
	{ 4, "cellgateEventIfIndex", &smi_if_index, EVENT(port) },
	{ 5, "cellgateEventPartition", &cellgate_partition, EVENT(partition) },
	{ 6, "cellgateEventSequence", &smi_gauge, EVENT(sequence) },
	{ 7, "cellgateEventLabel", &smi_text, .read = stray_label },
	{ 8, "cellgateEventCount", &smi_gauge, EVENT(count) },
	{ 0 },
};

const struct table cellgate_event_table = {
	"cellgateEvent", OID(CELLGATE, 1, 12, 1), by_event, event_columns, .seek = seek_event,
};

static const void *seek_audit(struct key *key)
{
	static struct window window = { .newest = stored_last_audit };
	static struct stored_audit audit;

	return stored_audit(window_id(&window, key->at[0]), &audit) &&
			       window_holds(&window, audit.id, key)
		       ? &audit
		       : NULL;
}

static bool input(const void *row, struct value *value)
{
	return label_text(((const struct stored_audit *)row)->in, value);
}

static bool output(const void *row, struct value *value)
{
	return label_text(((const struct stored_audit *)row)->out, value);
}

static const struct index by_audit[] = { { 1, "cellgateAuditIndex", &smi_gauge }, { 0 } };

static const struct column audit_columns[] = {
	{ 2, "cellgateAuditTime", &smi_text, AUDIT(time) },
	{ 3, "cellgateAuditActor", &smi_text, AUDIT(actor) },
	{ 4, "cellgateAuditAction", &smi_text, AUDIT(action) },
	{ 5, "cellgateAuditResult", &smi_text, AUDIT(result) },
	{ 6, "cellgateAuditPort", &smi_gauge, AUDIT(port) },
	{ 7, "cellgateAuditInput", &smi_text, .read = input },
	{ 8, "cellgateAuditOutput", &smi_text, .read = output },
	{ 9, "cellgateAuditPartition", &cellgate_partition, AUDIT(partition) },
	{ 10, "cellgateAuditDetail", &smi_text, AUDIT(detail) },
	{ 11, "cellgateAuditCount", &smi_gauge, AUDIT(count) },
	{ 0 },
};

const struct table cellgate_audit_table = {
	"cellgateAudit", OID(CELLGATE, 1, 13, 1), by_audit, audit_columns, .seek = seek_audit,
};
