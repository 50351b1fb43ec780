/* Values made of labels: a control channel, ranges, and permanent connections. */
#include <string.h>

#include "atm/cell.h"
#include "base/alloc.h"
#include "config/reader.h"
#include "textfile/words.h"

enum { DEFAULT_CONTROL_VCI = 15 /* RFC 2297 section 2.1 */ };

enum range_word { RANGE_IN, RANGE_OUT, RANGE_P2MP, RANGE_MP2P };
enum pvc_word { PVC_ONE_WAY, PVC_PROFILE, PVC_PRIORITY };

static const char *const range_words[] = { "in", "out", "p2mp", "mp2p" };
static const char *const pvc_words[] = { "one-way", "profile", "priority" };
static const struct names range_names = { range_words, ARRAY_SIZE(range_words) };
static const struct names pvc_names = { pvc_words, ARRAY_SIZE(pvc_words) };

/* Returns the keyword's number, which becomes a bit in `seen`, or -1. */
static int find_keyword(const struct names *names, const char *word, unsigned int *seen,
			struct error *error)
{
	struct suggestion suggestion = { .word = word };
	int found = names_find(names, word);

	if (found < 0) {
		suggestion_offer_names(&suggestion, names);
		error_set(error, "unexpected \"%.64s\"%s", word,
			  suggestion_format(&suggestion).text);
		return -1;
	}
	if (*seen & 1U << found) {
		error_set(error, "\"%s\" stands twice", word);
		return -1;
	}
	*seen |= 1U << found;
	return found;
}

static bool parse_channel(struct reader *reader, const struct key *key, void *record, char *text)
{
	struct label *label = key_field(key, record);
	uint64_t port;

	if (text_to_number(text, 1, MAX_PORT_NUMBER, &port))
		*label = (struct label){ .port = (uint32_t)port, .vci = DEFAULT_CONTROL_VCI };
	else if (!label_parse(text, label, reader->error))
		return false;
	return !label->path || error_set(reader->error, "%s is a path: write PORT/VPI/VCI", text);
}

static void print_channel(FILE *out, const struct key *key, const void *record)
{
	const struct label *label = key_field(key, record);

	if (label->port)
		key_print(out, key, "%s", label_format(*label).text);
}

static bool parse_labels(struct reader *reader, const struct key *key, void *record, char *text)
{
	return label_range_parse(text, key_field(key, record), false, reader->error);
}

static void print_labels(FILE *out, const struct key *key, const void *record)
{
	key_print(out, key, "%s", label_range_format(key_field(key, record), false).text);
}

/* The CPlane draft's port records carry 8-bit VPIs. */
static bool parse_block(const char *text, bool path, struct label_range *block, struct error *error)
{
	if (!label_range_parse(text ? text : "", block, path, error))
		return false;
	return block->max_vpi <= VPI_MAX_UNI ||
	       error_set(error, "a partition's VPIs end at %d", VPI_MAX_UNI);
}

static bool scan_range(char *text, struct partition_range *range, struct error *error)
{
	const char *word = words_next(&text);
	unsigned int seen = 0;
	uint64_t port;

	if (!word || !text_to_number(word, 1, MAX_PORT_NUMBER, &port))
		return error_set(error, "write PORT in RANGE out RANGE [p2mp] [mp2p]");
	range->port = (uint32_t)port;
	while ((word = words_next(&text))) {
		int keyword = find_keyword(&range_names, word, &seen, error);

		if (keyword < 0)
			return false;
		if (keyword != RANGE_IN && keyword != RANGE_OUT)
			continue;
		if (!parse_block(words_next(&text), range->path,
				 keyword == RANGE_IN ? &range->in : &range->out, error))
			return false;
	}
	range->point_to_multipoint = seen & 1U << RANGE_P2MP;
	range->multipoint_to_point = seen & 1U << RANGE_MP2P;
	if (!(seen & 1U << RANGE_IN) || !(seen & 1U << RANGE_OUT))
		return error_set(error, "it needs both \"in RANGE\" and \"out RANGE\"");
	return true;
}

static bool parse_range(struct reader *reader, const struct key *key, void *record, char *text)
{
	struct partition_range range = { .path = key->type == &vp_type };
	struct partition_config *partition = record;
	size_t on_port = 0;

	if (!scan_range(text, &range, reader->error))
		return false;
	for (size_t i = 0; i < partition->n_ranges; i++)
		on_port += partition->ranges[i].port == range.port;
	if (on_port == MAX_PORT_RANGES || reader->n_ranges == MAX_RANGES)
		return error_set(
			reader->error,
			"more than the limit of %d ranges of one partition on one port, or "
			"%d in all",
			MAX_PORT_RANGES, MAX_RANGES);
	partition->ranges = xgrow(partition->ranges, partition->n_ranges, sizeof(range));
	partition->ranges[partition->n_ranges++] = range;
	reader->ranges = xgrow(reader->ranges, reader->n_ranges, sizeof(*reader->ranges));
	reader->ranges[reader->n_ranges++] =
		(struct range_line){ range, (uint8_t)reader->current->number, reader->file->line };
	return true;
}

