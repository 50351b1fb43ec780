/* GSMP sessions, in GSMP-MIB with its notifications and in CELLGATE-MIB. */
#include <string.h>

#include "base/buf.h"
#include "gsmp/adjacency.h"
#include "mib/mib.h"

#define SESSION(member) FIELD(struct record, session.member)
#define COUNTER(member) &zero_based, SESSION(counters.member)
#define EVENT(member) FIELD(struct port_event, member)

enum { ATM_LABEL_TYPE = 0x100, ATM_LABEL_LENGTH = 4 };

static const struct syntax signed_integer = { FORM_SIGNED, "INTEGER", 0, 0 };
static const struct syntax zero_based = { FORM_ZERO_BASED, "Gauge32", 0, 0 };

static const struct session_info *session_of(const void *row)
{
	return &((const struct record *)row)->session;
}

static struct key id_key(const void *row)
{
	uint64_t id = session_of(row)->id;

	return (struct key){ { (uint32_t)(id >> 32), (uint32_t)id } };
}

struct listing session_listing = { .type = COMMAND_LIST_SESSIONS, .key_of = id_key };

const struct result *gsmp_open_sessions(void)
{
	return live_present() ? live_require(&session_listing) : NULL;
}

static const void *seek_by_id(struct key *key)
{
	return live_present() ? live_seek(&session_listing, key) : NULL;
}

struct key gsmp_session_key(const void *record)
{
	const struct session_info *session = session_of(record);
	struct key key;

	gsmp_name_into_key(key.at, gsmp_entity_id(session->listener, session->partition));
	gsmp_name_into_key(key.at + smi_mac.max, session->controller);
	return key;
}

/* Of two controllers with one name, the newer shows. */
static const void *seek_by_name(struct key *key)
{
	const struct result *open = gsmp_open_sessions();
	const struct record *newest = NULL;

	if (open)
		newest = seek_among(key, open->records, open->n_records, sizeof(*newest),
				    gsmp_session_key);
	for (size_t i = 0; newest && i < open->n_records; i++) {
		struct key own = gsmp_session_key(&open->records[i]);

		if (!key_compare(&own, key) &&
		    open->records[i].session.opened_at > newest->session.opened_at)
			newest = &open->records[i];
	}
	return newest;
}

/* The CPlane dialect calls itself version 2. */
static bool version(const void *row, struct value *value)
{
	return value_number(value, strcmp(session_of(row)->version, "1.1") ? 2 : 1);
}

/* Until the controller's next message is due, so it is negative while that is late. */
static bool timer(const void *row, struct value *value)
{
	const struct session_info *session = session_of(row);
	int64_t silence = (mono_now() - session->heard_at) / GSMP_TIMER_UNIT;

	return value_number(value, (uint64_t)(session->timer - silence));
}

static bool adjacencies(const void *row, struct value *value)
{
	const struct result *open = session_listing.reply.results;

	value->number = 0;
	for (size_t i = 0; open && i < open->n_records; i++)
		value->number += open->records[i].session.partition == session_of(row)->partition;
	return true;
}

static const struct index by_names[] = {
	{ 1, "gsmpSessionThisSideId", &smi_mac },
	{ 2, "gsmpSessionFarSideId", &smi_mac },
	{ 0 },
};

static const struct column standard[] = {
	{ 3, "gsmpSessionVersion", &smi_gauge, .read = version },
	{ 4, "gsmpSessionTimer", &signed_integer, .read = timer },
	{ 5, "gsmpSessionPartitionId", &gsmp_partition_id, SESSION(partition) },
	{ 6, "gsmpSessionAdjacencyCount", &smi_gauge, .read = adjacencies },
	{ 7, "gsmpSessionFarSideName", &smi_mac, SESSION(controller) },
	{ 8, "gsmpSessionFarSidePort", &smi_gauge, SESSION(controller_port) },
	{ 9, "gsmpSessionFarSideInstance", &smi_gauge, SESSION(controller_instance) },
	{ 10, "gsmpSessionLastFailureCode", &smi_gauge, SESSION(counters.last_failure) },
	{ 11, "gsmpSessionDiscontinuityTime", &smi_time_stamp, SESSION(opened_at) },
	{ 12, "gsmpSessionStartUptime", &smi_time_stamp, SESSION(opened_at) },
	{ 13, "gsmpSessionStatSentMessages", COUNTER(sent) },
	{ 14, "gsmpSessionStatFailureInds", COUNTER(failures_sent) },
	{ 15, "gsmpSessionStatReceivedMessages", COUNTER(received) },
	{ 16, "gsmpSessionStatReceivedFailures", COUNTER(failures_received) },
	{ 17, "gsmpSessionStatPortUpEvents", COUNTER(events_sent[EVENT_PORT_UP]) },
	{ 18, "gsmpSessionStatPortDownEvents", COUNTER(events_sent[EVENT_PORT_DOWN]) },
	{ 19, "gsmpSessionStatInvLabelEvents", COUNTER(events_sent[EVENT_INVALID_LABEL]) },
	{ 20, "gsmpSessionStatNewPortEvents", COUNTER(events_sent[EVENT_NEW_PORT]) },
	{ 21, "gsmpSessionStatDeadPortEvents", COUNTER(events_sent[EVENT_DEAD_PORT]) },
	{ 22, "gsmpSessionStatAdjUpdateEvents", &zero_based, .constant = 0 }, /* version 3's */
	{ 0 },
};

