/* What the other daemons report: their own health, and the GSMP daemon's sessions. */
#pragma once

#include "transaction.h"

command_handler report_daemon, report_session, list_sessions;

struct peers *peers_open(void);
void peers_describe(const struct peers *peers, mono_time now,
		    struct daemon_info daemons[DAEMON_COUNT]);

/* Closes the sessions of a GSMP daemon that has died. */
void peers_review(struct transaction *transaction);

void peers_close_sessions(struct transaction *transaction, const char *why);
