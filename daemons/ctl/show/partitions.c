#include <string.h>

#include "show/topic.h"

static const struct column columns[] = {
	{ "partition", COLUMN_TABLE_ONLY },	  { "partition_id", COLUMN_DATA_ONLY },
	{ "ports", COLUMN_EVERYWHERE },		  { "connections", COLUMN_EVERYWHERE },
	{ "max_connections", COLUMN_EVERYWHERE }, { "guaranteed_rate", COLUMN_EVERYWHERE },
	{ "max_rate", COLUMN_EVERYWHERE },	  { "labels", COLUMN_EVERYWHERE },
};

struct listing {
	struct printer *printer;
	const struct result *ranges;
};

/* As in "1/0/32-999", "2/10-19" for paths, or "1/0/32-99>0/100-199" where the outputs differ. */
static void put_range(struct buf *out, const struct partition_range *range)
{
	struct label_text inputs = label_range_format(&range->in, range->path);
	struct label_text outputs = label_range_format(&range->out, range->path);
	char text[3 * sizeof(inputs)];

	snprintf(text, sizeof(text), "%s%u/%s", out->size ? " " : "", range->port, inputs.text);
	if (strcmp(inputs.text, outputs.text) != 0)
		text_append(text, sizeof(text), ">%s", outputs.text);
	buf_put(out, text, strlen(text));
}

static void print_labels(const struct listing *listing, uint8_t partition)
{
	struct buf labels = { 0 };

	for (size_t i = 0; i < listing->ranges->n_records; i++)
		if (listing->ranges->records[i].owned.partition == partition)
			put_range(&labels, &listing->ranges->records[i].owned.range);
	buf_put_zeros(&labels, 1);
	print_text(listing->printer, partition ? (const char *)labels.data : "the rest");
	buf_free(&labels);
}

static bool print_partition(const struct record *record, void *context)
{
	const struct listing *listing = context;
	const struct partition_info *partition = &record->partition;
	struct printer *printer = listing->printer;

	print_number(printer, partition->id);
	print_number(printer, partition->id);
	print_number(printer, partition->ports);
	print_number(printer, partition->connections);
	print_number_if(printer, partition->max_connections, partition->max_connections);
	print_number(printer, partition->guaranteed_rate);
	print_number_if(printer, partition->max_rate, partition->max_rate);
	print_labels(listing, partition->id);
	return print_end_row(printer);
}

static bool list_partitions(struct show *show, struct error *error)
{
	struct command command = { .type = COMMAND_LIST_RANGES };
	struct reply ranges;
	bool listed;

	if (!remote_call(&show->remote, &command, &ranges, error))
		return false;
	command.type = COMMAND_LIST_PARTITIONS;
	listed = remote_list(&show->remote, &command, print_partition,
			     &(struct listing){ show->printer, &ranges.results[0] }, error);
	reply_free(&ranges);
	return listed;
}

const struct topic partitions_topic = { columns, ARRAY_SIZE(columns), .list = list_partitions };
