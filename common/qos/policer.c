#include "qos/policer.h"

#include "atm/cell.h"

void policer_configure(struct policer *policer, const struct policer_spec *spec)
{
	gcra_configure(&policer->first, &spec->first);
	gcra_configure(&policer->second, &spec->second);
	policer->all_cells = spec->all_cells;
	policer->tag = spec->tag;
}

/* As in the ATM Forum's conformance definitions, a discarded cell is charged to neither GCRA. */
static bool judge(struct policer *policer, uint32_t *header, const struct moment *at)
{
	bool meets_second = policer->all_cells || !(*header & HEADER_CLP);
	bool first = gcra_conforms(&policer->first, at);
	bool second = !meets_second || gcra_conforms(&policer->second, at);

	if (!first && !policer->all_cells)
		return false;
	if (first && second) {
		gcra_charge(&policer->first, at->arrival);
		if (meets_second && policer->second.increment)
			gcra_charge(&policer->second, at->arrival);
		return true;
	}
	if (!policer->tag)
		return false;
	if (first)
		gcra_charge(&policer->first, at->arrival);
	*header |= HEADER_CLP;
	return true;
}

static bool enter_class(const struct policer *policer, uint32_t *header, const struct moment *at)
{
	struct traffic *traffic = policer->class_traffic;
	uint32_t arrived = *header;
	bool passes = judge(policer->next, header, at);

	traffic->in_cells++;
	traffic->in_frames += header_ends_frame(arrived);
	traffic->in_discards += !passes;
	traffic->tagged += *header != arrived;
	return passes;
}

bool policer_pass(struct policer *policer, uint32_t *header, const struct moment *at)
{
	uint32_t arrived = *header;

	if (!judge(policer, header, at) || (policer->next && !enter_class(policer, header, at))) {
		policer->discards++;
		return false;
	}
	policer->tagged += *header != arrived;
	return true;
}
