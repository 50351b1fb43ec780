#include "requests.h"

#include "live.h"
#include "set.h"
#include "stored.h"

static struct {
	long transaction; /* the same for all the pieces and phases of one SNMP request */
	int mode;
	struct verdict verdict;
} current;

static int get(const struct region *region, netsnmp_variable_list *variable)
{
	struct object_id id = varbind_name(variable);
	struct value value;
	enum lookup lookup = table_get(region->table, &id, &value);

	if (lookup == FOUND) {
		varbind_set_value(variable, &value);
		return SNMP_ERR_NOERROR;
	}
	return lookup == NO_SUCH_OBJECT ? SNMP_NOSUCHOBJECT : SNMP_NOSUCHINSTANCE;
}

/* A variable that is left alone goes on to the next region. */
static int get_next(const struct region *region, netsnmp_request_info *request)
{
	struct object_id id = varbind_name(request->requestvb);
	struct value value;

	if (table_next(region->table, &region->root, &id, request->inclusive, &value)) {
		varbind_set_name(request->requestvb, &id);
		varbind_set_value(request->requestvb, &value);
	}
	return SNMP_ERR_NOERROR;
}

static enum set_error assign(const struct region *region, const netsnmp_request_info *request)
{
	struct object_id id = varbind_name(request->requestvb);
	const struct column *column = table_column_at(region->table, &id);
	struct value value = { 0 };
	enum set_error error;

	if (!column || !column->writable)
		return SET_NOT_WRITABLE;
	value.syntax = column->syntax;
	error = varbind_value(request->requestvb, &value);
	return error ? error : set_add(request->index, region->table, column, &id, &value);
}

/* Whatever acts on the whole SET runs once, when the first region hears of the phase. */
static void enter_phase(long transaction, int mode)
{
	bool fresh = transaction != current.transaction;

	if (!fresh && mode == current.mode)
		return;
	if (fresh)
		live_refresh();
	current.transaction = transaction;
	current.mode = mode;
	current.verdict = (struct verdict){ SET_OK, 0 };
	if (mode == MODE_SET_RESERVE1 || mode == MODE_SET_COMMIT || mode == MODE_SET_FREE)
		set_begin();
	else if (mode == MODE_SET_RESERVE2)
		current.verdict = set_test();
	else if (mode == MODE_SET_ACTION)
		current.verdict = set_commit();
	else if (mode == MODE_SET_UNDO)
		current.verdict = set_undo();
}

static int answer(const struct region *region, netsnmp_request_info *request)
{
	switch (current.mode) {
	case MODE_GET:
		return get(region, request->requestvb);
	case MODE_GETNEXT:
		return get_next(region, request);
	case MODE_SET_RESERVE1:
		return (int)assign(region, request);
	default:
		return request->index == current.verdict.position ? (int)current.verdict.error
								  : SNMP_ERR_NOERROR;
	}
}

int handle_requests(netsnmp_mib_handler *handler, UNUSED netsnmp_handler_registration *registration,
		    netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
	enter_phase(info->asp->pdu->transid, info->mode);
	for (netsnmp_request_info *request = requests; request; request = request->next) {
		int error = request->processed ? 0 : answer(handler->myvoid, request);

		if ((stored_failed() || live_failed()) && !MODE_IS_SET(info->mode))
			error = SNMP_ERR_GENERR;
		if (error)
			netsnmp_set_request_error(info, request, error);
	}
	return SNMP_ERR_NOERROR;
}
