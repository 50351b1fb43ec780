#include "bus/socket.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>
#include <zmq.h>

#include "base/alloc.h"
#include "base/log.h"

#define SCHEME "ipc://"

enum { RECONNECT_MS = 50, PATH_ROOM = sizeof(((struct sockaddr_un *)NULL)->sun_path) };

struct endpoint {
	char text[sizeof(SCHEME) - 1 + PATH_ROOM];
};

static void *context;
static unsigned int open_sockets;

void bus_socket_open(struct bus_socket *socket, int type)
{
	size_t size = sizeof(socket->fd);

	if (open_sockets++ == 0)
		context = zmq_ctx_new();
	*socket = (struct bus_socket){ .zmq = zmq_socket(context, type), .folder = -1 };
	if (!socket->zmq || zmq_getsockopt(socket->zmq, ZMQ_FD, &socket->fd, &size) != 0)
		log_fatal("cannot make a ZeroMQ socket: %s", zmq_strerror(errno));
	bus_socket_option(socket, ZMQ_LINGER, 0);
	bus_socket_option(socket, ZMQ_RECONNECT_IVL, RECONNECT_MS);
}

void bus_socket_option(struct bus_socket *socket, int option, int value)
{
	if (zmq_setsockopt(socket->zmq, option, &value, sizeof(value)) != 0)
		log_fatal("cannot set ZeroMQ option %d: %s", option, zmq_strerror(errno));
}

void bus_socket_close(struct bus_socket *socket)
{
	if (socket->file)
		unlink(socket->file);
	free(socket->file);
	zmq_close(socket->zmq);
	if (--open_sockets == 0)
		zmq_ctx_term(context);
	if (socket->folder >= 0)
		close(socket->folder);
}

static bool name_endpoint(struct bus_socket *socket, const char *run_dir, const char *name,
			  struct endpoint *out, struct error *error)
{
	int length = snprintf(out->text, sizeof(out->text), SCHEME "%s/%s", run_dir, name);

	if (length < (int)sizeof(out->text))
		return true;
	socket->folder = open(run_dir, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (socket->folder < 0)
		return error_errno(error, "cannot open the run folder %s", run_dir);
	snprintf(out->text, sizeof(out->text), SCHEME "/proc/self/fd/%d/%s", socket->folder, name);
	return true;
}

bool bus_socket_bind(struct bus_socket *socket, const char *run_dir, const char *name,
		     struct error *error)
{
	struct endpoint endpoint;

	if (!name_endpoint(socket, run_dir, name, &endpoint, error))
		return false;
	/* Whatever the umask, the owner's group may operate the switch, and nobody else. */
	if (zmq_bind(socket->zmq, endpoint.text) != 0 ||
	    chmod(endpoint.text + strlen(SCHEME), 0660) != 0)
		return error_errno(error, "cannot listen on %s/%s", run_dir, name);
	socket->file = xasprintf("%s/%s", run_dir, name);
	return true;
}

bool bus_socket_connect(struct bus_socket *socket, const char *run_dir, const char *name,
			struct error *error)
{
	struct endpoint endpoint;

	if (!name_endpoint(socket, run_dir, name, &endpoint, error))
		return false;
	if (zmq_connect(socket->zmq, endpoint.text) != 0)
		return error_errno(error, "cannot connect to %s/%s", run_dir, name);
	return true;
}

bool bus_socket_ready(const struct bus_socket *socket, int event)
{
	int events = 0;
	size_t size = sizeof(events);

	zmq_getsockopt(socket->zmq, ZMQ_EVENTS, &events, &size);
	return events & event;
}
