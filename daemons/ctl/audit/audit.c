/* cellgate audit: its arguments. */
#include <stdlib.h>

#include "audit/query.h"
#include "audit/verify.h"
#include "audit/when.h"
#include "subcommand.h"

enum { ROWS_BEFORE_FOLLOWING = 10 };

struct arguments {
	const char *since, *until, *at, *port, *label;
	bool json, csv, verify;
	wall_time time; /* of `at` */
	struct query query;
};

static bool take_time(const char *text, wall_time now, wall_time *time)
{
	struct error error;

	if (!text || when_parse(text, now, time, &error))
		return true;
	bad_usage("audit", "%s", error.text);
	return false;
}

static bool take_times(struct arguments *given, wall_time now)
{
	return take_time(given->since, now, &given->query.since) &&
	       take_time(given->until, now, &given->query.until) &&
	       take_time(given->at, now, &given->time);
}

static bool take_values(struct arguments *given)
{
	struct query *query = &given->query;

	if (given->json)
		query->format = query->follow ? PRINT_JSON_LINES : PRINT_JSON;
	else
		query->format = given->csv ? PRINT_CSV : PRINT_TABLE;
	if (query->follow && query->last == ALL_ROWS && !given->since)
		query->last = ROWS_BEFORE_FOLLOWING;
	return take_times(given, wall_now()) &&
	       (!given->port || take_port("audit", given->port, &query->port)) &&
	       (!given->label || take_label("audit", given->label, &query->label));
}

/* NULL if the arguments go together. */
static const char *conflict(const struct arguments *given, int argc)
{
	const struct query *query = &given->query;

	if (given->verify && argc > 2)
		return "verify takes no options";
	if (given->json && given->csv)
		return "choose one of --json and --csv";
	if (query->follow && given->until)
		return "--follow has no end, so it cannot go with --until";
	if (query->since > query->until)
		return "--since is later than --until";
	if (given->at && (given->since || given->until || query->actor || query->action ||
			  query->result || query->follow || query->last != ALL_ROWS))
		return "--at goes only with --port, --label, --json and --csv";
	return NULL;
}

static bool take_audit_arguments(int argc, char **argv, struct arguments *given)
{
	static const char *const words[] = { "verify" };
	struct query *query = &given->query;
	const struct option_spec options[] = {
		{ "--since", .text = &given->since },
		{ "--until", .text = &given->until },
		{ "--at", .text = &given->at },
		{ "--port", .text = &given->port },
		{ "--label", .text = &given->label },
		{ "--actor", .text = &query->actor },
		{ "--action", .text = &query->action },
		{ "--result", .text = &query->result },
		{ "--last", .number = &query->last, .max = INT64_MAX },
		{ "--follow", .flag = &query->follow },
		{ "--json", .flag = &given->json },
		{ "--csv", .flag = &given->csv },
	};
	int operands = take_arguments(argc, argv, options, ARRAY_SIZE(options), 0, 1);

	given->verify = operands == 1;
	if (operands < 0 ||
	    (operands && take_word(argv[0], argv[1], &(struct names){ words, 1 }) < 0) ||
	    !take_values(given))
		return false;
	if (!conflict(given, argc))
		return true;
	bad_usage(argv[0], "%s", conflict(given, argc));
	return false;
}

static bool answer(sqlite3 *db, const struct config *config, struct arguments *given,
		   struct error *error)
{
	wall_time newest;

	if (given->verify)
		return audit_verify(db, config, error);
	if (!history_number(db, "SELECT time FROM log_end", &newest, error))
		return false;
	/* If the clock has stepped back, the history's "now" is the time of its newest row. */
	if (newest > wall_now())
		take_times(given, newest);
	return given->at ? audit_list_at(db, &given->query, given->time, error)
			 : audit_list(db, config, &given->query, error);
}

static int run_audit(const struct config *config, int argc, char **argv)
{
	struct arguments given = { .query = { .until = LAST_WALL_TIME, .last = ALL_ROWS } };
	struct error error;
	sqlite3 *db;
	bool done;

	if (!take_audit_arguments(argc, argv, &given))
		return EXIT_USAGE;
	db = history_open(config, &error);
	if (!db)
		return fail(&error);
	done = answer(db, config, &given, &error);
	sqlite3_close(db);
	return done ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand audit_subcommand = {
	.name = "audit",
	.arguments = "[OPTION]... | verify",
	.summary = "show who changed what and when, or verify that history",
	.help = "It reads the database, so the switch need not run.\n"
		"\n"
		"Options:\n"
		"  --since TIME    from then on\n"
		"  --until TIME    up to then\n"
		"  --port N        about that port, or a connection through it\n"
		"  --label LABEL   about that input or output; PORT/VPI takes in its channels\n"
		"  --actor WHO     such as gsmp, snmp, cli:alice or 02:00:00:00:00:09\n"
		"  --action VERB   such as add-branch\n"
		"  --result WORDS  ok, refused, or some words of a reason\n"
		"  --last N        only the newest N\n"
		"  --follow        go on printing rows as they come\n"
		"  --at TIME       list the connections as they stood then\n"
		"  --json, --csv   print every column, with the values before and after\n"
		"\n"
		"A TIME is 2026-01-31T09:30:00Z, 2026-01-31T09:30 in local time, a date,\n"
		"now, or a span before now: 90s, 15m, 2h, 1h30m, 7d.\n"
		"\n"
		"verify replays the history. It fails unless that gives the stored state\n"
		"and, if the switch is running, the live tables.\n"
		"\n"
		"Examples:\n"
		"  cellgate audit --since 2h --result refused\n"
		"  cellgate audit --label 1/0/100 --json\n"
		"  cellgate audit --at 2026-01-31T09:30Z\n"
		"  cellgate audit verify\n",
	.run = run_audit,
};
