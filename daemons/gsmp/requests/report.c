/* Report Connection State (RFC 2297 section 6.3), a page of the fabric's branches at a time. */
#include "requests/exchange.h"

enum {
	MAX_PARTS = 0x7fff,	  /* that CPlane's header can count */
	ALWAYS_HELD = 256 * 1024, /* bytes of a report, however little is spare */
};

static struct scan first_scan(const struct gsmp_message *request)
{
	const struct gsmp_report *report = &request->report;
	struct scan scan = { .from = { .port = request->port, .path = true }, .limit = MAX_PAGE };

	if (report->all) {
		scan.scope = SCOPE_PORT;
	} else if (report->whole_path) {
		scan.scope = SCOPE_VPI;
		scan.from.vpi = report->vpi;
	} else {
		scan.scope = SCOPE_LABEL;
		scan.from = (struct label){ request->port, report->vpi, report->vci, false };
	}
	return scan;
}

static enum reason ask_report(struct exchange *exchange)
{
	ask(exchange, COMMAND_LIST_BRANCHES)->scan = first_scan(&exchange->message);
	exchange->blocks = true;
	return REASON_OK;
}

static void start_report(struct exchange *exchange)
{
	struct listing *listing = exchange->listing;
	struct gsmp_report *report = &start_parts(exchange)->report;

	if (report->all || report->whole_path)
		report->vpi = report->vci = 0;
	listing->draft_size = measure_draft(exchange);
	listing->next = (struct command){ .type = COMMAND_LIST_BRANCHES,
					  .scan = first_scan(&exchange->message) };
}

static void next_part(struct exchange *exchange, bool unfinished)
{
	struct listing *listing = exchange->listing;
	struct gsmp_report *report = &listing->draft.report;

	report->unfinished = unfinished;
	respond_with_part(exchange, false);
	report->unfinished = false;
	report->sequence++;
	report->count = 0;
	listing->draft_size = measure_draft(exchange);
}

/* A connection is split only if it cannot have a message to itself. */
static void add_branch(struct exchange *exchange, const struct branch_info *branch)
{
	struct listing *listing = exchange->listing;
	struct gsmp_report *report = &listing->draft.report;
	bool continues = report->count &&
			 (report->merged ||
			  label_equal(report->branches[report->count - 1].in, branch->state.in));
	size_t needed = continues ? GSMP_BRANCH_RECORD_SIZE
				  : GSMP_CONNECTION_RECORD_SIZE +
					    GSMP_BRANCH_RECORD_SIZE * MAX(branch->branches, 1U);

	if (report->count && listing->draft_size + needed > gsmp_link_mtu(exchange->terms->link))
		next_part(exchange, continues);
	if (!continues || !report->count)
		listing->draft_size += GSMP_CONNECTION_RECORD_SIZE;
	listing->draft_size += GSMP_BRANCH_RECORD_SIZE;
	report->branches[report->count++] =
		(struct gsmp_branch){ branch->state.in, branch->state.out };
}

/* Whether the request named one connection, and its only branch shares an output. */
static bool is_merge(const struct exchange *exchange, const struct branch_info *branch)
{
	const struct gsmp_report *request = &exchange->message.report;

	return exchange->dialect->reports_merges && branch->merged && branch->branches == 1 &&
	       !request->all && request->whole_path == branch->state.in.path;
}

/* The CPlane draft's section 4.2: the report turns round, and lists that output's inputs. */
static void turn_to_inputs(struct listing *listing, struct label root)
{
	listing->draft.port = root.port;
	listing->draft.report.vpi = root.vpi;
	listing->draft.report.vci = root.vci;
	listing->draft.report.merged = true;
	listing->next.type = COMMAND_LIST_INPUTS;
	listing->next.scan = (struct scan){ .scope = SCOPE_LABEL, .from = root, .limit = MAX_PAGE };
	listing->unfinished = true;
}

static void continue_after(struct listing *listing, const struct branch_state *last)
{
	bool merged = listing->draft.report.merged;

	listing->next.scan.from = merged ? last->out : last->in;
	listing->next.scan.other = merged ? last->in : last->out;
	listing->next.scan.after = true;
	listing->unfinished = true;
}

static void add_page(struct exchange *exchange, const struct result *page)
{
	const struct gsmp_report *request = &exchange->message.report;
	bool one_channel = !request->all && !request->whole_path;

	for (size_t i = 0; i < page->n_records; i++)
		if (!one_channel || !page->records[i].branch.state.in.path)
			add_branch(exchange, &page->records[i].branch);
	if (page->more && page->n_records)
		continue_after(exchange->listing, &page->records[page->n_records - 1].branch.state);
}

static bool holds_too_much(const struct exchange *exchange)
{
	const struct listing *listing = exchange->listing;

	return listing->held.size > ALWAYS_HELD &&
	       (exchange->terms->short_of_memory || listing->parts + MAX_PAGE >= MAX_PARTS);
}

static void answer_report(struct exchange *exchange)
{
	struct listing *listing = exchange->listing;
	const struct result *page = &exchange->results[0];

	if (!exchange->reason && holds_too_much(exchange))
		exchange->reason = REASON_NO_RESOURCES;
	if (exchange->reason) {
		respond_with_refusal(exchange);
		return;
	}
	if (!listing->pages)
		start_report(exchange);
	if (!listing->pages && page->n_records && is_merge(exchange, &page->records[0].branch))
		turn_to_inputs(listing, page->records[0].branch.state.out);
	else
		add_page(exchange, page);
	if (listing->unfinished)
		return;
	if (listing->draft.report.count)
		respond_with_part(exchange, true);
	else
		respond_with_failure(exchange, GSMP_CODE_SPECIFIC);
}

const struct handler report_handler = { ask_report, answer_report };
