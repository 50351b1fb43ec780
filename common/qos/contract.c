#include "qos/contract.h"

/* For descriptors that name none. A host that sends over UDP cannot be much more exact. */
#define DEFAULT_CDVT (10 * MILLISECOND)

/* AtmServiceCategory. */
enum category {
	CATEGORY_OTHER = 1,
	CATEGORY_CBR,
	CATEGORY_RT_VBR,
	CATEGORY_NRT_VBR,
	CATEGORY_ABR,
	CATEGORY_UBR,
};

/* A contract in the ATM Forum's terms. */
struct terms {
	enum category category;
	uint32_t pcr, scr, mbs, mcr;
	uint32_t pcr0; /* the peak rate of cells with CLP clear */
	uint64_t cdvt; /* nanoseconds */
	bool all_cells, tag;
};

/* As RFC 2297 section 9.6 suggests. */
static const struct terms conformances[] = {
	[CONFORMANCE_CBR1] = { .category = CATEGORY_CBR, .all_cells = true },
	[CONFORMANCE_VBR1] = { .category = CATEGORY_RT_VBR, .all_cells = true },
	[CONFORMANCE_VBR2] = { .category = CATEGORY_RT_VBR },
	[CONFORMANCE_VBR3] = { .category = CATEGORY_RT_VBR, .tag = true },
	[CONFORMANCE_UBR1] = { .category = CATEGORY_UBR, .all_cells = true },
	[CONFORMANCE_UBR2] = { .category = CATEGORY_UBR, .all_cells = true, .tag = true },
};

/* RFC 2514's descriptor types: which parameter, from 1, holds each term. */
static const struct layout {
	uint8_t pcr, pcr0, scr, mbs, mcr, cdvt;
	bool all_cells, tag;
} layouts[] = {
	[1] = { 0 },						   /* atmNoTrafficDescriptor */
	[2] = { .pcr = 1, .all_cells = true },			   /* atmNoClpNoScr */
	[3] = { .pcr = 1, .pcr0 = 2 },				   /* atmClpNoTaggingNoScr */
	[4] = { .pcr = 1, .pcr0 = 2, .tag = true },		   /* atmClpTaggingNoScr */
	[5] = { .pcr = 1, .scr = 2, .mbs = 3, .all_cells = true }, /* atmNoClpScr */
	[6] = { .pcr = 1, .scr = 2, .mbs = 3 },			   /* atmClpNoTaggingScr */
	[7] = { .pcr = 1, .scr = 2, .mbs = 3, .tag = true },	   /* atmClpTaggingScr */
	[8] = { .pcr = 1, .cdvt = 2, .mcr = 3 },		   /* atmClpNoTaggingMcr */
	[9] = { .pcr = 1, .cdvt = 2, .all_cells = true },	   /* atmClpTransparentNoScr */
	[10] = { .pcr = 1, .scr = 2, .mbs = 3, .cdvt = 4, .all_cells = true }, /* VBR.1 */
	[11] = { .pcr = 1, .cdvt = 2, .all_cells = true, .tag = true },	       /* UBR.2 */
	[12] = { .pcr = 1, .cdvt = 2, .all_cells = true }, /* atmNoClpNoScrCdvt */
	[13] = { .pcr = 1, .scr = 2, .mbs = 3, .cdvt = 4, .all_cells = true }, /* atmNoClpScrCdvt */
	[14] = { .pcr = 1, .scr = 2, .mbs = 3, .cdvt = 4 },		       /* VBR.2 */
	[15] = { .pcr = 1, .scr = 2, .mbs = 3, .cdvt = 4, .tag = true },       /* VBR.3 */
};

/* Rounded down, so that traffic at exactly the rate conforms. */
static uint64_t increment_of(uint32_t rate)
{
	return rate ? QOS_SCALING_FACTOR / rate : 0;
}

static struct policer_spec policer_of(const struct terms *terms)
{
	uint64_t peak = increment_of(terms->pcr), sustained = increment_of(terms->scr);
	struct policer_spec policer = {
		.first = { peak, terms->cdvt },
		.second = { increment_of(terms->pcr0), terms->cdvt },
		.all_cells = terms->all_cells,
		.tag = terms->tag,
	};

	if (sustained)
		policer.second =
			(struct gcra_spec){ sustained,
					    (terms->mbs - 1) * (sustained - peak) + terms->cdvt };
	return policer;
}

static struct contract contract_of(const struct terms *terms)
{
	struct contract contract = {
		.policer = policer_of(terms),
		.regulator.function = REGULATOR_NONE,
		.urgency = URGENCY_BEST_EFFORT,
		.tagged_yield = terms->pcr && (terms->tag || !terms->all_cells),
	};

