/*
 * The client's side of the bus. The fabric need not be running: a client joins it, and rejoins it,
 * by itself.
 *
 * Both descriptors signal edges only, and any call on a client can swallow an edge. So sleep on one
 * only straight after its _pending() function has said false.
 */
#pragma once

#include "bus/message.h"

struct bus_client;
struct bus_subscriber;

enum bus_outcome {
	BUS_ANSWERED,
	BUS_NOT_SENT,	/* no fabric took the request, and none ever will */
	BUS_UNANSWERED, /* it may have been applied, but will not begin from now on */
};

struct bus_client *bus_client_open(const char *run_dir, struct error *error);
void bus_client_close(struct bus_client *client);
int bus_client_fd(const struct bus_client *client);
bool bus_client_pending(const struct bus_client *client);

/* Numbers the request and sends it. False, without waiting, if no fabric can take it now. */
bool bus_send(struct bus_client *client, struct request *request);

/* The next reply, without waiting. It needs reply_free(). */
bool bus_receive(struct bus_client *client, struct reply *reply);

/* Sends a request and waits for its reply, discarding those to any other. */
enum bus_outcome bus_call(struct bus_client *client, struct request *request, mono_time timeout,
			  struct reply *reply);

/* `types` has the bit 1 << type for each kind of notice that is wanted. */
struct bus_subscriber *bus_subscribe(const char *run_dir, unsigned int types, struct error *error);
void bus_subscriber_close(struct bus_subscriber *subscriber);
int bus_subscriber_fd(const struct bus_subscriber *subscriber);
bool bus_subscriber_pending(const struct bus_subscriber *subscriber);

/* The next notice, without waiting. What it points to lasts until the next call. */
bool bus_next_notice(struct bus_subscriber *subscriber, struct notice *notice);
