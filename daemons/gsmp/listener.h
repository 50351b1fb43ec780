/* A [gsmp] section of the configuration at work, and the three media that one can be on. */
#pragma once

#include <poll.h>

#include "base/packet.h"
#include "server.h"

struct controller;
struct listener;

struct medium {
	/* Sets the listener's `fd`, `name` and `port`. */
	bool (*open)(struct listener *listener, struct error *error);

	/* Called when `fd` is readable. */
	void (*read)(struct listener *listener, mono_time now);

	/* Sends what it can of a link's output, without waiting, and returns how much that was. */
	size_t (*write)(struct controller *controller, struct bytes output);

	/* For a medium without flow control, the bytes a second that it is safe to send. */
	uint64_t (*pace)(const struct listener *listener);
};

/* How much a paced medium sends at a time. */
enum { BURST_BYTES = 32 * 1024 };

struct listener {
	struct list node;
	struct server *server;
	const struct listener_config *config;
	const struct medium *medium;

	bool wanted; /* by the newest configuration */
	bool open;
	bool complained; /* that it cannot be opened */
	int fd;		 /* or -1 */
	struct packet_socket packets;
	uint64_t name; /* the Sender Name and Sender Port of its links */
	uint32_t port;

	bool served[MAX_PARTITIONS];
	uint64_t last_controller[MAX_PARTITIONS]; /* by name, or 0 */
};

static inline struct listener *listener_at(struct list *node)
{
	return CONTAINER_OF(node, struct listener, node);
}

/* Makes a listener that is not open yet. */
struct listener *listener_add(struct server *server, const struct listener_config *config);
bool listener_open(struct listener *listener, struct error *error);
void listener_remove(struct listener *listener, const char *why);

/*
 * To be called each second. It reopens a listener that is closed, and sees that a medium without
 * connections has a link on which to look for a controller. Returns whether the listener is open.
 */
bool listener_tend(struct listener *listener, mono_time now);

/* Follows the server's new configuration. Only controllers whose terms have changed are lost. */
void listeners_reconfigure(struct server *server, bool renamed);

/* media/tcp.c */

extern const struct medium tcp_medium;

bool tcp_allows(const struct listener_config *config, const struct address *address);

/* A descriptor of -1 for a controller that is not on TCP. */
struct pollfd tcp_interest(const struct controller *controller);
void tcp_read(struct controller *controller, mono_time now);

/* Handles the next bytes of a controller's stream. */
void tcp_deliver(struct controller *controller, struct bytes bytes, mono_time now);

/* media/ethernet.c */

extern const struct medium ethernet_medium;

void ethernet_deliver(struct listener *listener, struct bytes frame, mono_time now);

/* media/atm.c */

extern const struct medium atm_medium;

void atm_deliver(struct server *server, const struct frame *frame, mono_time now);
