/* What the rest of the fabric asks of QoS. The cell path calls the engine directly. */
#pragma once

#include "table.h"
#include "transaction.h"

command_handler set_room, release_room, set_class, release_class;
command_handler get_class, list_rooms, list_classes;

/* A branch that is about to be made, or given another service. */
struct service_request {
	struct share *in, *out;
	struct connection *connection; /* NULL for a new one */
	struct branch *replaced;       /* the branch that this one changes or moves, or NULL */
	bool all_branches;	       /* the connection's others will be given the same service */
	bool nearest_priority;
	bool reviewed; /* service_review() follows, and judges its siblings and its guarantee */
};

void services_open(struct fabric *fabric);

/*
 * Partition 0's share comes first and goes last, and port->output comes and goes with it. A share
 * has no branch or established room left when it closes.
 */
void service_open_share(struct share *share);
void service_close_share(struct share *share);

/*
 * Brings a port's engine into line with port_transmit_rate(), and discards what is queued for
 * each share whose `sends` is false.
 */
void service_settle_port(struct port *port);

/* Validates and admits a service, and rewrites it as it is to be stored: never SERVICE_DEFAULT. */
enum reason service_check(struct transaction *transaction, const struct service_request *request,
			  struct service *service);

/*
 * These follow the table, and cannot fail: they also run to load and to undo. branch_service() says
 * what is wanted. At start that may name a profile or a priority that the configuration has lost,
 * which service_review() then refuses.
 *
 * The branch is among its connection's while each runs. Its flow is zero before service_attach().
 * service_update() keeps the flow's counters and the order of its cells.
 */
void service_attach(struct fabric *fabric, struct branch *branch);
void service_update(struct fabric *fabric, struct branch *branch, const struct service *old);
void service_detach(struct fabric *fabric, struct branch *branch);

/* The column of a stored row whose QoS no command could have made, or NULL. Its ports must exist.
 */
const char *service_bad_column(const struct fabric *fabric, const struct row *row);

/* Makes, changes or removes the object of a ROW_ROOM or a ROW_CLASS. */
void service_install(struct fabric *fabric, const struct row *before, const struct row *after);

/* Releases the rooms and classes that depend on a share, whose branches have gone. */
void service_forget_share(struct transaction *transaction, struct share *share);

/*
 * At start and on a reload, after service_reconfigure(): whether every branch,
 * room and guarantee still fits. A refusal names what does not. It changes nothing.
 */
enum reason service_review(struct transaction *transaction);

/*
 * fabric->config and the plans have been replaced, or put back: gives the branches of each profile
 * their new contract.
 */
void service_reconfigure(struct fabric *fabric);

/* Whether a traffic descriptor is consistent, and one that the switch can police. */
bool descriptor_is_sound(const struct descriptor_state *descriptor);

/* Adds (1) or removes (-1) a descriptor's guarantee, for a branch that is admitted but not made. */
void service_reserve(const struct share *out, const struct descriptor_state *descriptor,
		     int change);

/* Each adds its counts to `traffic`: what the policer did; what the output side did. */
void service_count_input(const struct connection *connection, struct traffic *traffic);
void service_count_output(const struct branch *branch, struct traffic *traffic);

/* Adds a share's output counts, queued cells and guaranteed rate to `info`. */
void service_count_share(const struct share *share, struct port_info *info);

/* Gives an undone deletion's counts back to the branch that has been made again. */
void service_restore_output(struct branch *branch, const struct traffic *traffic);

/* Answer with the steps of a trace: the policer; the regulator and the waiting room. */
void service_trace_input(struct transaction *transaction, const struct connection *connection);
void service_trace_output(struct transaction *transaction, const struct branch *branch);