const struct table gsmp_session_table = {
	"gsmpSession", OID(GSMP_OBJECTS, 5, 1), by_names, standard, .seek = seek_by_name,
};

/* As the TLV of RFC 3292 section 3.1.3.1. */
static bool event_label(const void *row, struct value *value)
{
	const struct port_event *event = row;
	uint8_t label[8];

	store_number(label, ATM_LABEL_TYPE, 2);
	store_number(label + 2, ATM_LABEL_LENGTH, 2);
	store_number(label + 4, event->vpi, 2);
	store_number(label + 6, event->vci, 2);
	return value_bytes(value, label, sizeof(label));
}

static const struct column event_objects[] = {
	{ 1, "gsmpEventPort", &smi_gauge, EVENT(port) },
	{ 2, "gsmpEventPortSessionNumber", &smi_gauge, EVENT(session_number) },
	{ 3, "gsmpEventSequenceNumber", &smi_gauge, EVENT(sequence) },
	{ 4, "gsmpEventLabel", &smi_octets, .read = event_label },
	{ 0 },
};

const struct table gsmp_event_objects = { "gsmpEvent", OID(MIB_2, 98, 2),
					  .columns = event_objects };

#define NUMBER(arc) OID(MIB_2, 98, 0, arc)
#define PORT_EVENT(counter)                                                                       \
	{                                                                                         \
		counter, "gsmpEventPort", "gsmpEventPortSessionNumber", "gsmpEventSequenceNumber" \
	}

const struct notification gsmp_notifications[] = {
	{ "gsmpSessionDown",
	  NUMBER(1),
	  { "gsmpSessionStartUptime", "gsmpSessionStatSentMessages", "gsmpSessionStatFailureInds",
	    "gsmpSessionStatReceivedMessages", "gsmpSessionStatReceivedFailures",
	    "gsmpSessionStatPortUpEvents", "gsmpSessionStatPortDownEvents",
	    "gsmpSessionStatInvLabelEvents", "gsmpSessionStatNewPortEvents",
	    "gsmpSessionStatDeadPortEvents", "gsmpSessionStatAdjUpdateEvents" } },
	{ "gsmpSessionUp", NUMBER(2), { "gsmpSessionFarSideInstance" } },
	{ "gsmpSentFailureInd",
	  NUMBER(3),
	  { "gsmpSessionLastFailureCode", "gsmpSessionStatFailureInds" } },
	{ "gsmpReceivedFailureInd",
	  NUMBER(4),
	  { "gsmpSessionLastFailureCode", "gsmpSessionStatReceivedFailures" } },
	{ "gsmpPortUpEvent", NUMBER(5), PORT_EVENT("gsmpSessionStatPortUpEvents") },
	{ "gsmpPortDownEvent", NUMBER(6), PORT_EVENT("gsmpSessionStatPortDownEvents") },
	{ "gsmpInvalidLabelEvent",
	  NUMBER(7),
	  { "gsmpSessionStatInvLabelEvents", "gsmpEventPort", "gsmpEventLabel",
	    "gsmpEventSequenceNumber" } },
	{ "gsmpNewPortEvent", NUMBER(8), PORT_EVENT("gsmpSessionStatNewPortEvents") },
	{ "gsmpDeadPortEvent", NUMBER(9), PORT_EVENT("gsmpSessionStatDeadPortEvents") },
	{ 0 },
};

static const struct index by_id[] = {
	{ 1, "cellgateSessionIdHigh", &smi_gauge },
	{ 2, "cellgateSessionIdLow", &smi_gauge },
	{ 0 },
};

static const struct column own[] = {
	{ 3, "cellgateSessionListener", &smi_text, SESSION(listener) },
	{ 4, "cellgateSessionPartition", &cellgate_partition, SESSION(partition) },
	{ 5, "cellgateSessionController", &smi_mac, SESSION(controller) },
	{ 6, "cellgateSessionPeer", &smi_text, SESSION(peer) },
	{ 7, "cellgateSessionDialect", &smi_text, SESSION(version) },
	{ 8, "cellgateSessionOpened", &smi_time_stamp, SESSION(opened_at) },
	{ 9, "cellgateSessionSentMessages", &smi_counter64, SESSION(counters.sent) },
	{ 10, "cellgateSessionReceivedMessages", &smi_counter64, SESSION(counters.received) },
	{ 11, "cellgateSessionSentFailures", &smi_counter64, SESSION(counters.failures_sent) },
	{ 0 },
};

const struct table cellgate_session_table = {
	"cellgateSession", OID(CELLGATE, 1, 11, 1), by_id, own, .seek = seek_by_id,
};
