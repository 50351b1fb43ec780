/* The sockets for a configuration: opened before anything changes, and plugged in after. */
#pragma once

#include "port.h"

/* Links that no port has yet. Zero is none. */
struct cabling {
	struct link **spare;
	size_t count;
};

/* Binds each local address that no port has now, and checks that the others can be reconnected. */
bool cabling_prepare(struct cabling *cabling, const struct fabric *fabric,
		     const struct config *config, struct error *error);

/* Gives each port in the configuration the link with its local address, and takes the rest away. */
void cabling_plug(struct cabling *cabling, struct fabric *fabric);

/* Closes the links that no port has. */
void cabling_close(struct cabling *cabling);
