#include "verbs.h"

#include <strings.h>

#include "build.h"
#include "show.h"
#include "textfile/words.h"

#define CHANGE (OPTION(SESSION) | OPTION(NO_ACK))
#define ROOM (OPTION(PRIORITY) | OPTION(SCHEDULER))
#define NEW_BRANCH (OPTION(BIDIRECTIONAL) | OPTION(MULTICAST) | OPTION(MARK_CONGESTION))
#define POLICER                                                                           \
	(OPTION(PCR) | OPTION(CDVT) | OPTION(SCR) | OPTION(MBS) | OPTION(CLP_SELECTIVE) | \
	 OPTION(TAG))
#define REGULATOR \
	(OPTION(POLICE) | OPTION(SHAPE) | OPTION(BURST) | OPTION(EXCESS) | OPTION(EXCESS_SCHEDULER))
#define QOS (ROOM | OPTION(WEIGHT) | POLICER | REGULATOR)

const struct verb verbs[] = {
	{
		.heading = "Connections",
		.name = "add-branch",
		.operands = "IN OUT",
		.summary = "connect IN to OUT, or add a branch to it",
		.example = "1/0/100 2/0/200 --bidirectional --priority 3",
		.options = CHANGE | ROOM | OPTION(PROFILE) | NEW_BRANCH,
		.type = GSMP_ADD_BRANCH,
		.build = build_add_branch,
		.show = show_branches,
		.quiet = true,
	},
	{
		.name = "move-branch",
		.operands = "IN OLD NEW",
		.summary = "move a branch to another output",
		.example = "1/0/100 2/0/200 3/0/300",
		.options = CHANGE | ROOM | OPTION(PROFILE) | OPTION(MARK_CONGESTION),
		.type = GSMP_MOVE_BRANCH,
		.build = build_move_branch,
		.show = show_branches,
		.quiet = true,
	},
	{
		.name = "delete-branch",
		.operands = "(IN OUT)...",
		.summary = "delete branches",
		.example = "1/0/100 2/0/200 2/0/200 1/0/100",
		.options = CHANGE,
		.type = GSMP_DELETE_BRANCHES,
		.build = build_delete_branches,
		.show = show_success,
		.quiet = true,
	},
	{
		.name = "delete-tree",
		.operands = "IN",
		.summary = "delete a connection with all its branches",
		.example = "1/0/100",
		.options = CHANGE,
		.type = GSMP_DELETE_TREE,
		.build = build_delete_tree,
		.show = show_success,
		.quiet = true,
	},
	{
		.name = "delete-all",
		.operands = "PORT",
		.summary = "delete every connection that arrives at a port",
		.example = "1",
		.options = CHANGE | OPTION(DIRECTION),
		.type = GSMP_DELETE_ALL,
		.build = build_delete_all,
		.show = show_success,
		.quiet = true,
	},
	{
		.name = "verify-tree",
		.operands = "IN BRANCHES",
		.summary = "1.1: check a connection's number of branches",
		.example = "1/0/100 2 --dialect 1.1",
		.options = CHANGE,
		.type = GSMP_VERIFY_TREE,
		.build = build_verify_tree,
		.show = show_success,
		.quiet = true,
	},
	{
		.name = "connections",
		.operands = "PORT[/VPI[/VCI]]",
		.summary = "list the branches that arrive there",
		.example = "1",
		.type = GSMP_REPORT_STATE,
		.build = build_report,
		.show = show_report,
	},

	{
		.heading = "Ports",
		.name = "switch",
		.operands = "",
		.summary = "show the switch's name and type",
		.example = "--json",
		.type = GSMP_SWITCH_CONFIGURATION,
		.show = show_switch,
	},
	{
		.name = "ports",
		.operands = "",
		.summary = "list the ports",
		.example = "--tcp [::1]:6068",
		.type = GSMP_ALL_PORTS,
		.show = show_ports,
	},
	{
		.name = "port",
		.operands = "PORT",
		.summary = "show all about one port",
		.example = "1",
		.type = GSMP_PORT_CONFIGURATION,
		.build = build_port,
		.show = show_port,
	},
	{
		.name = "bring-up",
		.operands = "PORT",
		.summary = "put a port in service, deleting its connections",
		.example = "1",
		.options = CHANGE,
		.type = GSMP_PORT_MANAGEMENT,
		.function = GSMP_BRING_UP,
		.build = build_port,
		.show = show_management,
		.quiet = true,
	},
	{
		.name = "take-down",
		.operands = "PORT",
		.summary = "take a port out of service",
		.example = "1",
		.options = CHANGE,
		.type = GSMP_PORT_MANAGEMENT,
		.function = GSMP_TAKE_DOWN,
		.build = build_port,
		.show = show_management,
		.quiet = true,
	},
	{
		.name = "loopback",
		.operands = "PORT KIND SECONDS",
		.summary = "loop a port back: internal, external or bothway",
		.example = "1 external 60",
		.options = CHANGE,
		.type = GSMP_PORT_MANAGEMENT,
		.build = build_loopback,
		.show = show_management,
		.quiet = true,
	},
	{
		.name = "reset-port",
		.operands = "PORT",
		.summary = "clear a port to its defaults and take it down",
		.example = "1",
		.options = CHANGE,
		.type = GSMP_PORT_MANAGEMENT,
		.function = GSMP_RESET_INPUT_PORT,
		.build = build_port,
		.show = show_management,
		.quiet = true,
	},
	{
		.name = "reset-flags",
		.operands = "PORT [EVENT]...",
		.summary = "let a port report these events again (all)",
		.example = "1 port-down invalid-label",
		.options = CHANGE,
		.type = GSMP_PORT_MANAGEMENT,
		.function = GSMP_RESET_EVENT_FLAGS,
		.build = build_reset_flags,
		.show = show_management,
	},
	{
		.name = "set-rate",
		.operands = "PORT RATE|max",
		.summary = "set a port's transmit rate, in cells/s",
		.example = "2 96000",
		.options = CHANGE,
		.type = GSMP_PORT_MANAGEMENT,
		.function = GSMP_SET_TRANSMIT_RATE,
		.build = build_set_rate,
		.show = show_management,
		.quiet = true,
	},
	{
		.name = "get-range",
		.operands = "PORT [VPI]",
		.summary = "show a port's VPIs, or one VPI's VCIs",
		.example = "1 0",
		.options = OPTION(SESSION),
		.type = GSMP_LABEL_RANGE,
		.build = build_get_range,
		.show = show_range,
	},
	{
		.name = "set-range",
		.operands = "PORT VPIS[/VCIS]",
		.summary = "set a port's VPIs, or the VCIs of some",
		.example = "1 0-3/32-1023",
		.options = CHANGE,
		.type = GSMP_LABEL_RANGE,
		.build = build_set_range,
		.show = show_range,
		.quiet = true,
	},

	{
		.heading = "Statistics",
		.name = "activity",
		.operands = "IN...",
		.summary = "count the cells of connections",
		.example = "1/0/100 1/5",
		.type = GSMP_CONNECTION_ACTIVITY,
		.build = build_activity,
		.show = show_activity,
	},
	{
		.name = "port-stats",
		.operands = "PORT",
		.summary = "show a port's counters",
		.example = "1",
		.type = GSMP_PORT_STATISTICS,
		.build = build_port,
		.show = show_statistics,
	},
	{
		.name = "connection-stats",
		.operands = "IN",
		.summary = "show a connection's counters",
		.example = "1/0/100",
		.type = GSMP_CONNECTION_STATISTICS,
		.build = build_connection_statistics,
		.show = show_statistics,
	},
	{
		.name = "class-stats",
		.operands = "PORT ID",
		.summary = "show a QoS class's counters",
		.example = "1 7",
		.type = GSMP_CLASS_STATISTICS,
		.build = build_class_statistics,
		.show = show_statistics,
	},

	{
		.heading = "Quality of service",
		.name = "qos",
		.operands = "PORT",
		.summary = "show what QoS a port offers",
		.example = "2",
		.type = GSMP_QOS_CONFIGURATION,
		.build = build_port,
		.show = show_qos,
	},
	{
		.name = "scheduler",
		.operands = "PORT ID",
		.summary = "make or change a waiting room; ID is 256 or more",
		.example = "2 300 --size 500 --threshold 400 --packet-discard",
		.options = CHANGE | OPTION(PRIORITY) | OPTION(WEIGHT) | OPTION(SIZE) |
			   OPTION(THRESHOLD) | OPTION(PACKET_DISCARD) | OPTION(FRAME_SCHEDULING) |
			   OPTION(VC_MERGING) | OPTION(WEIGHTED),
		.type = GSMP_SCHEDULER,
		.build = build_scheduler,
		.show = show_scheduler,
		.quiet = true,
	},
	{
		.name = "class",
		.operands = "PORT ID",
		.summary = "make or change a QoS class",
		.example = "2 7 --priority 1 --shape 10000",
		.options = CHANGE | QOS | OPTION(OUTPUT),
		.type = GSMP_QOS_CLASS,
		.build = build_class,
		.show = show_success,
		.quiet = true,
	},
	{
		.name = "qos-branch",
		.operands = "IN OUT",
		.summary = "add or change a branch with QoS parameters",
		.example = "1/0/100 2/0/200 --pcr 10000 --scr 2000 --mbs 50",
		.options = CHANGE | QOS | NEW_BRANCH | OPTION(CLASS) | OPTION(SELECTIVE_DISCARD) |
			   OPTION(ALL_BRANCHES),
		.type = GSMP_QOS_BRANCH,
		.build = build_qos_branch,
		.show = show_branches,
		.quiet = true,
	},
	{
		.name = "release-scheduler",
		.operands = "PORT ID",
		.summary = "delete a waiting room",
		.example = "2 300",
		.options = CHANGE,
		.type = GSMP_QOS_RELEASE,
		.build = build_release_scheduler,
		.show = show_success,
		.quiet = true,
	},
	{
		.name = "release-class",
		.operands = "PORT ID",
		.summary = "delete a QoS class",
		.example = "2 7",
		.options = CHANGE,
		.type = GSMP_QOS_RELEASE,
		.build = build_release_class,
		.show = show_success,
		.quiet = true,
	},

	{
		.heading = "Others",
		.name = "watch",
		.operands = "",
		.summary = "print events as they come",
		.example = "--count 1",
		.options = OPTION(COUNT),
		.kind = VERB_WATCH,
	},
	{
		.name = "run",
		.operands = "[FILE]",
		.summary = "run the commands in a file or standard input",
		.example = "connections.txt",
		.kind = VERB_RUN,
	},
	{
		.name = "help",
		.operands = "[COMMAND]",
		.summary = "explain gsmpctl, or one command",
		.example = "add-branch",
		.kind = VERB_HELP,
	},
};

const size_t n_verbs = ARRAY_SIZE(verbs);

const struct verb *operand_verb(struct arguments *arguments)
{
	struct suggestion suggestion = { .word = operand_text(arguments, "the command") };

	for (size_t i = 0; i < n_verbs; i++)
		if (strcasecmp(verbs[i].name, suggestion.word) == 0)
			return &verbs[i];
	for (size_t i = 0; i < n_verbs; i++)
		suggestion_offer(&suggestion, verbs[i].name);
	arguments_fail(arguments, "there is no command \"%.64s\"%s", suggestion.word,
		       suggestion_format(&suggestion).text);
	return NULL;
}

void verb_finish(const struct verb *verb, struct arguments *arguments, option_set also)
{
	option_set foreign = arguments->given & ~(verb->options | also);

	if (foreign & GLOBAL_OPTIONS)
		arguments_fail(arguments, "%s belongs on the command line", option_name(foreign));
	else if (foreign)
		arguments_fail(arguments, "%s takes no %s", verb->name, option_name(foreign));
	else if (arguments->left)
		arguments_fail(arguments, "\"%s\" is one word too many", *arguments->operands);
}
