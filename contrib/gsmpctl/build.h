/*
 * Each of these fills in the body of a request from a command's arguments. Increments and limits
 * are left in nanoseconds, and session numbers are left out: see known_ports.h.
 */
#pragma once

#include "arguments.h"
#include "gsmp/message.h"

typedef void builder(struct arguments *arguments, struct gsmp_message *message);

/* build_connection.c */
builder build_add_branch, build_move_branch, build_delete_branches, build_delete_tree,
	build_delete_all, build_verify_tree, build_report, build_activity,
	build_connection_statistics;

/* Reads IN OUT and the flags of a new branch. `path_type` is the message's type for paths. */
void build_branch(struct arguments *arguments, struct gsmp_message *message,
		  enum gsmp_type path_type);

/* build_port.c */
builder build_port, build_loopback, build_reset_flags, build_set_rate, build_get_range,
	build_set_range;

/* build_qos.c */
builder build_scheduler, build_class, build_qos_branch, build_release_scheduler,
	build_release_class, build_class_statistics;
