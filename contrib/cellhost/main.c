/* cellhost: an ATM end system at the far end of a switch port. This file reads the command line. */
#include <errno.h>
#include <stdlib.h>

#include "atm/aal5.h"
#include "base/alloc.h"
#include "base/log.h"
#include "base/version.h"
#include "config/config.h"
#include "options/options.h"
#include "request.h"
#include "textfile/words.h"

enum action { SEND, RECEIVE, TAP };

static const char *const action_words[] = { "send", "receive", "tap" };
static const struct names action_names = { action_words, ARRAY_SIZE(action_words) };
static bool (*const actions[])(struct request *, struct error *) = { run_send, run_receive,
								     run_tap };

static const char help[] =
	"Usage: cellhost send PORT/VPI/VCI [OPTION]...\n"
	"       cellhost receive PORT[/VPI[/VCI]] [OPTION]...\n"
	"       cellhost tap PORT/VPI/VCI DEVICE [OPTION]...\n"
	"Plays the ATM end system that is plugged into a switch port.\n"
	"\n"
	"Where:\n"
	"  -c FILE            the switch's configuration; without it, the built-in switch\n"
	"  --local ADDRESS    or give both ends of the link, and leave out PORT/\n"
	"  --remote ADDRESS\n"
	"send:\n"
	"  --count N          cells or frames to send (1); 0 sends until interrupted\n"
	"  --rate CELLS       cells a second (the port's rate)\n"
	"  --text STRING      the payload (a running number)\n"
	"  --frame            send AAL5 frames\n"
	"  --size BYTES       send AAL5 frames of this size, repeating the text\n"
	"  --clp              set the cell loss priority\n"
	"  --quiet            print nothing\n"
	"receive:\n"
	"  --count N          stop after N cells or frames, and fail if fewer come\n"
	"  --timeout SECONDS  stop after this long without a cell\n"
	"  --frames           put AAL5 frames together\n"
	"  --lenient          also accept the CRC that Dynamips sends\n"
	"  --json             print a JSON object on each line\n"
	"  --quiet            only count\n"
	"tap, which bridges Ethernet as in RFC 2684:\n"
	"  --lenient          as for receive\n"
	"\n"
	"Examples:\n"
	"  cellhost receive 2 --frames\n"
	"  cellhost send 1/0/100 --frame --text 'hello'\n"
	"  cellhost send 0/100 --local 127.0.0.1:20001 --remote 127.0.0.1:10001\n"
	"  cellhost tap -c lab.conf 1/0/100 atm0\n";

/* The options that are no part of the request. */
struct setup {
	const char *file, *local, *remote;
	bool help, version;
};

static _Noreturn void exit_for_usage(const struct error *error)
{
	log_error("%s", error->text);
	fputs("Try \"cellhost --help\".\n", stderr);
	exit(EXIT_USAGE);
}

/* Takes the options of the given actions, a bit for each. Returns the number of operands. */
static int take_options(int argc, char **argv, unsigned int wanted, struct request *request,
			struct setup *setup, struct error *error)
{
	enum { S = 1 << SEND, R = 1 << RECEIVE, T = 1 << TAP };
	const struct {
		unsigned int actions;
		struct option_spec spec;
	} all[] = {
		{ S | R | T, { "-c", .text = &setup->file } },
		{ S | R | T, { "--config", .text = &setup->file } },
		{ S | R | T, { "--local", .text = &setup->local } },
		{ S | R | T, { "--remote", .text = &setup->remote } },
		{ S | R | T, { "-h", .flag = &setup->help } },
		{ S | R | T, { "--help", .flag = &setup->help } },
		{ S | R | T, { "--version", .flag = &setup->version } },
		{ S | R, { "--count", .number = &request->count, .max = INT64_MAX } },
		{ S | R, { "--frame", .flag = &request->frames } },
		{ S | R, { "--frames", .flag = &request->frames } },
		{ S | R, { "--quiet", .flag = &request->quiet } },
		{ S, { "--rate", .number = &request->rate, .min = 1, .max = SECOND } },
		{ S, { "--size", .number = &request->size, .min = 1, .max = AAL5_MAX_FRAME } },
		{ S, { "--text", .text = &request->text } },
		{ S, { "--clp", .flag = &request->clp } },
		{ R, { "--timeout", .number = &request->timeout, .min = 1, .max = INT32_MAX } },
		{ R, { "--json", .flag = &request->json } },
		{ R | T, { "--lenient", .flag = &request->lenient } },
	};
	struct option_spec specs[ARRAY_SIZE(all)];
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (all[i].actions & wanted)
			specs[count++] = all[i].spec;
	return options_parse(argc, argv, specs, count, error);
}

static _Noreturn void print_and_exit(const char *text)
{
	if (fputs(text, stdout) != EOF && fflush(stdout) == 0)
		exit(EXIT_SUCCESS);
	log_fatal("cannot write the output: %s", strerror(errno));
}

