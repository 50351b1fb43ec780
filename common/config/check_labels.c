/* Whether the pvcs, control channels and partitions fit their ports and keep clear of each other.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "atm/cell.h"
#include "base/alloc.h"
#include "config/reader.h"
#include "qos/contract.h"

/* A label that a line uses in one direction. */
struct claim {
	struct label label;
	struct label peer; /* the branch's other end */
	unsigned int line;
	const struct pvc_config *pvc; /* NULL for a control channel */
};

struct claims {
	struct claim *all;
	size_t count;
};

struct label_check {
	struct reader *reader;
	struct claims inputs, outputs;
	uint64_t guaranteed[MAX_PORTS];
};

static const struct section *port_section(const struct reader *reader,
					  const struct port_config *port)
{
	return &reader->sections[SECTION_PORT][port - reader->config->ports];
}

static bool check_fit(struct reader *reader, struct label label, unsigned int line)
{
	const struct port_config *port = config_port(reader->config, label.port);

	if (!port)
		return reader_fail(reader, line, "there is no [port %u]", label.port);
	if (port->uni && label.vpi > VPI_MAX_UNI)
		return reader_fail(reader, line,
				   "%s: VPIs end at %d with the UNI header of line %u",
				   label_format(label).text, VPI_MAX_UNI,
				   section_line(port_section(reader, port), "header"));
	if (!label.path && !label.vpi && !label.vci)
		return reader_fail(reader, line, "%s: VPI 0 with VCI 0 marks an idle cell",
				   label_format(label).text);
	return true;
}

static struct contract contract_of_pvc(const struct config *config, const struct pvc_config *pvc)
{
	bool named = pvc->service.kind == SERVICE_PROFILE;

	return contract_of_profile(named ? config_profile(config, pvc->service.id) : NULL);
}

static bool check_service(struct label_check *check, const struct pvc_config *pvc,
			  uint32_t out_port)
{
	struct reader *reader = check->reader;
	const struct port_config *port = config_port(reader->config, out_port);
	uint64_t *guaranteed = &check->guaranteed[port - reader->config->ports];

	if (pvc->service.kind == SERVICE_ROOM && pvc->service.id >= port->priorities)
		return reader_fail(reader, pvc->line, "[port %u] on line %u has priorities 0 to %u",
				   out_port, port_section(reader, port)->line,
				   port->priorities - 1U);
	*guaranteed += contract_of_pvc(reader->config, pvc).guarantee;
	if (port->rate != RATE_UNLIMITED && *guaranteed > port->rate)
		return reader_fail(
			reader, pvc->line,
			"this brings the guarantees to %" PRIu64 " cells/s, but [port %u] "
			"on line %u carries only %u",
			*guaranteed, out_port, port_section(reader, port)->line, port->rate);
	return true;
}

static void claim(struct claims *claims, struct claim claim)
{
	claims->all = xgrow(claims->all, claims->count, sizeof(claim));
	claims->all[claims->count++] = claim;
}

static bool claim_branch(struct label_check *check, const struct pvc_config *pvc, struct label in,
			 struct label out)
{
	claim(&check->inputs, (struct claim){ in, out, pvc->line, pvc });
	claim(&check->outputs, (struct claim){ out, in, pvc->line, pvc });
	return check_service(check, pvc, out.port);
}

static bool claim_pvc(struct label_check *check, const struct pvc_config *pvc)
{
	return check_fit(check->reader, pvc->in, pvc->line) &&
	       check_fit(check->reader, pvc->out, pvc->line) &&
	       claim_branch(check, pvc, pvc->in, pvc->out) &&
	       (pvc->one_way || claim_branch(check, pvc, pvc->out, pvc->in));
}

static bool claim_control_channel(struct label_check *check, const struct section *section)
{
	struct claim channel = { section->listener.atm, .line = section_line(section, "atm") };

	if (!channel.line)
		return true;
	claim(&check->inputs, channel);
	claim(&check->outputs, channel);
	return check_fit(check->reader, channel.label, channel.line);
}

static int compare_claims(const void *left, const void *right)
{
	const struct claim *a = left, *b = right;
	int order = label_compare(a->label, b->label);

	if (!order)
		order = label_compare(a->peer, b->peer);
	return order ? order : (a->line > b->line) - (a->line < b->line);
}

static const char *claim_owner(const struct claim *claim)
{
	return claim->pvc ? "pvc" : "control channel";
}

/* Sorted claims can only clash with their neighbours. The later line gets the blame. */
static bool check_neighbours(struct reader *reader, const struct claim *a, const struct claim *b)
{
	const struct claim *early = a->line < b->line ? a : b, *late = early == a ? b : a;
	bool pvcs = a->pvc && b->pvc;

	if (a->label.port != b->label.port || a->label.vpi != b->label.vpi)
		return true;
	if (a->label.path != b->label.path)
		return reader_fail(reader, late->line,
				   "%s conflicts with %s on line %u: a VPI is switched either as a "
				   "path or by its channels",
				   label_format(late->label).text, label_format(early->label).text,
				   early->line);
	if (a->label.vci != b->label.vci)
		return true;
	if (pvcs && label_equal(a->peer, b->peer))
		return reader_fail(reader, late->line, "%s and %s are already connected on line %u",
				   label_format(a->label).text, label_format(a->peer).text,
				   early->line);
	if (pvcs && a->pvc->one_way && b->pvc->one_way)
		return true;
	return reader_fail(reader, late->line, "%s is already taken by the %s on line %u%s",
			   label_format(a->label).text, claim_owner(early), early->line,
			   pvcs ? "; for multipoint, make both one-way" : "");
}

