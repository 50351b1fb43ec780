/* Gives each branch's flow, and its connection's policer, what the branch's service says. */
#include <stdlib.h>

#include "base/alloc.h"
#include "provision/provision.h"
#include "qos/state.h"

bool descriptor_is_sound(const struct descriptor_state *descriptor)
{
	return contract_of_descriptor(descriptor, &(struct contract){ 0 });
}

void service_reserve(const struct share *out, const struct descriptor_state *descriptor, int change)
{
	struct contract contract;

	contract_of_descriptor(descriptor, &contract);
	share_promise(out, change * (int64_t)contract.guarantee);
}

static struct contract contract_of(const struct fabric *fabric, const struct service *service)
{
	const struct profile_use *use;
	struct contract contract;

	if (service->kind == SERVICE_DESCRIPTOR) {
		contract_of_descriptor(provision_descriptor(fabric, service->id), &contract);
		return contract;
	}
	use = trie_get(&fabric->services->profiles, service->id);
	return use ? use->contract
		   : contract_of_profile(config_profile(fabric->config, service->id));
}

/* The lowest priority is left to best effort, if there is another. */
static struct treatment treat_contract(const struct share *out, struct contract contract)
{
	uint32_t lowest = MAX(out->port->plan.config.priorities, 1U) - 1;
	uint32_t priority = contract.urgency == URGENCY_BEST_EFFORT
				    ? lowest
				    : MIN(contract.urgency, MAX(lowest, 1) - 1);
	bool has_excess = regulator_differentiates(&contract.regulator) && priority != lowest;

	return (struct treatment){
		.policer = contract.policer,
		.guarantee = contract.guarantee,
		.flow = { .room = room_find(out, priority),
			  .excess_room = has_excess ? room_find(out, lowest) : NULL,
			  .regulator = contract.regulator,
			  .tagged_yield = contract.tagged_yield,
			  .packet_discard = contract.packet_discard },
	};
}

static struct treatment treat_flow(const struct fabric *fabric, const struct share *out,
				   const struct flow_spec *spec)
{
	struct class_entry *class = class_find(fabric, out->state.partition, spec->class_id);

	return (struct treatment){
		.policer = spec->policer,
		.class = class,
		.guarantee = regulator_guarantee(&spec->regulator),
		.flow = { .room = room_find(out, spec->room),
			  .excess_room = room_find(out, spec->excess_room),
			  .class = class ? &class->engine : NULL,
			  .regulator = spec->regulator,
			  .weight = spec->weight,
			  .selective_discard = spec->selective_discard },
	};
}

struct treatment treatment_of(const struct fabric *fabric, const struct share *out,
			      const struct service *service)
{
	if (service->kind == SERVICE_ROOM)
		return (struct treatment){ .flow.room = room_find(out, service->id) };
	if (service->kind == SERVICE_FLOW)
		return treat_flow(fabric, out, &service->flow);
	return treat_contract(out, contract_of(fabric, service));
}

struct treatment branch_treatment(const struct fabric *fabric, const struct branch *branch)
{
	struct service service;

	branch_service(branch, &service);
	return treatment_of(fabric, branch->share, &service);
}

static void drop_policer(struct fabric *fabric, struct connection *connection)
{
	if (connection->policer)
		slab_give(&fabric->services->policers, connection->policer);
	connection->policer = NULL;
}

/* Where a connection is counted for its class, or NULL. */
static struct traffic *traffic_in(struct class_entry *class, const struct connection *connection)
{
	return class ? class_traffic(class, connection->share->port->number) : NULL;
}

/* A class's connections each have one, if only to lead to the class's. */
static void set_policer(struct fabric *fabric, struct connection *connection,
			const struct treatment *treatment)
{
	if (treatment->class || policer_spec_is_set(&treatment->policer)) {
		if (!connection->policer)
			connection->policer = slab_take(&fabric->services->policers);
		policer_configure(connection->policer, &treatment->policer);
		connection->policer->next =
			treatment->class ? &treatment->class->engine.policer : NULL;
		connection->policer->class_traffic = traffic_in(treatment->class, connection);
	} else if (connection->policer) {
		service_count_input(connection, connection_earlier(connection));
		drop_policer(fabric, connection);
	}
}