	if (terms->category == CATEGORY_CBR) {
		contract.urgency = URGENCY_CONSTANT;
		contract.guarantee = terms->pcr;
	} else if (terms->category == CATEGORY_RT_VBR || terms->category == CATEGORY_NRT_VBR) {
		contract.urgency =
			terms->category == CATEGORY_RT_VBR ? URGENCY_REAL_TIME : URGENCY_ASSURED;
		contract.guarantee = terms->scr;
	} else if (terms->mcr) {
		contract.urgency = URGENCY_ASSURED;
		contract.guarantee = terms->mcr;
		contract.regulator = (struct regulator_spec){
			.function = REGULATOR_POLICING,
			.rate = { increment_of(terms->mcr), terms->cdvt },
			.differentiated = true,
		};
	}
	return contract;
}

struct contract contract_of_profile(const struct profile *profile)
{
	struct contract contract;
	struct terms terms;

	if (!profile)
		return contract_of(&conformances[CONFORMANCE_UBR1]);
	terms = conformances[profile->conformance];
	terms.pcr = profile->pcr;
	terms.scr = profile->scr;
	terms.mbs = profile->mbs;
	terms.cdvt = (uint64_t)profile->cdvt * MICROSECOND;
	contract = contract_of(&terms);
	if (profile->shape)
		contract.regulator =
			(struct regulator_spec){ .function = REGULATOR_SHAPING,
						 .rate.increment = increment_of(profile->pcr) };
	return contract;
}

static uint32_t parameter(const struct descriptor_state *descriptor, uint8_t number)
{
	return number ? descriptor->parameters[number - 1] : 0;
}

static bool rates_agree(const struct terms *terms, const struct layout *layout)
{
	if (terms->pcr > QOS_SCALING_FACTOR || terms->mbs > INT32_MAX)
		return false;
	if ((layout->scr && (!terms->scr || !terms->mbs)) || (layout->pcr0 && !terms->pcr0))
		return false;
	return terms->scr <= terms->pcr && terms->pcr0 <= terms->pcr && terms->mcr <= terms->pcr;
}

/* UBR is the column's default, so it goes with every type. */
static bool category_agrees(const struct terms *terms, const struct layout *layout)
{
	switch (terms->category) {
	case CATEGORY_CBR:
		return terms->pcr && !layout->scr && !layout->mcr &&
		       !(terms->tag && terms->all_cells);
	case CATEGORY_RT_VBR:
	case CATEGORY_NRT_VBR:
		return layout->scr;
	case CATEGORY_ABR:
		return terms->pcr && layout->mcr;
	case CATEGORY_OTHER:
	case CATEGORY_UBR:
		return true;
	}
	return false;
}

bool contract_of_descriptor(const struct descriptor_state *descriptor, struct contract *contract)
{
	const struct layout *layout;
	struct terms terms;

	*contract = contract_of_profile(NULL);
	if (!descriptor || !descriptor->type || descriptor->type >= ARRAY_SIZE(layouts))
		return false;
	layout = &layouts[descriptor->type];
	terms = (struct terms){
		.category = descriptor->service_category,
		.pcr = parameter(descriptor, layout->pcr),
		.pcr0 = parameter(descriptor, layout->pcr0),
		.scr = parameter(descriptor, layout->scr),
		.mbs = parameter(descriptor, layout->mbs),
		.mcr = parameter(descriptor, layout->mcr),
		.cdvt = layout->cdvt ? parameter(descriptor, layout->cdvt) * UINT64_C(100)
				     : (uint64_t)DEFAULT_CDVT,
		.all_cells = layout->all_cells,
		.tag = layout->tag,
	};
	if (!rates_agree(&terms, layout) || !category_agrees(&terms, layout))
		return false;
	*contract = contract_of(&terms);
	contract->packet_discard = descriptor->frame_discard;
	return true;
}

static bool gcra_spec_equal(const struct gcra_spec *a, const struct gcra_spec *b)
{
	return a->increment == b->increment && (!a->increment || a->limit == b->limit);
}

bool policer_spec_equal(const struct policer_spec *a, const struct policer_spec *b)
{
	return gcra_spec_equal(&a->first, &b->first) && gcra_spec_equal(&a->second, &b->second) &&
	       (!policer_spec_is_set(a) || (a->all_cells == b->all_cells && a->tag == b->tag));
}

uint32_t regulator_guarantee(const struct regulator_spec *spec)
{
	if (!regulator_differentiates(spec) || !spec->rate.increment)
		return 0;
	return (uint32_t)(QOS_SCALING_FACTOR / spec->rate.increment);
}
