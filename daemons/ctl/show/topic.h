/* One thing that `cellgate show` can list. Its JSON field names never change. */
#pragma once

#include "print/print.h"
#include "remote.h"

struct show {
	const struct config *config;
	struct remote remote; /* open unless the topic is `stored` */
	struct printer *printer;
	bool table;
	enum scope scope; /* of the connections that are wanted, around `label` */
	struct label label;
	bool all;
};

struct topic {
	const struct column *columns;
	size_t n_columns;
	bool stored; /* it comes from the database, so the switch need not run */
	bool (*list)(struct show *show, struct error *error);
};

extern const struct topic ports_topic, connections_topic, sessions_topic, qos_topic, events_topic,
	partitions_topic;

/* The columns that show_label() fills: 1/0/100 in a table, and three numbers in JSON. */
/* clang-format off */
#define LABEL_COLUMNS(side) \
	{ side, COLUMN_TABLE_ONLY }, { side "_port", COLUMN_DATA_ONLY }, \
	{ side "_vpi", COLUMN_DATA_ONLY }, { side "_vci", COLUMN_DATA_ONLY }

/* The columns that show_traffic() fills. */
#define TRAFFIC_COLUMNS \
	{ "in_cells", COLUMN_EVERYWHERE }, { "out_cells", COLUMN_EVERYWHERE }, \
	{ "dropped", COLUMN_TABLE_ONLY }, \
	{ "in_frames", COLUMN_DATA_ONLY }, { "out_frames", COLUMN_DATA_ONLY }, \
	{ "in_discards", COLUMN_DATA_ONLY }, { "out_discards", COLUMN_DATA_ONLY }, \
	{ "tagged", COLUMN_DATA_ONLY }
/* clang-format on */

/* "No label" gives nulls. */
void show_label(struct printer *printer, struct label label);

void show_traffic(struct printer *printer, const struct traffic *traffic);

/* Fills one column, with words such as "priority 3" or "profile voice". */
void show_service(const struct show *show, const struct service *service);

/* Visits the branches in the scope, with the show as context. */
bool show_branches(struct show *show, record_visitor *visit, struct error *error);
