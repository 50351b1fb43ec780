/* Quality of service requests (RFC 2297 section 9), from rates and bursts. */
#include "build.h"

#include <string.h>

enum { DEFAULT_CDVT = 10000 /* microseconds */, LONGEST_ACTION = 32 };
enum excess_action { EXCESS_TAG, EXCESS_DISCARD, EXCESS_DIFFERENTIATE };

static const char *const actions[] = {
	[EXCESS_TAG] = "tag",
	[EXCESS_DISCARD] = "discard",
	[EXCESS_DIFFERENTIATE] = "differentiate",
};

static const struct names action_names = { actions, ARRAY_SIZE(actions) };

static uint16_t operand_room(struct arguments *arguments)
{
	return (uint16_t)operand_number(arguments, "the scheduler identifier",
					ROOM_FIRST_ESTABLISHED, ROOM_NONE - 1);
}

static uint32_t operand_class(struct arguments *arguments)
{
	return operand_number(arguments, "the class identifier", 1, CLASS_NONE - 1);
}

/* Rounded down, so that cells at exactly the rate conform. 0 turns a GCRA off. */
static uint64_t increment_of(const struct arguments *arguments, enum option_id rate)
{
	uint32_t cells = option_number(arguments, rate, 0);

	return cells ? QOS_SCALING_FACTOR / cells : 0;
}

static struct policer_spec read_policer(struct arguments *arguments)
{
	uint64_t peak = increment_of(arguments, OPTION_PCR);
	uint64_t sustained = increment_of(arguments, OPTION_SCR);
	uint64_t cdvt = option_number(arguments, OPTION_CDVT, DEFAULT_CDVT) * (uint64_t)MICROSECOND;
	uint64_t burst = option_number(arguments, OPTION_MBS, 1) - 1;

	options_need(arguments, OPTION(CDVT) | OPTION(SCR) | OPTION(TAG), OPTION_PCR);
	options_need(arguments, OPTION(MBS) | OPTION(CLP_SELECTIVE), OPTION_SCR);
	if (sustained && sustained < peak)
		arguments_fail(arguments, "--scr cannot be above --pcr");
	return (struct policer_spec){
		.first = { peak, peak ? cdvt : 0 },
		.second = { sustained, sustained ? burst * (sustained - peak) + cdvt : 0 },
		.all_cells = peak && !option_given(arguments, OPTION_CLP_SELECTIVE),
		.tag = option_given(arguments, OPTION_TAG),
	};
}

static void read_excess(struct arguments *arguments, struct regulator_spec *regulator)
{
	bool *const flags[] = { [EXCESS_TAG] = &regulator->tag,
				[EXCESS_DISCARD] = &regulator->discard,
				[EXCESS_DIFFERENTIATE] = &regulator->differentiated };
	const char *at = arguments->texts[OPTION_EXCESS];

	if (regulator->function == REGULATOR_NONE)
		arguments_fail(arguments, "--excess needs --police or --shape");
	do {
		size_t length = strcspn(at, ",");
		char word[LONGEST_ACTION];

		text_copy(word, MIN(sizeof(word), length + 1), at);
		*flags[arguments_keyword(arguments, word, "an excess action", &action_names)] =
			true;
		at += length;
	} while (*at++);
}

static struct regulator_spec read_regulator(struct arguments *arguments)
{
	struct regulator_spec regulator = { .function = REGULATOR_NONE };
	bool second_room = option_given(arguments, OPTION_EXCESS_SCHEDULER);