static bool check_clashes(struct reader *reader, struct claims *claims)
{
	if (claims->count)
		qsort(claims->all, claims->count, sizeof(struct claim), compare_claims);
	for (size_t i = 1; i < claims->count; i++)
		if (!check_neighbours(reader, &claims->all[i - 1], &claims->all[i]))
			return false;
	return true;
}

/* A connection has one policer, which comes before its branches. */
static bool check_policers(struct reader *reader, const struct claim *a, const struct claim *b)
{
	struct contract first = contract_of_pvc(reader->config, a->pvc);
	struct contract second = contract_of_pvc(reader->config, b->pvc);

	return policer_spec_equal(&first.policer, &second.policer) ||
	       reader_fail(reader, MAX(a->line, b->line),
			   "%s is policed differently on line %u: give its branches one profile",
			   label_format(a->label).text, MIN(a->line, b->line));
}

static bool check_connections(struct reader *reader, const struct claims *inputs)
{
	size_t connections = 0, branches = 0;

	for (size_t i = 0; i < inputs->count; i++) {
		const struct claim *input = &inputs->all[i];
		bool fresh = !i || !label_equal(input[-1].label, input->label);

		if (!fresh && !check_policers(reader, input - 1, input))
			return false;
		connections += fresh && input->pvc;
		branches = fresh ? 1 : branches + 1;
		if (branches > MAX_BRANCHES)
			return reader_fail(reader, input->line,
					   "%s has more than the limit of %d branches",
					   label_format(input->label).text, MAX_BRANCHES);
		if (connections > MAX_CONNECTIONS)
			return reader_fail(reader, input->line,
					   "more than the limit of %d connections, counting each "
					   "direction",
					   MAX_CONNECTIONS);
	}
	return true;
}

static bool blocks_overlap(const struct label_range *a, const struct label_range *b)
{
	return a->min_vpi <= b->max_vpi && b->min_vpi <= a->max_vpi && a->min_vci <= b->max_vci &&
	       b->min_vci <= a->max_vci;
}

/* One partition may use a VPI either way, so its own paths and channels may overlap. */
static bool check_overlap(struct reader *reader, const struct range_line *early,
			  const struct range_line *late)
{
	const struct partition_range *a = &early->range, *b = &late->range;
	bool inputs;

	if (a->port != b->port || (early->partition == late->partition && a->path != b->path))
		return true;
	inputs = blocks_overlap(&a->in, &b->in);
	if (!inputs && !blocks_overlap(&a->out, &b->out))
		return true;
	return reader_fail(reader, late->line,
			   "these %s labels on port %u overlap those of [partition %u] on line %u",
			   inputs ? "input" : "output", a->port, early->partition, early->line);
}

/* The first claim at or after a label. */
static const struct claim *claims_seek(const struct claims *claims, struct label label)
{
	size_t low = 0, high = claims->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (label_compare(claims->all[middle].label, label) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < claims->count ? &claims->all[low] : NULL;
}

static const struct claim *pvc_within(const struct claims *claims, uint32_t port,
				      const struct label_range *block)
{
	for (uint16_t vpi = block->min_vpi; vpi <= block->max_vpi; vpi++) {
		const struct claim *at = claims_seek(claims, (struct label){ port, vpi, 0, true });

		if (at && !at->label.path)
			at = claims_seek(claims,
					 (struct label){ port, vpi, block->min_vci, false });
		while (at && !at->pvc)
			at = at + 1 < claims->all + claims->count ? at + 1 : NULL;
		if (at && at->label.port == port && label_range_contains(block, at->label))
			return at;
	}
	return NULL;
}

static bool check_range(struct label_check *check, const struct range_line *range)
{
	struct reader *reader = check->reader;
	uint32_t port = range->range.port;
	const struct claim *pvc = pvc_within(&check->inputs, port, &range->range.in);

	if (!config_port(reader->config, port))
		return reader_fail(reader, range->line, "there is no [port %u]", port);
	for (const struct range_line *other = reader->ranges; other < range; other++)
		if (!check_overlap(reader, other, range))
			return false;
	if (!pvc)
		pvc = pvc_within(&check->outputs, port, &range->range.out);
	if (pvc)
		return reader_fail(reader, pvc->line, "%s belongs to [partition %u] on line %u",
				   label_format(pvc->label).text, range->partition, range->line);
	return true;
}

bool check_labels(struct reader *reader)
{
	struct label_check check = { .reader = reader };
	bool good = true;

	for (size_t i = 0; good && i < reader->n_sections[SECTION_GSMP]; i++)
		good = claim_control_channel(&check, &reader->sections[SECTION_GSMP][i]);
	for (size_t i = 0; good && i < reader->config->n_pvcs; i++)
		good = claim_pvc(&check, &reader->config->pvcs[i]);
	good = good && check_clashes(reader, &check.inputs) &&
	       check_clashes(reader, &check.outputs) && check_connections(reader, &check.inputs);
	for (size_t i = 0; good && i < reader->n_ranges; i++)
		good = check_range(&check, &reader->ranges[i]);
	free(check.inputs.all);
	free(check.outputs.all);
	return good;
}
