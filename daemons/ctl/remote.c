#include "remote.h"

#include <errno.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/process.h"
#include "subcommand.h"

#define QUESTION_PATIENCE (10 * SECOND)
#define CHANGE_PATIENCE (30 * SECOND)

bool remote_is_allowed(const struct config *config, struct error *error)
{
	if (access(config->run_dir, X_OK) == 0 || errno != EACCES)
		return true;
	return error_set(error,
			 "you may not enter the run folder %s: run this as the switch's user, or "
			 "join that folder's group",
			 config->run_dir);
}

bool remote_is_running(const struct config *config, struct error *error)
{
	if (!remote_is_allowed(config, error))
		return false;
	if (lock_holder(config->run_dir, names_word(&daemon_names, DAEMON_FABRIC)))
		return true;
	if (config->mistake)
		return error_set(error, "no switch is running on %s: mend the configuration first",
				 config->run_dir);
	if (config->path)
		return error_set(error,
				 "the switch is not running: start it with \"cellgate run -c %s\"",
				 config->path);
	return error_set(error,
			 "the built-in switch is not running: start it with \"cellgate run\", "
			 "or name another switch with -c FILE");
}

static struct actor this_user(void)
{
	const struct passwd *user = getpwuid(getuid());
	struct actor actor = { .origin = ORIGIN_CLI };

	if (user)
		text_copy(actor.name, sizeof(actor.name), user->pw_name);
	else
		snprintf(actor.name, sizeof(actor.name), "%u", getuid());
	return actor;
}

bool remote_attach(struct remote *remote, const struct config *config, struct error *error)
{
	*remote = (struct remote){
		.config = config,
		.client = bus_client_open(config->run_dir, error),
		.actor = this_user(),
		.patience = QUESTION_PATIENCE,
	};
	return remote->client != NULL;
}

bool remote_open(struct remote *remote, const struct config *config, struct error *error)
{
	return remote_is_running(config, error) && remote_attach(remote, config, error);
}

void remote_close(struct remote *remote)
{
	bus_client_close(remote->client);
}

static bool exchange(struct remote *remote, struct command *command, struct reply *reply,
		     struct error *error)
{
	struct request request = { .requester.actor = remote->actor,
				   .commands = command,
				   .n_commands = 1 };
	bool change = command_is_change(command->type);
	enum bus_outcome outcome = bus_call(remote->client, &request,
					    change ? CHANGE_PATIENCE : remote->patience, reply);

	if (outcome == BUS_ANSWERED)
		return true;
	if (outcome == BUS_UNANSWERED && change)
		return error_set(error,
				 "the fabric did not answer in time, but the change may still "
				 "take effect: see \"cellgate status\"");
	if (!remote_is_running(remote->config, error))
		return false;
	return error_set(error, "the fabric does not answer: see \"cellgate status\"");
}

bool remote_accepted(const struct result *result, struct error *error)
{
	return result->reason == REASON_OK ||
	       error_set(error, "%s%s%s", reason_text(result->reason), *result->detail ? ": " : "",
			 result->detail);
}

bool remote_call(struct remote *remote, struct command *command, struct reply *reply,
		 struct error *error)
{
	struct reply received;
	bool accepted;

	if (!exchange(remote, command, &received, error))
		return false;
	accepted = remote_accepted(&received.results[0], error);
	if (accepted && reply)
		*reply = received;
	else
		reply_free(&received);
	return accepted;
}

bool remote_get(struct remote *remote, struct command *command, struct record *record,
		struct error *error)
{
	struct reply reply;
	bool found;

	if (!remote_call(remote, command, &reply, error))
		return false;
	found = reply.results[0].n_records > 0;
	if (found)
		*record = reply.results[0].records[0];
	reply_free(&reply);
	return found || error_set(error, "the fabric's answer is empty");
}

static void resume_after(struct command *command, const struct record *last)
{
	if (last->type == RECORD_BRANCH) {
		command->scan.from = last->branch.state.in;
		command->scan.other = last->branch.state.out;
		command->scan.after = true;
	} else if (last->type == RECORD_ROOM) {
		command->page.port = last->room.state.port;
		command->page.partition = last->room.state.partition;
		command->page.id = last->room.state.id;
		command->page.after = true;
	} else if (last->type == RECORD_CLASS) {
		command->page.partition = last->class.state.partition;
		command->page.id = last->class.state.id;
		command->page.after = true;
	}
}

bool remote_list(struct remote *remote, struct command *command, record_visitor *visit,
		 void *context, struct error *error)
{
	bool wanted = true, more = true;

	while (wanted && more) {
		const struct result *result;
		struct reply reply;

		if (!remote_call(remote, command, &reply, error))
			return false;
		result = &reply.results[0];
		for (size_t i = 0; wanted && i < result->n_records; i++) {
			wanted = visit(&result->records[i], context);
			resume_after(command, &result->records[i]);
		}
		more = result->more && result->n_records;
		reply_free(&reply);
	}
	return true;
}

int remote_change(const struct config *config, struct command *command, const char *doing_format,
		  ...)
{
	struct error error, doing;
	struct remote remote;
	va_list args;
	bool done;

	if (!remote_open(&remote, config, &error))
		return fail(&error);
	done = remote_call(&remote, command, NULL, &error);
	remote_close(&remote);
	if (done)
		return EXIT_SUCCESS;
	va_start(args, doing_format);
	vsnprintf(doing.text, sizeof(doing.text), doing_format, args);
	va_end(args);
	error_set(&error, "cannot %s: %s", doing.text, error.text);
	return fail(&error);
}
