/* The running switch, as a subcommand reaches it over the bus. */
#pragma once

#include "bus/client.h"
#include "config/config.h"

/* `cellgate run` holds this lock in the run folder. Each daemon holds one of its own name. */
#define SUPERVISOR_LOCK "cellgate-run"

struct remote {
	const struct config *config;
	struct bus_client *client;
	struct actor actor;
	mono_time patience; /* for the answer to a question */
};

/* Whether this user may reach the switch, if it runs. If not, says what to do. */
bool remote_is_allowed(const struct config *config, struct error *error);

/* The same, and whether its fabric runs. */
bool remote_is_running(const struct config *config, struct error *error);

/* remote_open() fails at once unless the switch runs. remote_attach() joins it whenever it does. */
bool remote_open(struct remote *remote, const struct config *config, struct error *error);
bool remote_attach(struct remote *remote, const struct config *config, struct error *error);
void remote_close(struct remote *remote);

/* Puts a refusal into words. */
bool remote_accepted(const struct result *result, struct error *error);

/* True if the fabric accepted the command. Then the reply, unless NULL, needs reply_free(). */
bool remote_call(struct remote *remote, struct command *command, struct reply *reply,
		 struct error *error);

/* Gives the one record that answers a question. */
bool remote_get(struct remote *remote, struct command *command, struct record *record,
		struct error *error);

/* Returns false to end the listing there. */
typedef bool record_visitor(const struct record *record, void *context);

/* Visits each record of a listing, a page at a time, and leaves the command at the last one. */
bool remote_list(struct remote *remote, struct command *command, record_visitor *visit,
		 void *context, struct error *error);

/* Opens, makes one change and closes. Returns the exit status, having said "cannot ..." if due. */
int remote_change(const struct config *config, struct command *command, const char *doing_format,
		  ...) PRINTF_LIKE(3);
