/*
 * The fabric's end of the bus. It takes requests, holds each reply until the store has committed
 * what it acknowledges, and publishes notices.
 */
#pragma once

#include "bus/message.h"
#include "fabric.h"

/* The caller holds the fabric's lock. */
struct server *server_open(struct fabric *fabric, struct error *error);

/* Sends whatever was waiting for this ticket or an earlier one, and closes. */
void server_stop(struct server *server, uint64_t committed);

/* From now on a request wakes the poller, and goes on doing so until server_run() takes it. */
void server_listen(struct server *server);

/* Runs the requests that are waiting, for a short while. Returns when to be called again. */
mono_time server_run(struct server *server, bool signalled, mono_time now);

/* Sends whatever was waiting for this ticket or an earlier one. */
void server_release(struct server *server, uint64_t committed);

void server_publish(struct server *server, struct notice *notice);

/* Takes over an array of struct notice, to publish once the ticket is committed. */
void server_publish_later(struct server *server, uint64_t ticket, struct buf *notices);

/* Publishes a heartbeat if one is due. Returns when the next will be. */
mono_time server_beat(struct server *server, mono_time now);
void server_hasten_heartbeat(struct server *server);

/* The id of the newest port event that has been published. */
uint64_t server_last_event(const struct server *server);