static void print_ranges(FILE *out, const struct key *key, const void *record)
{
	const struct partition_config *partition = record;

	for (size_t i = 0; i < partition->n_ranges; i++) {
		const struct partition_range *range = &partition->ranges[i];

		if (range->path == (key->type == &vp_type))
			key_print(out, key, "%u in %s out %s%s%s", range->port,
				  label_range_format(&range->in, range->path).text,
				  label_range_format(&range->out, range->path).text,
				  range->point_to_multipoint ? " p2mp" : "",
				  range->multipoint_to_point ? " mp2p" : "");
	}
}

static bool parse_service(struct reader *reader, enum pvc_word keyword, const char *word,
			  struct service *service)
{
	uint64_t priority;

	if (service->kind != SERVICE_DEFAULT)
		return error_set(reader->error, "give a profile or a priority, not both");
	if (keyword == PVC_PRIORITY) {
		if (!word || !text_to_number(word, 0, MAX_PRIORITIES - 1, &priority))
			return error_set(reader->error, "a priority is a number from 0 to %d",
					 MAX_PRIORITIES - 1);
		*service = (struct service){ .kind = SERVICE_ROOM, .id = (uint32_t)priority };
		return true;
	}
	if (!word)
		return error_set(reader->error, "\"profile\" needs a name after it");
	service->kind = SERVICE_PROFILE;
	reader->profile_uses =
		xgrow(reader->profile_uses, reader->n_profile_uses, sizeof(struct profile_use));
	reader->profile_uses[reader->n_profile_uses++] =
		(struct profile_use){ reader->config->n_pvcs, xstrdup(word) };
	return true;
}

static bool scan_pvc(struct reader *reader, char *text, struct pvc_config *pvc)
{
	const char *in = words_next(&text), *out = words_next(&text), *word;
	unsigned int seen = 0;

	if (!out)
		return error_set(reader->error, "it needs two labels, as in 1/0/100 2/0/200");
	if (!label_parse(in, &pvc->in, reader->error) ||
	    !label_parse(out, &pvc->out, reader->error))
		return false;
	if (pvc->in.path != pvc->out.path)
		return error_set(reader->error, "it cannot join a path to a channel");
	while ((word = words_next(&text))) {
		int keyword = find_keyword(&pvc_names, word, &seen, reader->error);

		if (keyword < 0)
			return false;
		if (keyword == PVC_ONE_WAY)
			pvc->one_way = true;
		else if (!parse_service(reader, (enum pvc_word)keyword, words_next(&text),
					&pvc->service))
			return false;
	}
	if (!pvc->one_way && label_equal(pvc->in, pvc->out))
		return error_set(reader->error, "to send %s back to itself, add one-way", in);
	return true;
}

static bool parse_pvc(struct reader *reader, UNUSED const struct key *key, void *record, char *text)
{
	struct pvc_config pvc = { .service.kind = SERVICE_DEFAULT, .line = reader->file->line };
	struct config *config = record;

	if (config->n_pvcs == MAX_CONNECTIONS)
		return error_set(reader->error, "more than the limit of %d lines", MAX_CONNECTIONS);
	if (!scan_pvc(reader, text, &pvc))
		return false;
	config->pvcs = xgrow(config->pvcs, config->n_pvcs, sizeof(pvc));
	config->pvcs[config->n_pvcs++] = pvc;
	return true;
}

static void print_pvcs(FILE *out, const struct key *key, const void *record)
{
	const struct config *config = record;

	for (size_t i = 0; i < config->n_pvcs; i++) {
		const struct pvc_config *pvc = &config->pvcs[i];
		char service[2 * MAX_NAME] = "";

		if (pvc->service.kind == SERVICE_PROFILE)
			snprintf(service, sizeof(service), " profile %s",
				 config_profile(config, pvc->service.id)->name);
		else if (pvc->service.kind == SERVICE_ROOM)
			snprintf(service, sizeof(service), " priority %u", pvc->service.id);
		key_print(out, key, "%s %s%s%s", label_format(pvc->in).text,
			  label_format(pvc->out).text, pvc->one_way ? " one-way" : "", service);
	}
}

const struct value_type channel_type = { parse_channel, print_channel, false };
const struct value_type labels_type = { parse_labels, print_labels, false };
const struct value_type vc_type = { parse_range, print_ranges, false };
const struct value_type vp_type = { parse_range, print_ranges, false };
const struct value_type pvc_type = { parse_pvc, print_pvcs, false };
