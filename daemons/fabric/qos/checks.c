/* Whether a branch may have the service that it asks for (RFC 2297 section 9.6). */
#include <inttypes.h>

#include "provision/provision.h"
#include "qos/state.h"

static bool fits_32_bits(const struct gcra_spec *spec)
{
	return spec->increment <= UINT32_MAX && spec->limit <= UINT32_MAX;
}

const char *regulation_fault(const struct policer_spec *policer,
			     const struct regulator_spec *regulator)
{
	if (regulator->function < REGULATOR_NONE || regulator->function > REGULATOR_SHAPING)
		return "the regulator must be none (1), policing (2) or shaping (3)";
	if (regulator->function == REGULATOR_SHAPING && regulator->discard)
		return "only a policing regulator can discard its excess";
	if (!fits_32_bits(&policer->first) || !fits_32_bits(&policer->second) ||
	    !fits_32_bits(&regulator->rate))
		return "an increment or a limit has more than 32 bits";
	return NULL;
}

enum reason check_regulation(struct transaction *transaction, const struct policer_spec *policer,
			     const struct regulator_spec *regulator)
{
	const char *fault = regulation_fault(policer, regulator);

	return fault ? transaction_refuse(transaction, REASON_QOS_PARAMETER, "%s", fault)
		     : REASON_OK;
}

static enum reason refuse_room(struct transaction *transaction, enum reason reason,
			       const struct share *out, uint32_t id)
{
	const struct port *port = out->port;

	if (id < ROOM_FIRST_ESTABLISHED)
		return transaction_refuse(transaction, reason, "port %u has priorities 0 to %d",
					  port->number, port->plan.config.priorities - 1);
	return transaction_refuse(transaction, reason, "port %u has no waiting room %u",
				  port->number, id);
}

enum reason check_rooms(struct transaction *transaction, const struct share *out,
			const struct regulator_spec *regulator, uint16_t room, uint16_t excess_room)
{
	if (!room_offered(out, room))
		return refuse_room(transaction, REASON_QOS_PARAMETER, out, room);
	if (excess_room == room)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "the excess room must differ from the waiting room");
	if (excess_room != ROOM_NONE && !room_offered(out, excess_room))
		return refuse_room(transaction, REASON_QOS_PARAMETER, out, excess_room);
	if (excess_room == ROOM_NONE && regulator_differentiates(regulator))
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "differentiated scheduling needs an excess room");
	return REASON_OK;
}

enum reason check_weight(struct transaction *transaction, enum reason reason, uint16_t weight,
			 const struct room *room)
{
	if (!weight || room->state.weighted)
		return REASON_OK;
	return transaction_refuse(transaction, reason, "room %u is first in, first out",
				  room->state.id);
}

static uint64_t port_guaranteed(const struct port *port)
{
	uint64_t sum = 0;

	SHARES_FOR_EACH (share, port)
		sum += share->qos->guaranteed;
	return sum;
}

enum reason check_promises(struct transaction *transaction, const struct share *out, uint32_t rate,
			   uint32_t more)
{
	uint8_t id = out->state.partition;
	const struct partition_config *partition =
		config_partition(transaction->fabric->config, id);
	uint64_t by_port = port_guaranteed(out->port) + more;
	uint64_t by_share = out->qos->guaranteed + more;

	if (rate != RATE_UNLIMITED && by_port > rate)
		return transaction_refuse(transaction, REASON_NO_BANDWIDTH,
					  "the guarantees would come to %" PRIu64
					  " cells/s, but port %u carries %u",
					  by_port, out->port->number, rate);
	if (partition && partition->max_rate && by_share > partition->max_rate)
		return transaction_refuse(transaction, REASON_NO_BANDWIDTH,
					  "the guarantees on port %u would come to %" PRIu64
					  " cells/s, but partition %u may have %u",
					  out->port->number, by_share, id, partition->max_rate);
	return REASON_OK;
}

enum reason check_guarantee(struct transaction *transaction, const struct share *out,
			    uint32_t wanted, uint32_t former)
{
	if (wanted <= former)
		return REASON_OK;
	return check_promises(transaction, out, port_transmit_rate(out->port), wanted - former);
}

static enum reason check_member(struct transaction *transaction, const struct share *out,
				const struct class_entry *class, struct flow_spec *spec)
{
	spec->excess_room = ROOM_NONE;
	spec->weight = 0;
	if (!class)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "a connection needs a waiting room or a QoS class");
	if (class->state.room == ROOM_NONE)
		return transaction_refuse(
			transaction, REASON_QOS_PARAMETER,
			"class %u has no waiting room, so its connections must name one",
			spec->class_id);
	if (class->state.out_port != out->port->number)
		return transaction_refuse(transaction, REASON_QOS_PARAMETER,
					  "class %u leads to port %u", spec->class_id,
					  class->state.out_port);
	return REASON_OK;
}

