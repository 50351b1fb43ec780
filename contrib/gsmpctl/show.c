#include "show.h"

#include "base/address.h"

enum { LIST_SIZE = 16384 }; /* holds every range that one message can */

static const struct label_names input_names = { "input", "in_port", "in_vpi", "in_vci" };
static const struct label_names output_names = { "output", "out_port", "out_vpi", "out_vci" };

/* Flags, from the top bit down. */
static const char *const scheduler_flags[] = {
	"weighted-connections", "weighted-classes", "shared-rooms",
	"global-max-classes",	"packet-discard",   "frame-scheduling",
	"vc-merging",		"shared-buffer",    "identical-ports",
};
static const char *const regulator_flags[] = {
	"connection-policing",
	"class-policing",
	"classes-at-input",
	"classes-at-output",
	"policing",
	"shaping",
	"shaping-at-highest-priority",
	"same-qos-on-all-branches",
};
static const char *const excess_flags[] = {
	"policer-discard", "policer-tag",	   "policer-differentiate",
	"shaper-tag",	   "shaper-differentiate",
};

static void put_flags(struct output *output, const char *name, uint16_t flags,
		      const char *const *words, size_t count)
{
	char list[LIST_SIZE] = "";

	for (size_t i = 0; i < count; i++)
		if (flags & 0x8000U >> i)
			text_append(list, sizeof(list), "%s%s", *list ? " " : "", words[i]);
	put_text(output, name, *list ? list : NULL);
}

static void put_event_state(struct output *output, uint32_t sequence, uint8_t flags)
{
	put_number(output, "event_sequence", sequence);
	put_flags(output, "event_flags", (uint16_t)(flags << 8), port_event_names.words,
		  port_event_names.count);
}

/* Every change has these first, for a program that reads JSON. */
static void put_success(struct output *output)
{
	if (output->format != PRINT_TABLE)
		put_text(output, "result", "success");
}

void show_success(struct output *output, UNUSED const struct gsmp_dialect *dialect,
		  UNUSED const struct gsmp_message *message)
{
	put_success(output);
	output_record(output);
}

void show_branches(struct output *output, const struct gsmp_dialect *dialect,
		   const struct gsmp_message *message)
{
	uint16_t branches = message->connection.branches;

	/* Some dialects leave the count out, and 0xFFFF is "unknown". */
	put_success(output);
	put_number_if(output, "branches", dialect != &gsmp_v1 && branches && branches != UINT16_MAX,
		      branches);
	output_record(output);
}

void show_report(struct output *output, UNUSED const struct gsmp_dialect *dialect,
		 const struct gsmp_message *message)
{
	for (size_t i = 0; i < message->report.count; i++) {
		put_label(output, &input_names, message->report.branches[i].in);
		put_label(output, &output_names, message->report.branches[i].out);
		output_row(output);
	}
}

void show_activity(struct output *output, const struct gsmp_dialect *dialect,
		   const struct gsmp_message *message)
{
	for (size_t i = 0; i < message->activity.count; i++) {
		const struct gsmp_activity_record *record = &message->activity.records[i];
		bool counted = record->valid && !record->uncounted;
		struct label in = record->in;

		in.path = !in.vci;
		put_label(output, &input_names, in);
		put_text(output, "state",
			 !record->valid	  ? "absent"
			 : counted	  ? "counted"
			 : record->active ? "active"
					  : "idle");
		put_number_if(output, "in_cells",
			      counted && (record->has_input || dialect != &gsmp_cplane),
			      record->input_count);
		put_number_if(output, "out_cells", counted && record->has_output,
			      record->output_count);
		output_row(output);
	}
}

void show_statistics(struct output *output, UNUSED const struct gsmp_dialect *dialect,
		     const struct gsmp_message *message)
{
	static const char *const names[GSMP_COUNTERS] = {
		"in_cells",	     "in_frames",	   "in_cell_discards", "in_frame_discards",
		"hec_errors",	     "invalid_labels",	   "out_cells",	       "out_frames",
		"out_cell_discards", "out_frame_discards",
	};

	for (size_t i = 0; i < GSMP_COUNTERS; i++)
		put_number(output, names[i], message->statistics.counters[i]);
	output_record(output);
}

void show_switch(struct output *output, const struct gsmp_dialect *dialect,
		 const struct gsmp_message *message)
{
	put_text(output, "name", mac_format(message->whole.name).text);
	put_text(output, "dialect", dialect->name);
	put_number_if(output, "partition", dialect->partitions, message->partition);
	put_number(output, "type", message->whole.type);
	put_number(output, "firmware", message->whole.firmware);
	put_number_if(output, "window", dialect != &gsmp_v1, message->whole.window);
	output_record(output);
}

/* As a partition's lines in the configuration have them. */
static void put_ranges(struct output *output, const char *name,
		       const struct partition_range *ranges, size_t count)
{
	char list[LIST_SIZE] = "";

	for (const struct partition_range *range = ranges; range < ranges + count; range++)
		text_append(list, sizeof(list), "%sin %s out %s%s%s", *list ? ", " : "",
			    label_range_format(&range->in, range->path).text,
			    label_range_format(&range->out, range->path).text,
			    range->point_to_multipoint ? " p2mp" : "",
			    range->multipoint_to_point ? " mp2p" : "");
	put_text(output, name, *list ? list : NULL);
}

