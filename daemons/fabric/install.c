/* Which module keeps each kind of row. */
#include "events.h"
#include "provision/provision.h"
#include "qos/service.h"
#include "transaction.h"

#define MEMBER(row, name) ((row) ? &(row)->name : NULL)

void row_install(struct fabric *fabric, const struct row *before, const struct row *after)
{
	switch (after ? after->type : before->type) {
	case ROW_PORT:
		port_install(fabric, MEMBER(before, port), MEMBER(after, port));
		break;
	case ROW_RANGE:
		range_install(fabric, MEMBER(before, range), MEMBER(after, range));
		break;
	case ROW_BRANCH:
		branch_install(fabric, MEMBER(before, branch), MEMBER(after, branch));
		break;
	case ROW_EVENT:
		event_install(fabric, MEMBER(before, event), MEMBER(after, event));
		break;
	case ROW_ROOM:
	case ROW_CLASS:
		service_install(fabric, before, after);
		break;
	case ROW_DESCRIPTOR:
	case ROW_LINK:
	case ROW_CROSS_CONNECT:
	case ROW_SETTING:
		provision_install(fabric, before, after);
		break;
	case ROW_NONE:
	case ROW_SESSION:
		break;
	}
}
