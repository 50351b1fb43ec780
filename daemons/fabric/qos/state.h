/* What the files of this folder share: the fabric's QoS objects, and how to find them. */
#pragma once

#include "qos/contract.h"
#include "qos/service.h"

struct qos_share {
	struct scheduler scheduler;
	struct trie rooms; /* the established ones, by id */
	uint32_t n_rooms;
	uint64_t guaranteed; /* cells/s */
	uint8_t priorities;  /* that its branches were placed among */
};

struct class_entry {
	struct qos_class engine;
	struct class_state state;
	uint32_t members;    /* branches */
	struct trie traffic; /* struct traffic, by the port that the cells arrived on */
};

struct class_table {
	struct class_entry **entries; /* by id */
	size_t count;
};

/* A profile that branches use, as they were given it. A reload may since have changed the file. */
struct profile_use {
	struct contract contract;
	uint32_t former_guarantee; /* while service_reconfigure() runs */
	uint32_t branches;
};

struct services {
	struct slab policers; /* of connections */
	struct class_table classes[MAX_PARTITIONS];
	struct trie profiles; /* struct profile_use, by id */
};

/* What a service comes to on one output port, whichever way it was asked for. */
struct treatment {
	struct policer_spec policer;
	struct class_entry *class; /* or NULL */
	struct flow_setup flow;
	uint32_t guarantee; /* cells/s */
};

/* A priority's own room or an established one, or NULL. The port need not offer that priority. */
struct room *room_find(const struct share *share, uint32_t id);

/* The same, but only if the port offers it. */
struct room *room_offered(const struct share *share, uint32_t id);

void room_install(struct fabric *fabric, const struct room_state *before,
		  const struct room_state *after);

/* Adds `change` to the users of each room that is not NULL. */
void rooms_count_users(struct room *room, struct room *excess_room, int change);

void rooms_forget(struct transaction *transaction, struct share *share);

/* NULL if there is none. */
struct class_entry *class_find(const struct fabric *fabric, uint8_t partition, uint32_t id);

/* The class's counts for an input port. They last as long as it does. */
struct traffic *class_traffic(struct class_entry *class, uint32_t port);

enum reason refuse_unknown_class(struct transaction *transaction, uint32_t id);

void class_install(struct fabric *fabric, const struct class_state *before,
		   const struct class_state *after);

/* Releases the classes that lead to a share; or all of its partition's, if no plan has that. */
void classes_forget(struct transaction *transaction, const struct share *share);

/* The service's rooms and class must exist. */
struct treatment treatment_of(const struct fabric *fabric, const struct share *out,
			      const struct service *service);
struct treatment branch_treatment(const struct fabric *fabric, const struct branch *branch);

/* Any other branch of the connection, or NULL. Either argument may be NULL. */
const struct branch *sibling_of(const struct connection *connection, const struct branch *branch);

/* Makes the engine match the branch's service, as the profiles and the port now stand. */
void branch_configure(struct fabric *fabric, struct branch *branch);

/* Adds to the cells/s that a share has guaranteed. */
void share_promise(const struct share *share, int64_t change);

/* What is wrong with these parameters, or NULL. */
const char *regulation_fault(const struct policer_spec *policer,
			     const struct regulator_spec *regulator);

/* The checks that a connection and a class have in common. Each explains a refusal. */
enum reason check_regulation(struct transaction *transaction, const struct policer_spec *policer,
			     const struct regulator_spec *regulator);
enum reason check_rooms(struct transaction *transaction, const struct share *out,
			const struct regulator_spec *regulator, uint16_t room,
			uint16_t excess_room);

/* Refuses with `reason` a weight that the room which it applies to cannot honour. */
enum reason check_weight(struct transaction *transaction, enum reason reason, uint16_t weight,
			 const struct room *room);

/* Whether the guarantees, with `more`, fit a port of that rate and the share's partition. */
enum reason check_promises(struct transaction *transaction, const struct share *out, uint32_t rate,
			   uint32_t more);

/* Admission control: whether a share may promise `wanted` cells/s in place of `former`. */
enum reason check_guarantee(struct transaction *transaction, const struct share *out,
			    uint32_t wanted, uint32_t former);