static void put_port_summary(struct output *output, const struct gsmp_dialect *dialect,
			     const struct gsmp_ports *ports, const struct gsmp_port_record *record)
{
	put_number(output, "port", record->port);
	put_text(output, "status", names_word(&port_status_names, record->status));
	put_text(output, "line", names_word(&line_status_names, record->line));
	put_number(output, "session_number", record->session_number);
	put_number(output, "transmit_rate", record->transmit_rate);
	if (dialect->lists_ranges)
		put_ranges(output, "vc_ranges", ports->ranges + record->first_range,
			   record->n_vc_ranges);
	else
		put_text(output, "labels", label_range_format(&record->labels, false).text);
}

static void put_port_detail(struct output *output, const struct gsmp_dialect *dialect,
			    const struct gsmp_ports *ports, const struct gsmp_port_record *record)
{
	if (dialect->lists_ranges) {
		put_ranges(output, "vp_ranges",
			   ports->ranges + record->first_range + record->n_vc_ranges,
			   record->n_vp_ranges);
		put_event_state(output, record->event_sequence, record->event_flags);
	}
	put_number(output, "receive_rate", record->receive_rate);
	put_number(output, "priorities", record->priorities);
	put_number(output, "type", record->type);
	if (dialect == &gsmp_v1)
		return;
	put_number_if(output, "slot", record->slot != UINT16_MAX, record->slot);
	put_number_if(output, "physical_port", record->physical_port != UINT16_MAX,
		      record->physical_port);
	if (!dialect->lists_ranges) {
		put_flag(output, "vp_switching", record->vp_switching);
		put_flag(output, "multicast_labels", record->multicast_labels);
	}
	put_flag(output, "logical_multicast", record->logical_multicast);
	put_flag(output, "label_range", record->label_range);
	put_flag(output, "qos", record->qos);
}

void show_ports(struct output *output, const struct gsmp_dialect *dialect,
		const struct gsmp_message *message)
{
	const struct gsmp_ports *ports = &message->ports;

	for (size_t i = 0; i < ports->count; i++) {
		put_port_summary(output, dialect, ports, &ports->records[i]);
		if (output->format != PRINT_TABLE)
			put_port_detail(output, dialect, ports, &ports->records[i]);
		output_row(output);
	}
}

void show_port(struct output *output, const struct gsmp_dialect *dialect,
	       const struct gsmp_message *message)
{
	put_port_summary(output, dialect, &message->ports, message->ports.records);
	put_port_detail(output, dialect, &message->ports, message->ports.records);
	output_record(output);
}

void show_management(struct output *output, UNUSED const struct gsmp_dialect *dialect,
		     const struct gsmp_message *message)
{
	const struct gsmp_management *management = &message->management;

	put_success(output);
	put_number(output, "session_number", message->session_number);
	put_event_state(output, management->event_sequence, management->event_flags);
	if (management->function == GSMP_SET_TRANSMIT_RATE)
		put_number(output, "transmit_rate", management->rate);
	output_record(output);
}

void show_range(struct output *output, UNUSED const struct gsmp_dialect *dialect,
		const struct gsmp_message *message)
{
	const struct gsmp_label_range *body = &message->label_range;
	struct label_range range = body->range;

	if (body->query && !body->vpis)
		range.min_vpi = range.max_vpi;
	put_success(output);
	put_text(output, "range", label_range_format(&range, body->vpis).text);
	put_number(output, "remaining_vpis", body->remaining_vpis);
	put_number(output, "remaining_vcis", body->remaining_vcis);
	output_record(output);
}

void show_qos(struct output *output, UNUSED const struct gsmp_dialect *dialect,
	      const struct gsmp_message *message)
{
	const struct gsmp_qos_configuration *qos = &message->qos;

	put_flags(output, "scheduler", qos->scheduler_flags, scheduler_flags,
		  ARRAY_SIZE(scheduler_flags));
	put_flags(output, "regulator", qos->regulator_flags, regulator_flags,
		  ARRAY_SIZE(regulator_flags));
	put_flags(output, "excess", qos->excess_flags, excess_flags, ARRAY_SIZE(excess_flags));
	put_number_if(output, "lo_sharing", qos->lo_sharing != UINT8_MAX, qos->lo_sharing);
	put_number_if(output, "hi_sharing", qos->hi_sharing != UINT8_MAX, qos->hi_sharing);
	put_number(output, "max_classes", qos->max_classes);
	put_number(output, "default_size", qos->default_size);
	put_number(output, "default_threshold", qos->default_threshold);
	put_number(output, "max_buffer", qos->max_buffer);
	put_number(output, "max_shaper_buffer", qos->max_shaper_buffer);
	put_number(output, "scaling_factor", qos->scaling_factor);
	output_record(output);
}

void show_scheduler(struct output *output, UNUSED const struct gsmp_dialect *dialect,
		    const struct gsmp_message *message)
{
	put_success(output);
	put_number(output, "size", message->room.size);
	put_number(output, "threshold", message->room.threshold);
	output_record(output);
}