static void count_rooms(const struct flow *flow, int change)
{
	if (flow->routed)
		rooms_count_users(flow->route->room, flow->route->excess_room, change);
	else
		rooms_count_users(flow->room, NULL, change);
}

static void count_profile(struct fabric *fabric, uint32_t id, int change)
{
	struct trie *profiles = &fabric->services->profiles;
	struct profile_use *use = trie_get(profiles, id);

	if (!use) {
		use = xcalloc(1, sizeof(*use));
		use->contract = contract_of_profile(config_profile(fabric->config, id));
		trie_set(profiles, id, use);
	}
	use->branches += (uint32_t)change;
	if (!use->branches) {
		trie_set(profiles, id, NULL);
		free(use);
	}
}

/* Adds or removes a branch's claim on a class, a profile and the port's rate. */
static void count_service(struct fabric *fabric, const struct share *out,
			  const struct service *service, int change)
{
	struct treatment treatment;

	if (service->kind == SERVICE_ROOM)
		return;
	treatment = treatment_of(fabric, out, service);
	share_promise(out, change * (int64_t)treatment.guarantee);
	if (treatment.class)
		treatment.class->members += (uint32_t)change;
	if (service->kind == SERVICE_PROFILE)
		count_profile(fabric, service->id, change);
}

void branch_configure(struct fabric *fabric, struct branch *branch)
{
	struct treatment treatment = branch_treatment(fabric, branch);

	treatment.flow.class_traffic = traffic_in(treatment.class, branch->connection);
	treatment.flow.path = branch_label(branch).path;
	treatment.flow.mark_congestion = branch->mark_congestion;
	count_rooms(&branch->flow, -1);
	flow_configure(&branch->flow, &treatment.flow, &fabric->shapers);
	count_rooms(&branch->flow, 1);
	set_policer(fabric, branch->connection, &treatment);
}

void service_attach(struct fabric *fabric, struct branch *branch)
{
	struct service service;

	branch_service(branch, &service);
	count_service(fabric, branch->share, &service, 1);
	branch_configure(fabric, branch);
}

void service_update(struct fabric *fabric, struct branch *branch, const struct service *old)
{
	service_attach(fabric, branch);
	count_service(fabric, branch->share, old, -1);
}

const struct branch *sibling_of(const struct connection *connection, const struct branch *branch)
{
	for (size_t i = 0; connection && i < branch_set_count(connection->branches); i++)
		if (branch_set_at(connection->branches, i) != branch)
			return branch_set_at(connection->branches, i);
	return NULL;
}

void service_detach(struct fabric *fabric, struct branch *branch)
{
	const struct branch *sibling = sibling_of(branch->connection, branch);
	struct treatment left;
	struct service service;

	branch_service(branch, &service);
	count_rooms(&branch->flow, -1);
	flow_destroy(&branch->flow);
	count_service(fabric, branch->share, &service, -1);
	if (!sibling) {
		drop_policer(fabric, branch->connection);
		return;
	}
	/* An undone All Branches may have brought a policer that the others never took. */
	left = branch_treatment(fabric, sibling);
	set_policer(fabric, branch->connection, &left);
}

void service_count_input(const struct connection *connection, struct traffic *traffic)
{
	if (!connection->policer)
		return;
	traffic->in_discards += connection->policer->discards;
	traffic->tagged += connection->policer->tagged;
}

void service_count_output(const struct branch *branch, struct traffic *traffic)
{
	output_counts_add_to(&branch->flow.counts, traffic);
	if (branch->flow.routed)
		traffic->tagged += branch->flow.route->regulator.tagged;
}

void service_restore_output(struct branch *branch, const struct traffic *traffic)
{
	branch->flow.counts =
		(struct output_counts){ traffic->out_cells, traffic->out_frames,
					traffic->out_discards, traffic->out_frame_discards };
	if (branch->flow.routed)
		branch->flow.route->regulator.tagged = traffic->tagged;
}
