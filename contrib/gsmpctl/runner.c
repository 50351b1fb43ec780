#include "runner.h"

#include <stdlib.h>

#include "base/log.h"
#include "complain.h"
#include "show.h"

enum { LONGEST_REASON = 8192 }; /* holds an error for each element of a Delete Branches */

static void notice_event(void *known, const struct gsmp_message *event)
{
	known_ports_notice(known, event);
}

void runner_init(struct runner *runner, struct controller *controller, const char *script)
{
	*runner = (struct runner){ .controller = controller,
				   .script = script,
				   .known.controller = controller };
	runner->output.file = open_memstream(&runner->text, &runner->size);
	if (!runner->output.file)
		log_fatal("out of memory");
	if (controller->settings->json)
		runner->output.format = script ? PRINT_JSON_LINES : PRINT_JSON;
	controller->on_event = notice_event;
	controller->context = &runner->known;
}

/* Adds what a failure response tells besides its code. */
static void explain(const struct gsmp_message *message, char *text, size_t size)
{
	const struct gsmp_label_range *range = &message->label_range;

	if (message->type == GSMP_VERIFY_TREE && message->code == GSMP_CODE_SPECIFIC)
		text_append(text, size, ": it has %u", message->connection.branches);
	if (message->type == GSMP_LABEL_RANGE &&
	    (message->code == GSMP_CODE_VPI_RANGE || message->code == GSMP_CODE_VCI_RANGE))
		text_append(text, size, ": the switch suggests %s",
			    label_range_format(&range->range, range->vpis).text);
	for (size_t i = 0; message->type == GSMP_DELETE_BRANCHES && i < message->deletions.count;
	     i++) {
		const struct gsmp_element *element = &message->deletions.elements[i];

		if (element->error)
			text_append(text, size, "; %s %s: %s", label_format(element->in).text,
				    label_format(element->out).text,
				    gsmp_failure_text(message->type, element->error));
	}
}

static void tell_failure(struct runner *runner, const struct request_note *note,
			 const struct gsmp_message *message)
{
	bool lone_element = message->type == GSMP_DELETE_BRANCHES &&
			    message->deletions.count == 1 && message->deletions.elements[0].error;
	uint8_t code = lone_element ? message->deletions.elements[0].error : message->code;
	char reason[LONGEST_REASON] = "";

	text_append(reason, sizeof(reason), "%s", gsmp_failure_text(message->type, code));
	if (!lone_element)
		explain(message, reason, sizeof(reason));
	if (runner->script)
		complain("%s:%u: %s: %s (code %u)", runner->script, note->line, note->text, reason,
			 code);
	else
		complain("%s: %s (code %u)", note->text, reason, code);
	runner->failed++;
	if (runner->output.format == PRINT_TABLE)
		return;
	put_text(&runner->output, "result", "failure");
	put_number(&runner->output, "code", code);
	put_text(&runner->output, "reason", reason);
	output_record(&runner->output);
}

/* GSMP calls it a failure when a port has no connections to list. */
static bool is_empty_list(const struct exchange *exchange, const struct gsmp_message *message)
{
	return message->type == GSMP_REPORT_STATE && message->code == GSMP_CODE_SPECIFIC &&
	       message->report.all && exchange->parts == 1;
}

static void tell(struct runner *runner, const struct exchange *exchange)
{
	const struct gsmp_dialect *dialect = controller_dialect(runner->controller);
	const struct verb *verb = exchange->note.verb;
	struct cursor messages = cursor_over(exchange->messages.data, exchange->messages.size);
	bool shown = !verb->quiet || runner->output.format != PRINT_TABLE;
	struct gsmp_message message;
	struct bytes bytes;

	if (!exchange->parts && runner->output.format != PRINT_TABLE)
		show_success(&runner->output, dialect, NULL);
	while ((shown || exchange->failed) && gsmp_queue_next(&messages, &bytes)) {
		gsmp_decode(dialect, GSMP_SWITCH, bytes, &message);
		known_ports_notice(&runner->known, &message);
		if (gsmp_is_success(&message))
			verb->show(&runner->output, dialect, &message);
		else if (!is_empty_list(exchange, &message))
			tell_failure(runner, &exchange->note, &message);
	}
}

static bool account_for(struct runner *runner, const struct exchange *exchange, struct error *error)
{
	runner->output.note = &exchange->note;
	tell(runner, exchange);
	runner->done++;
	return output_end(&runner->output, error);
}

/* Finishes requests until no more than `limit` are outstanding. */
static bool finish(struct runner *runner, size_t limit)
{
	while (controller_outstanding(runner->controller) > limit) {
		const struct exchange *exchange = controller_finish(runner->controller);

		if (!exchange || !account_for(runner, exchange, runner->controller->error))
			return false;
	}
	return true;
}

bool runner_submit(struct runner *runner, struct request *request)
{
	return finish(runner, runner->controller->window - 1) &&
	       known_ports_complete(&runner->known, request) &&
	       controller_send(runner->controller, request);
}

bool runner_drain(struct runner *runner)
{
	return finish(runner, 0);
}

void runner_salvage(struct runner *runner)
{
	const struct exchange *exchange;
	struct error ignored;

	while ((exchange = controller_salvage(runner->controller)))
		if (exchange->complete)
			account_for(runner, exchange, &ignored);
		else
			runner->unanswered++;
}

bool runner_end(struct runner *runner, struct error *error)
{
	bool written = fclose(runner->output.file) == 0 &&
		       fwrite(runner->text, 1, runner->size, stdout) == runner->size &&
		       fflush(stdout) == 0;

	if (!written)
		error_errno(error, "cannot write the output");
	free(runner->text);
	known_ports_free(&runner->known);
	return written;
}
