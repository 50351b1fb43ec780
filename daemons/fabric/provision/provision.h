/* What managers provision through ATM-MIB: descriptors, links and cross-connects; and settings. */
#pragma once

#include "table.h"
#include "transaction.h"

command_handler set_descriptor, delete_descriptor, set_link, delete_link;
command_handler set_cross_connect, delete_cross_connect, set_setting;

void provision_open(struct fabric *fabric);

/* Makes, changes or removes a ROW_DESCRIPTOR, ROW_LINK, ROW_CROSS_CONNECT or ROW_SETTING. */
void provision_install(struct fabric *fabric, const struct row *before, const struct row *after);

/* NULL if there is none. */
const struct descriptor_state *provision_descriptor(const struct fabric *fabric, uint32_t index);

/* Whether a manager's link has this label, or one that lies inside it or around it. */
bool provision_reserves(const struct fabric *fabric, struct label label);

/* Removes the cross-connect that made a branch, with both its directions, for someone else. */
void provision_disconnect(struct transaction *transaction, struct branch *branch);

/* Removes the links on a port that is leaving, and their cross-connects and branches. */
void provision_forget_port(struct transaction *transaction, uint32_t port);

/* The plans have been replaced, or put back: moves each reserved rate to its label's partition. */
void provision_reconfigure(struct fabric *fabric);

/* At start and on a reload: whether every link still fits its port's plan. */
enum reason provision_review(struct transaction *transaction);
