#include "trap.h"

#include "varbind.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "base/log.h"

#define TRAP_INTERVAL (10 * MILLISECOND)

enum { QUEUE_SIZE = 512 }; /* for every port to go down and up */

static const struct object_id snmp_trap_oid = OID(1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0);

static struct {
	char *context;
	netsnmp_variable_list *queue[QUEUE_SIZE];
	size_t first, count;
	mono_time next_at;
	struct trap_counts counts;
} traps;

void trap_open(const char *context)
{
	traps.context = context ? xstrdup(context) : NULL;
}

static netsnmp_variable_list *dequeue(void)
{
	netsnmp_variable_list *list = traps.queue[traps.first];

	traps.first = (traps.first + 1) % QUEUE_SIZE;
	traps.count--;
	return list;
}

void trap_close(void)
{
	while (traps.count)
		snmp_free_varbind(dequeue());
	free(traps.context);
}

static netsnmp_variable_list *append(netsnmp_variable_list **list, const struct object_id *id)
{
	netsnmp_variable_list *variable =
		snmp_varlist_add_variable(list, NULL, 0, ASN_NULL, NULL, 0);

	if (!variable)
		log_fatal("out of memory");
	varbind_set_name(variable, id);
	return variable;
}

static void append_object(netsnmp_variable_list **list, const struct trap_source *source,
			  const char *name)
{
	const struct column *column = table_column_named(source->table, name);
	struct object_id id;
	struct value value;

	if (!column || !column_read(column, source->row, &value))
		return;
	id = table_instance(source->table, column, &source->key);
	varbind_set_value(append(list, &id), &value);
}

void trap_queue(const struct notification *notification, const struct trap_source *sources,
		size_t count)
{
	netsnmp_variable_list *list = NULL;
	oid arcs[MAX_ARCS];

	if (traps.count == QUEUE_SIZE) {
		traps.counts.suppressed++;
		return;
	}
	varbind_arcs(&notification->id, arcs);
	snmp_set_var_typed_value(append(&list, &snmp_trap_oid), ASN_OBJECT_ID, arcs,
				 notification->id.length * sizeof(oid));
	for (const char *const *name = notification->objects; *name; name++)
		for (size_t i = 0; i < count; i++)
			append_object(&list, &sources[i], *name);
	traps.queue[(traps.first + traps.count++) % QUEUE_SIZE] = list;
}

mono_time trap_send(mono_time now)
{
	if (traps.count && now >= traps.next_at) {
		netsnmp_variable_list *list = dequeue();

		send_v3trap(list, traps.context);
		snmp_free_varbind(list);
		traps.counts.sent++;
		traps.next_at = now + TRAP_INTERVAL;
	}
	return traps.count ? traps.next_at : NEVER;
}

const struct trap_counts *trap_counts(void)
{
	return &traps.counts;
}
