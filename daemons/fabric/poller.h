/* The one place where the fabric sleeps, and where cells get their turn. */
#pragma once

#include "port.h"

/* What else can wake it. */
enum { WAKE_SIGNAL = 1 << 0, WAKE_BUS = 1 << 1, WAKE_STORE = 1 << 2, WAKE_ANY = 7 };

struct poller *poller_open(void);
void poller_watch(struct poller *poller, int fd, unsigned int wake);

/* From now on, what arrives on the port's link is that port's. Closing the link ends this. */
void poller_watch_port(struct poller *poller, struct port *port);

/* Waits until the deadline at most, forwards cells, and returns what else needs attention. */
unsigned int poller_wait(struct fabric *fabric, mono_time deadline);

/* While it is held, fabric_breathe() does nothing, and cells wait in their sockets. */
void poller_hold_breath(struct poller *poller, bool held);
