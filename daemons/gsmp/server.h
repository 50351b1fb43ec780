/* The whole daemon: its listeners, their controllers and the fabric, served by one thread. */
#pragma once

#include "base/list.h"
#include "base/log.h"
#include "fabric.h"
#include "pipeline.h"

struct server {
	struct config *config;
	struct fabric fabric;
	struct list listeners, controllers;

	bool online;		   /* the adjacency protocol runs, as there is a fabric */
	uint32_t boot, generation; /* of the fabric, when the configuration was last read */
	mono_time tend_at;	   /* when to look after the listeners next */

	size_t sessions;
	uint64_t sessions_ever;
	uint64_t handled_event, newest_event; /* ids; those between them are in the database */
	struct buf claims; /* the port events whose flags the fabric has been asked for */
	struct log_limit session_lines, complaints;
	struct command commands[PIPELINE_COMMAND_ROOM]; /* for whoever is making a batch */
};

/* Takes the configuration, and opens its listeners. Either way, end with server_close(). */
bool server_open(struct server *server, struct config *config, struct error *error);
void server_close(struct server *server);

/* Does all that is due but reading from sockets. Returns when there is next work. */
mono_time server_run(struct server *server, mono_time now);

/* Sleeps until then, or until a socket is ready, and reads. True if `other_fd` is readable. */
bool server_wait(struct server *server, mono_time deadline, int other_fd);
