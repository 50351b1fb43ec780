/* The Connection Records of a Report Connection State response (RFC 2297 section 6.3). */
#include "gsmp/codec.h"

/* A record is about the root of a tree, and lists its leaves. A merge's root is its output. */
struct connection_record {
	bool all, whole_path, more;
	struct label root;
};

static void record_start(struct fields *fields, struct connection_record *record)
{
	field_flag(fields, &record->all);
	field_flag(fields, &record->whole_path);
	field_flag(fields, &record->root.path);
	field_flag(fields, &record->more);
	gsmp_vpi_vci(fields, &record->root.vpi, &record->root.vci);
}

static void branch_record(struct fields *fields, struct label *leaf, bool *last)
{
	field_u32(fields, &leaf->port, 32);
	field_flag(fields, last);
	field_unused(fields, 3);
	gsmp_vpi_vci(fields, &leaf->vpi, &leaf->vci);
}

static struct label root_of(const struct gsmp_report *report, size_t index)
{
	return report->merged ? report->branches[index].out : report->branches[index].in;
}

static struct label leaf_of(const struct gsmp_report *report, size_t index)
{
	return report->merged ? report->branches[index].in : report->branches[index].out;
}

static size_t end_of_record(const struct gsmp_report *report, size_t first)
{
	size_t end = first + 1;

	while (end < report->count && label_equal(root_of(report, end), root_of(report, first)))
		end++;
	return end;
}

size_t gsmp_count_connections(const struct gsmp_report *report)
{
	size_t count = 0;

	for (size_t i = 0; i < report->count; i = end_of_record(report, i))
		count++;
	return count;
}

static void write_record(struct fields *fields, const struct gsmp_message *message, size_t first)
{
	const struct gsmp_report *report = &message->report;
	size_t end = end_of_record(report, first);
	bool final = end == report->count;
	struct connection_record record = { .all = report->all && first == 0,
					    .whole_path = report->whole_path && first == 0,
					    .more = !final || message->result == GSMP_MORE,
					    .root = root_of(report, first) };

	record_start(fields, &record);
	for (size_t i = first; i < end; i++) {
		struct label leaf = leaf_of(report, i);
		bool last = i + 1 == end && !(final && report->unfinished);

		branch_record(fields, &leaf, &last);
	}
}

/* Returns whether another record is to follow. */
static bool read_record(struct fields *fields, struct gsmp_message *message)
{
	struct gsmp_report *report = &message->report;
	struct connection_record record = { .root.port = message->port };
	bool last = false;

	record_start(fields, &record);
	if (!report->count) {
		report->all = record.all;
		report->whole_path = record.whole_path;
	}
	do {
		struct label leaf = { .path = record.root.path };

		branch_record(fields, &leaf, &last);
		if (fields_bound(fields, report->count + 1U, GSMP_MAX_REPORTED))
			report->branches[report->count++] =
				report->merged ? (struct gsmp_branch){ leaf, record.root }
					       : (struct gsmp_branch){ record.root, leaf };
	} while (!last && fields_left(fields));
	report->unfinished = !last;
	return record.more;
}

void gsmp_connection_records(struct fields *fields, struct gsmp_message *message, size_t limit)
{
	const struct gsmp_report *report = &message->report;

	if (fields_reading(fields)) {
		while (limit-- && fields_left(fields) && read_record(fields, message))
			continue;
		return;
	}
	for (size_t i = 0; i < report->count; i = end_of_record(report, i))
		write_record(fields, message, i);
}