/* The first word that is neither an option nor its value. Answers --help and --version. */
static enum action find_action(int argc, char **argv)
{
	char **words = memcpy(xcalloc((size_t)argc + 1, sizeof(*argv)), argv,
			      (size_t)argc * sizeof(*argv));
	struct setup setup = { 0 };
	struct error error;
	int operands = take_options(argc, words, ~0U, &(struct request){ 0 }, &setup, &error);
	struct suggestion suggestion = { .word = operands > 0 ? words[1] : "" };
	int action = names_find(&action_names, suggestion.word);

	free(words);
	if (operands < 0)
		exit_for_usage(&error);
	if (setup.help || setup.version)
		print_and_exit(setup.help ? help : "cellhost " CELLGATE_VERSION "\n");
	if (action >= 0)
		return (enum action)action;
	suggestion_offer_names(&suggestion, &action_names);
	error_set(&error, "begin with send, receive or tap%s", suggestion_format(&suggestion).text);
	exit_for_usage(&error);
}

/* With addresses instead of a port, the label has no PORT/ part. */
static bool parse_label(const char *text, bool with_port, struct request *request,
			struct error *error)
{
	static const uint64_t limits[] = { MAX_PORT_NUMBER, VPI_MAX_NNI, VCI_MAX };
	uint64_t parts[ARRAY_SIZE(limits)] = { 0 };
	const char *at = text;

	for (request->reach = !with_port;; request->reach++, at++) {
		if (!text_scan_number(&at, limits[request->reach], &parts[request->reach]))
			break;
		if (!*at) {
			request->label = (struct label){ (uint32_t)parts[0], (uint16_t)parts[1],
							 (uint16_t)parts[2], false };
			return true;
		}
		if (*at != '/' || request->reach == REACH_CHANNEL)
			break;
	}
	return error_set(error, "\"%s\" is not %sVPI/VCI, with a VPI up to %d and a VCI up to %d",
			 text, with_port ? "PORT/" : "", VPI_MAX_NNI, VCI_MAX);
}

static bool check_text(struct request *request, struct error *error)
{
	size_t length = request->text ? strlen(request->text) : 1;

	request->frames |= request->size != 0;
	if (!request->frames)
		return length <= CELL_PAYLOAD_SIZE ||
		       error_set(error, "a cell holds %d bytes: add --frame for a longer text",
				 CELL_PAYLOAD_SIZE);
	return (length && length <= AAL5_MAX_FRAME) ||
	       error_set(error, "a frame holds 1 to %d bytes", AAL5_MAX_FRAME);
}

static bool parse_request(int argc, char **argv, enum action action, struct request *request,
			  struct setup *setup, struct error *error)
{
	int operands = take_options(argc, argv, 1U << action, request, setup, error);
	const char *channel = setup->local ? "VPI/VCI" : "PORT/VPI/VCI";

	if (operands < 0)
		return error_set(error, "for %s, %s", action_words[action], error->text);
	if (!setup->local != !setup->remote || (setup->local && setup->file))
		return error_set(error, "give either -c, or both --local and --remote");
	if (action == RECEIVE && setup->local && operands == 1)
		return true;
	if (operands != (action == TAP ? 3 : 2))
		return error_set(error, "%s takes %s%s", action_words[action],
				 action == RECEIVE ? "one port or label" : channel,
				 action == TAP ? " and a device" : "");
	request->device = action == TAP ? argv[3] : NULL;
	if (!parse_label(argv[2], !setup->local, request, error))
		return false;
	if (action != RECEIVE && request->reach != REACH_CHANNEL)
		return error_set(error, "%s needs a channel: %s", action_words[action], channel);
	return check_text(request, error);
}

static bool cable_from_port(const char *file, struct request *request, struct error *error)
{
	struct config *config = config_load(file, error);
	const struct port_config *port = config ? config_port(config, request->label.port) : NULL;
	bool good = port && !(port->uni && request->label.vpi > VPI_MAX_UNI);

	if (good)
		request->cable = (struct cable){ .local = port->remote,
						 .remote = port->local,
						 .rate = port->rate,
						 .keepalive = port->keepalive,
						 .uni = port->uni };
	else if (port)
		error_set(error, "port %u is a UNI, so its VPIs end at %d", port->number,
			  VPI_MAX_UNI);
	else if (config)
		error_set(error, "%s has no port %u", file ? file : "the built-in switch",
			  request->label.port);
	config_free(config);
	return good;
}

static bool find_cable(const struct setup *setup, struct request *request, struct error *error)
{
	if (!setup->local)
		return cable_from_port(setup->file, request, error);
	request->cable.rate = RATE_OC3;
	return address_parse(setup->local, &request->cable.local, error) &&
	       address_parse(setup->remote, &request->cable.remote, error);
}

int main(int argc, char **argv)
{
	struct request request = { 0 };
	struct setup setup = { 0 };
	enum action action;
	struct error error;

	log_init("cellhost");
	action = find_action(argc, argv);
	request.count = action == SEND;
	if (!parse_request(argc, argv, action, &request, &setup, &error))
		exit_for_usage(&error);
	if (find_cable(&setup, &request, &error) && actions[action](&request, &error))
		return EXIT_SUCCESS;
	log_error("%s", error.text);
	return EXIT_FAILURE;
}