/* Also clears the fields that the connection's style does not use. */
static enum reason check_flow(struct transaction *transaction, const struct share *out,
			      struct flow_spec *spec)
{
	const struct class_entry *class =
		class_find(transaction->fabric, out->state.partition, spec->class_id);
	const struct regulator_spec *regulator = class ? &class->state.regulator : &spec->regulator;
	uint16_t weighted = weight_is_for_excess(regulator) ? spec->excess_room : spec->room;
	enum reason reason;

	if (!class && spec->class_id != CLASS_NONE)
		return refuse_unknown_class(transaction, spec->class_id);
	if (class)
		spec->regulator = (struct regulator_spec){ .function = REGULATOR_NONE };
	reason = check_regulation(transaction, &spec->policer, &spec->regulator);
	if (reason)
		return reason;
	if (spec->room == ROOM_NONE)
		return check_member(transaction, out, class, spec);
	if (class && class->state.room != ROOM_NONE)
		return transaction_refuse(
			transaction, REASON_QOS_PARAMETER,
			"class %u has a waiting room, so its members must not name one",
			spec->class_id);
	reason = check_rooms(transaction, out, regulator, spec->room, spec->excess_room);
	if (reason)
		return reason;
	if (!class && !regulator_differentiates(regulator))
		spec->excess_room = ROOM_NONE;
	return check_weight(transaction, REASON_CONNECTION_WEIGHT, spec->weight,
			    room_find(out, weighted));
}

static enum reason check_named(struct transaction *transaction,
			       const struct service_request *request, struct service *service)
{
	const struct fabric *fabric = transaction->fabric;
	uint32_t lowest = request->out->port->plan.config.priorities - 1U;

	if (service->kind == SERVICE_DEFAULT ||
	    (service->kind == SERVICE_ROOM && request->nearest_priority && service->id > lowest)) {
		service->kind = SERVICE_ROOM;
		service->id = lowest;
	}
	service->flow = (struct flow_spec){ 0 };
	if (service->kind == SERVICE_ROOM && !room_offered(request->out, service->id))
		return refuse_room(transaction, REASON_SERVICE, request->out, service->id);
	if (service->kind == SERVICE_PROFILE && !config_profile(fabric->config, service->id))
		return transaction_refuse(transaction, REASON_SERVICE, "there is no profile %u",
					  service->id);
	if (service->kind == SERVICE_DESCRIPTOR && !provision_descriptor(fabric, service->id))
		return transaction_refuse(transaction, REASON_SERVICE,
					  "there is no traffic descriptor %u", service->id);
	return REASON_OK;
}

/* The others agree among themselves, so one stands for all. */
static enum reason check_siblings(struct transaction *transaction,
				  const struct service_request *request,
				  const struct treatment *wanted)
{
	const struct branch *sibling = sibling_of(request->connection, request->replaced);
	struct treatment other;

	if (!sibling)
		return REASON_OK;
	other = branch_treatment(transaction->fabric, sibling);
	if (!wanted->flow.room || !other.flow.room)
		return transaction_refuse(
			transaction, REASON_MULTIPOINT,
			"a member of a class that has a waiting room can have only one branch");
	if (request->all_branches ||
	    (other.class == wanted->class && policer_spec_equal(&other.policer, &wanted->policer)))
		return REASON_OK;
	return transaction_refuse(transaction, REASON_QOS_BRANCHES_DIFFER,
				  "the branch to %s has another policer or QoS class",
				  label_format(branch_label(sibling)).text);
}

enum reason service_check(struct transaction *transaction, const struct service_request *request,
			  struct service *service)
{
	const struct branch *replaced = request->replaced;
	struct treatment wanted;
	uint32_t former = 0;
	enum reason siblings;
	enum reason reason = service->kind == SERVICE_FLOW
				     ? check_flow(transaction, request->out, &service->flow)
				     : check_named(transaction, request, service);

	if (reason || request->reviewed)
		return reason;
	wanted = treatment_of(transaction->fabric, request->out, service);
	/* Want of bandwidth outranks a multicast failure for a profile, but not for a flow. */
	siblings = check_siblings(transaction, request, &wanted);
	if (siblings == REASON_MULTIPOINT && service->kind == SERVICE_FLOW)
		return siblings;
	if (replaced && replaced->share == request->out)
		former = branch_treatment(transaction->fabric, replaced).guarantee;
	reason = check_guarantee(transaction, request->out, wanted.guarantee, former);
	return reason ? reason : siblings;
}
