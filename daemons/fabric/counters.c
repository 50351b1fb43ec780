#include "counters.h"

#include "qos/service.h"

static struct traffic count_input(const struct connection *connection)
{
	struct traffic traffic = { .in_cells = connection->cells, .in_frames = connection->frames };

	service_count_input(connection, &traffic);
	return traffic;
}

static void count_outputs(struct fabric *fabric, struct branch_set set, struct traffic *traffic)
{
	for (size_t i = 0; i < branch_set_count(set); i++) {
		service_count_output(branch_set_at(set, i), traffic);
		fabric_breathe_at(fabric, i);
	}
}

void connection_inspect(struct fabric *fabric, const struct connection *connection,
			struct connection_info *info)
{
	size_t count = branch_set_count(connection->branches);
	const struct traffic *earlier = connection_find_earlier(connection);
	struct traffic labels = { 0 };

	*info = (struct connection_info){
		.in = connection_label(connection),
		.origin = connection->origin,
		.partition = connection->share->state.partition,
		.branches = (uint16_t)count,
		.traffic = count_input(connection),
	};
	count_outputs(fabric, connection->branches, &info->traffic);
	if (earlier)
		traffic_add(&info->traffic, earlier);
	for (size_t i = 0; i < count; i++) {
		const struct branch *branch = branch_set_at(connection->branches, i);

		count_outputs(fabric, output_branches(fabric, branch_label(branch)), &labels);
		labels.out_cells += output_departed(branch);
	}
	info->output_label_cells = labels.out_cells;
}

void branch_inspect(const struct fabric *fabric, const struct branch *branch,
		    struct branch_info *info)
{
	const struct connection *connection = branch->connection;
	const struct traffic *earlier = connection_find_earlier(connection);

	branch_describe(branch, &info->state);
	info->branches = (uint16_t)branch_set_count(connection->branches);
	info->merged = branch_set_count(output_branches(fabric, info->state.out)) > 1;
	info->traffic = count_input(connection);
	if (earlier) {
		info->traffic.in_discards += earlier->in_discards;
		info->traffic.tagged += earlier->tagged;
	}
	service_count_output(branch, &info->traffic);
}

void counters_save(const struct branch *branch, struct saved_counters *saved)
{
	const struct connection *connection = branch->connection;
	const struct traffic *earlier = connection_find_earlier(connection);

	*saved = (struct saved_counters){ .departed = output_departed(branch) };
	service_count_output(branch, &saved->output);
	if (earlier)
		saved->earlier = *earlier;
	if (branch_set_count(connection->branches) == 1)
		saved->input = count_input(connection);
}

void counters_restore(struct branch *branch, const struct saved_counters *saved)
{
	struct connection *connection = branch->connection;
	struct traffic *earlier = connection_earlier(connection);

	service_restore_output(branch, &saved->output);
	output_set_departed(branch, saved->departed);
	branch->earlier_cells -= saved->output.out_cells;
	connection->cells += saved->input.in_cells;
	connection->frames += saved->input.in_frames;
	*earlier = saved->earlier;
	earlier->in_discards += saved->input.in_discards;
	earlier->tagged += saved->input.tagged;
}
