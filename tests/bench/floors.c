/*
 * What the parts of a setup and of a restart cost by themselves. Prints nanoseconds, one a line.
 *
 *   floors tcp PORT      round trips over loopback TCP
 *   floors zmq PATH      round trips between a DEALER and a ROUTER
 *   floors commit FILE   durable SQLite commits of one row, in a new database
 *   floors rows FILE     one reading of every branch in a switch's database
 */
#include <inttypes.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <unistd.h>
#include <zmq.h>

#include "base/alloc.h"
#include "loopback.h"

enum { TRIALS = 1000, MESSAGE = 36 };

static void time_each(void (*trial)(void *), void *subject, int trials)
{
	for (int i = 0; i < trials; i++) {
		mono_time start = mono_now();

		trial(subject);
		printf("%" PRId64 "\n", mono_now() - start);
	}
}

static void tcp_trip(void *subject)
{
	char message[MESSAGE] = "";
	int *fd = subject;

	if (send(*fd, message, MESSAGE, 0) < 0 || recv(*fd, message, MESSAGE, MSG_WAITALL) <= 0)
		err(1, "the TCP peer has gone");
}

static void tcp_floor(const char *port)
{
	struct sockaddr_in address = loopback(number_argument(port));
	int listener = socket(AF_INET, SOCK_STREAM, 0), fd;
	char message[MESSAGE];

	set_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
	if (bind(listener, (void *)&address, sizeof(address)) || listen(listener, 1))
		err(2, "cannot listen on port %s", port);
	if (fork() == 0) {
		fd = accept(listener, NULL, NULL);
		set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
		while (recv(fd, message, MESSAGE, MSG_WAITALL) > 0)
			send(fd, message, MESSAGE, 0);
		_exit(0);
	}
	fd = socket(AF_INET, SOCK_STREAM, 0);
	set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	if (connect(fd, (void *)&address, sizeof(address)))
		err(2, "cannot connect to port %s", port);
	time_each(tcp_trip, &fd, TRIALS);
}

static void zmq_trip(void *socket)
{
	char message[MESSAGE] = "";

	if (zmq_send(socket, message, MESSAGE, 0) < 0 || zmq_recv(socket, message, MESSAGE, 0) < 0)
		err(1, "the ZeroMQ peer has gone");
}

static _Noreturn void zmq_echo(void *socket)
{
	char part[MESSAGE];

	for (;;) {
		zmq_send(socket, part, zmq_recv(socket, part, MESSAGE, 0), ZMQ_SNDMORE);
		zmq_send(socket, part, zmq_recv(socket, part, MESSAGE, 0), 0);
	}
}

static void zmq_floor(const char *path)
{
	char *endpoint = xasprintf("ipc://%s", path);
	pid_t server = fork();
	void *socket = zmq_socket(zmq_ctx_new(), server ? ZMQ_DEALER : ZMQ_ROUTER);

	if ((server ? zmq_connect : zmq_bind)(socket, endpoint) != 0)
		err(2, "cannot use %s", endpoint);
	free(endpoint);
	if (!server)
		zmq_echo(socket);
	time_each(zmq_trip, socket, TRIALS);
	kill(server, SIGTERM);
}

static sqlite3_stmt *prepare(const char *path, const char *setup, const char *sql)
{
	sqlite3_stmt *statement;
	sqlite3 *db;

	if (sqlite3_open_v2(path, &db,
			    SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
			    NULL) ||
	    sqlite3_exec(db, setup, NULL, NULL, NULL) ||
	    sqlite3_prepare_v2(db, sql, -1, &statement, NULL))
		errx(2, "%s: %s", path, sqlite3_errmsg(db));
	return statement;
}

static void run_statement(void *statement)
{
	int status;

	while ((status = sqlite3_step(statement)) == SQLITE_ROW)
		for (int i = 0; i < sqlite3_column_count(statement); i++)
			sqlite3_column_int64(statement, i);
	if (status != SQLITE_DONE)
		errx(1, "%s", sqlite3_errstr(status));
	sqlite3_reset(statement);
}

int main(int argc, char **argv)
{
	const char *what = argc == 3 ? argv[1] : "";

	if (strcmp(what, "tcp") == 0)
		tcp_floor(argv[2]);
	else if (strcmp(what, "zmq") == 0)
		zmq_floor(argv[2]);
	else if (strcmp(what, "commit") == 0)
		time_each(run_statement,
			  prepare(argv[2],
				  "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
				  "CREATE TABLE IF NOT EXISTS t (x)",
				  "INSERT INTO t VALUES (1)"),
			  TRIALS);
	else if (strcmp(what, "rows") == 0)
		time_each(run_statement, prepare(argv[2], "", "SELECT * FROM branch"), 1);
	else
		errx(2, "usage: floors tcp PORT | zmq PATH | commit FILE | rows FILE");
	return 0;
}
