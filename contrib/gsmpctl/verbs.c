#include "verbs.h"

#include <strings.h>

#include "build.h"
#include "show.h"
#include "textfile/words.h"

#define CHANGE (OPTION(SESSION) | OPTION(NO_ACK))
#define ROOM (OPTION(PRIORITY) | OPTION(SCHEDULER))
#define SERVICE (ROOM | OPTION(PROFILE) | OPTION(MARK_CONGESTION))
#define NEW_BRANCH (OPTION(BIDIRECTIONAL) | OPTION(MULTICAST) | OPTION(MARK_CONGESTION))
#define POLICER                                                                           \
	(OPTION(PCR) | OPTION(CDVT) | OPTION(SCR) | OPTION(MBS) | OPTION(CLP_SELECTIVE) | \
	 OPTION(TAG))
#define REGULATOR \
	(OPTION(POLICE) | OPTION(SHAPE) | OPTION(BURST) | OPTION(EXCESS) | OPTION(EXCESS_SCHEDULER))
#define QOS (ROOM | OPTION(WEIGHT) | POLICER | REGULATOR)

const struct verb verbs[] = {
	{ "Connections", "add-branch", "IN OUT", "connect IN to OUT, or add a branch to it",
	  "1/0/100 2/0/200 --bidirectional --priority 3", CHANGE | SERVICE | NEW_BRANCH,
	  .type = GSMP_ADD_BRANCH, .build = build_add_branch, .show = show_branches,
	  .quiet = true },
	{ NULL, "move-branch", "IN OLD NEW", "move a branch to another output",
	  "1/0/100 2/0/200 3/0/300", CHANGE | SERVICE, .type = GSMP_MOVE_BRANCH,
	  .build = build_move_branch, .show = show_branches, .quiet = true },
	{ NULL, "delete-branch", "IN OUT [IN OUT]...", "delete branches",
	  "1/0/100 2/0/200 2/0/200 1/0/100", CHANGE, .type = GSMP_DELETE_BRANCHES,
	  .build = build_delete_branches, .show = show_success, .quiet = true },
	{ NULL, "delete-tree", "IN", "delete a connection with all its branches", "1/0/100", CHANGE,
	  .type = GSMP_DELETE_TREE, .build = build_delete_tree, .show = show_success,
	  .quiet = true },
	{ NULL, "delete-all", "PORT", "delete every connection that arrives at a port", "1",
	  CHANGE | OPTION(DIRECTION), .type = GSMP_DELETE_ALL, .build = build_delete_all,
	  .show = show_success, .quiet = true },
	{ NULL, "verify-tree", "IN BRANCHES", "1.1: check a connection's number of branches",
	  "1/0/100 2 --dialect 1.1", CHANGE, .type = GSMP_VERIFY_TREE, .build = build_verify_tree,
	  .show = show_success, .quiet = true },
	{ NULL, "connections", "PORT[/VPI[/VCI]]", "list the branches that arrive there", "1", 0,
	  .type = GSMP_REPORT_STATE, .build = build_report, .show = show_report },

	{ "Ports", "switch", "", "show the switch's name and type", "--json", 0,
	  .type = GSMP_SWITCH_CONFIGURATION, .show = show_switch },
	{ NULL, "ports", "", "list the ports", "--tcp [::1]:6068", 0, .type = GSMP_ALL_PORTS,
	  .show = show_ports },
	{ NULL, "port", "PORT", "show all about one port", "1", 0, .type = GSMP_PORT_CONFIGURATION,
	  .build = build_port, .show = show_port },
	{ NULL, "bring-up", "PORT", "put a port in service, deleting its connections", "1", CHANGE,
	  .type = GSMP_PORT_MANAGEMENT, .function = GSMP_BRING_UP, .build = build_port,
	  .show = show_management, .quiet = true },
	{ NULL, "take-down", "PORT", "take a port out of service", "1", CHANGE,
	  .type = GSMP_PORT_MANAGEMENT, .function = GSMP_TAKE_DOWN, .build = build_port,
	  .show = show_management, .quiet = true },
	{ NULL, "loopback", "PORT KIND SECONDS", "loop a port back: internal, external or bothway",
	  "1 external 60", CHANGE, .type = GSMP_PORT_MANAGEMENT, .build = build_loopback,
	  .show = show_management, .quiet = true },
	{ NULL, "reset-port", "PORT", "clear a port to its defaults and take it down", "1", CHANGE,
	  .type = GSMP_PORT_MANAGEMENT, .function = GSMP_RESET_INPUT_PORT, .build = build_port,
	  .show = show_management, .quiet = true },
	{ NULL, "reset-flags", "PORT [EVENT|none]...",
	  "let a port report these events again, or all", "1 port-down invalid-label", CHANGE,
	  .type = GSMP_PORT_MANAGEMENT, .function = GSMP_RESET_EVENT_FLAGS,
	  .build = build_reset_flags, .show = show_management },
	{ NULL, "set-rate", "PORT RATE|max", "set a port's transmit rate, in cells/s", "2 96000",
	  CHANGE, .type = GSMP_PORT_MANAGEMENT, .function = GSMP_SET_TRANSMIT_RATE,
	  .build = build_set_rate, .show = show_management, .quiet = true },
	{ NULL, "get-range", "PORT [VPI]", "show a port's VPIs, or one VPI's VCIs", "1 0",
	  OPTION(SESSION), .type = GSMP_LABEL_RANGE, .build = build_get_range, .show = show_range },
	{ NULL, "set-range", "PORT VPIS[/VCIS]", "set a port's VPIs, or the VCIs of some",
	  "1 0-3/32-1023", CHANGE, .type = GSMP_LABEL_RANGE, .build = build_set_range,
	  .show = show_range, .quiet = true },

	{ "Statistics", "activity", "IN...", "count the cells of connections", "1/0/100 1/5", 0,
	  .type = GSMP_CONNECTION_ACTIVITY, .build = build_activity, .show = show_activity },
	{ NULL, "port-stats", "PORT", "show a port's counters", "1", 0,
	  .type = GSMP_PORT_STATISTICS, .build = build_port, .show = show_statistics },
	{ NULL, "connection-stats", "IN", "show a connection's counters", "1/0/100", 0,
	  .type = GSMP_CONNECTION_STATISTICS, .build = build_connection_statistics,
	  .show = show_statistics },
	{ NULL, "class-stats", "PORT ID", "show a QoS class's counters", "1 7", 0,
	  .type = GSMP_CLASS_STATISTICS, .build = build_class_statistics, .show = show_statistics },

	{ "Quality of service", "qos", "PORT", "show what QoS a port offers", "2", 0,
	  .type = GSMP_QOS_CONFIGURATION, .build = build_port, .show = show_qos },
	{ NULL, "scheduler", "PORT ID", "make or change a waiting room; ID is 256 or more",
	  "2 300 --priority 1 --size 500 --threshold 400 --packet-discard",
	  CHANGE | OPTION(PRIORITY) | OPTION(WEIGHT) | OPTION(SIZE) | OPTION(THRESHOLD) |
		  OPTION(PACKET_DISCARD) | OPTION(FRAME_SCHEDULING) | OPTION(VC_MERGING) |
		  OPTION(WEIGHTED),
	  .type = GSMP_SCHEDULER, .build = build_scheduler, .show = show_scheduler, .quiet = true },
	{ NULL, "class", "PORT ID", "make or change a QoS class", "2 7 --priority 1 --shape 10000",
	  CHANGE | QOS | OPTION(OUTPUT), .type = GSMP_QOS_CLASS, .build = build_class,
	  .show = show_success, .quiet = true },
	{ NULL, "qos-branch", "IN OUT", "add or change a branch with QoS parameters",
	  "1/0/100 2/0/200 --pcr 10000 --scr 2000 --mbs 50",
	  CHANGE | QOS | NEW_BRANCH | OPTION(CLASS) | OPTION(SELECTIVE_DISCARD) |
		  OPTION(ALL_BRANCHES),
	  .type = GSMP_QOS_BRANCH, .build = build_qos_branch, .show = show_branches,
	  .quiet = true },
	{ NULL, "release-scheduler", "PORT ID", "delete a waiting room", "2 300", CHANGE,
	  .type = GSMP_QOS_RELEASE, .build = build_release_scheduler, .show = show_success,
	  .quiet = true },
	{ NULL, "release-class", "PORT ID", "delete a QoS class", "2 7", CHANGE,
	  .type = GSMP_QOS_RELEASE, .build = build_release_class, .show = show_success,
	  .quiet = true },

	{ "Others", "watch", "", "print events as they come", "--count 1", OPTION(COUNT),
	  .kind = VERB_WATCH },
	{ NULL, "run", "[FILE]", "run the commands in a file or standard input", "connections.txt",
	  0, .kind = VERB_RUN },
	{ NULL, "help", "[COMMAND]", "explain gsmpctl, or one command", "add-branch", 0,
	  .kind = VERB_HELP },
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