	options_exclude(arguments, OPTION(POLICE) | OPTION(SHAPE));
	options_need(arguments, OPTION(BURST), OPTION_POLICE);
	if (option_given(arguments, OPTION_SHAPE)) {
		regulator.function = REGULATOR_SHAPING;
		regulator.rate.increment = increment_of(arguments, OPTION_SHAPE);
	} else if (option_given(arguments, OPTION_POLICE)) {
		regulator.function = REGULATOR_POLICING;
		regulator.rate.increment = increment_of(arguments, OPTION_POLICE);
		regulator.rate.limit = option_given(arguments, OPTION_BURST)
					       ? regulator.rate.increment *
							 option_number(arguments, OPTION_BURST, 0)
					       : DEFAULT_CDVT * MICROSECOND;
	}
	regulator.differentiated = second_room && regulator.function != REGULATOR_NONE;
	if (option_given(arguments, OPTION_EXCESS))
		read_excess(arguments, &regulator);
	else
		regulator.discard = !second_room && regulator.function == REGULATOR_POLICING;
	return regulator;
}

static uint16_t read_room(struct arguments *arguments, uint16_t otherwise)
{
	options_exclude(arguments, OPTION(PRIORITY) | OPTION(SCHEDULER));
	return (uint16_t)option_number(arguments, OPTION_SCHEDULER,
				       option_number(arguments, OPTION_PRIORITY, otherwise));
}

void build_scheduler(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
	message->room = (struct room_state){
		.id = operand_room(arguments),
		.priority = (uint8_t)option_number(arguments, OPTION_PRIORITY, 0),
		.weight = (uint16_t)option_number(arguments, OPTION_WEIGHT, 0),
		.packet_discard = option_given(arguments, OPTION_PACKET_DISCARD),
		.frame_scheduling = option_given(arguments, OPTION_FRAME_SCHEDULING),
		.vc_merging = option_given(arguments, OPTION_VC_MERGING),
		.weighted = option_given(arguments, OPTION_WEIGHTED),
		.size = option_number(arguments, OPTION_SIZE, 0),
		.threshold = option_number(arguments, OPTION_THRESHOLD, 0),
	};
}

void build_class(struct arguments *arguments, struct gsmp_message *message)
{
	struct class_state *class = &message->class;

	message->port = operand_port(arguments);
	class->id = operand_class(arguments);
	class->policer = read_policer(arguments);
	class->regulator = read_regulator(arguments);
	class->weight = (uint16_t)option_number(arguments, OPTION_WEIGHT, 0);
	class->room = read_room(arguments, ROOM_NONE);
	class->excess_room = (uint16_t)option_number(arguments, OPTION_EXCESS_SCHEDULER, ROOM_NONE);
	if (class->room != ROOM_NONE)
		class->out_port = option_number(arguments, OPTION_OUTPUT, message->port);
	else if (option_given(arguments, OPTION_OUTPUT))
		arguments_fail(arguments, "--output needs --priority or --scheduler");
}

void build_qos_branch(struct arguments *arguments, struct gsmp_message *message)
{
	struct flow_spec *flow = &message->connection.flow;

	build_branch(arguments, message, GSMP_QOS_PATH_BRANCH);
	/* Section 9.6: a switch ignores the regulator of a connection in a class. */
	options_exclude(arguments, OPTION(CLASS) | OPTION(POLICE) | OPTION(SHAPE));
	flow->class_id = option_number(arguments, OPTION_CLASS, CLASS_NONE);
	flow->room = read_room(arguments, flow->class_id == CLASS_NONE ? 0 : ROOM_NONE);
	flow->excess_room = (uint16_t)option_number(arguments, OPTION_EXCESS_SCHEDULER, ROOM_NONE);
	flow->weight = (uint16_t)option_number(arguments, OPTION_WEIGHT, 0);
	flow->selective_discard = option_given(arguments, OPTION_SELECTIVE_DISCARD);
	flow->policer = read_policer(arguments);
	flow->regulator = read_regulator(arguments);
	message->connection.all_branches = option_given(arguments, OPTION_ALL_BRANCHES);
}

void build_release_scheduler(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
	message->release.room = operand_room(arguments);
}

void build_release_class(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
	message->release = (struct gsmp_release){ ROOM_NONE, operand_class(arguments) };
}

void build_class_statistics(struct arguments *arguments, struct gsmp_message *message)
{
	message->port = operand_port(arguments);
	message->statistics.class_id = operand_class(arguments);
}
