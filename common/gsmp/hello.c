/* The layout of the adjacency protocol's message (RFC 2297 section 10.1, RFC 1987 section 8.1). */
#include <string.h>

#include "gsmp/adjacency.h"
#include "gsmp/fields.h"

static void instances(struct fields *fields, struct gsmp_hello *hello)
{
	if (!hello->dialect->partitions) {
		field_u32(fields, &hello->sender.instance, 32);
		field_u32(fields, &hello->receiver.instance, 32);
		return;
	}
	field_u8(fields, &hello->partition.type, 4);
	field_u8(fields, &hello->partition.flag, 4);
	field_u32(fields, &hello->sender.instance, 24);
	field_u8(fields, &hello->partition.id, 8);
	field_u32(fields, &hello->receiver.instance, 24);
}

static void after_version(struct fields *fields, struct gsmp_hello *hello)
{
	field_fixed(fields, GSMP_ADJACENCY, 8);
	if (hello->dialect->timed_adjacency) {
		field_u8(fields, &hello->timer, 8);
		field_flag(fields, &hello->master);
		field_u8(fields, &hello->code, 7);
	} else {
		field_unused(fields, 8);
		field_u8(fields, &hello->code, 8);
	}
	field_u64(fields, &hello->sender.name, 48);
	field_u64(fields, &hello->receiver.name, 48);
	field_u32(fields, &hello->sender.port, 32);
	field_u32(fields, &hello->receiver.port, 32);
	instances(fields, hello);
}

void gsmp_hello_encode(const struct gsmp_hello *hello, uint8_t out[GSMP_HELLO_SIZE])
{
	struct fields fields = { .out = out, .size = GSMP_HELLO_SIZE };

	memset(out, 0, GSMP_HELLO_SIZE);
	field_number(&fields, hello->dialect->version, 8);
	after_version(&fields, (struct gsmp_hello *)hello);
}

bool gsmp_hello_decode(const struct gsmp_dialect *highest, struct bytes bytes,
		       struct gsmp_hello *hello)
{
	struct fields fields = { .in = bytes.data, .size = bytes.size };
	uint64_t version = field_number(&fields, 0, 8);

	*hello = (struct gsmp_hello){ .dialect = highest };
	while (hello->dialect && hello->dialect->version != version)
		hello->dialect = hello->dialect->older;
	if (!hello->dialect)
		return false;
	after_version(&fields, hello);
	return !fields.failed && hello->code >= GSMP_SYN && hello->code <= GSMP_RSTACK;
}
