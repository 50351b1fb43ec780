/* A ZeroMQ socket on one of the fabric's two endpoints in the run folder. */
#pragma once

#include "base/error.h"

#define BUS_COMMANDS "commands"
#define BUS_NOTICES "notices"

struct bus_socket {
	void *zmq;
	int fd;	    /* signals edges only: ask bus_socket_ready() before each sleep */
	int folder; /* held open when the path is too long for a socket address, or -1 */
	char *file; /* that it is bound to, and that goes when it closes; or NULL */
};

/* Makes a socket that never lingers. All of a process's sockets share one ZeroMQ thread. */
void bus_socket_open(struct bus_socket *socket, int type);
void bus_socket_option(struct bus_socket *socket, int option, int value);
void bus_socket_close(struct bus_socket *socket);

/* A second bind would steal the endpoint, so hold the fabric's lock first. */
bool bus_socket_bind(struct bus_socket *socket, const char *run_dir, const char *name,
		     struct error *error);
bool bus_socket_connect(struct bus_socket *socket, const char *run_dir, const char *name,
			struct error *error);

/* Whether ZMQ_POLLIN or ZMQ_POLLOUT holds now. */
bool bus_socket_ready(const struct bus_socket *socket, int event);
