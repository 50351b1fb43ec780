/* Reads any OID as each MIB table's index, in a table that has every possible row. */
#include <stdlib.h>

#include "base/cursor.h"
#include "mib/mib.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const void *seek_any(struct key *key)
{
	return key;
}

static void probe(const struct table *real, struct cursor arcs)
{
	static const struct column columns[] = { { 1, "only", &smi_gauge, .constant = 1 }, { 0 } };
	const struct table table = { real->name, real->entry, real->index, columns,
				     .seek = seek_any };
	struct object_id from = table.entry, next;
	struct value value;

	from.arcs[from.length++] = 1;
	while (arcs.left && from.length < MAX_ARCS) {
		uint8_t small = cursor_u8(&arcs);

		from.arcs[from.length++] = small % 2 ? cursor_u32(&arcs) : small;
	}
	next = from;
	if (table_next(&table, &table.entry, &next, false, &value) &&
	    (object_id_compare(&next, &from) <= 0 || table_get(&table, &next, &value) != FOUND))
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if_index_set_base(1000000);
	for (const struct table *const *table = mib_tables; *table; table++)
		probe(*table, cursor_over(data, size));
	return 0;
}
