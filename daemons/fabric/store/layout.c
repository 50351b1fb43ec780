#include "store/layout.h"

/* The columns are in the order of the schema's. */

static const struct field gcra_fields[] = {
	{ "increment", FIELD_NUMBER, MEMBER(gcra_spec, increment) },
	{ "limit", FIELD_NUMBER, MEMBER(gcra_spec, limit) },
	{ 0 },
};

static const struct field policer_fields[] = {
	{ "first", FIELD_GROUP, MEMBER(policer_spec, first), .members = gcra_fields },
	{ "second", FIELD_GROUP, MEMBER(policer_spec, second), .members = gcra_fields },
	{ "all_cells", FIELD_FLAG, MEMBER(policer_spec, all_cells) },
	{ "tag", FIELD_FLAG, MEMBER(policer_spec, tag) },
	{ 0 },
};

static const struct field regulator_fields[] = {
	{ "function", FIELD_WORD, MEMBER(regulator_spec, function), .words = &regulator_names },
	{ "rate", FIELD_GROUP, MEMBER(regulator_spec, rate), .members = gcra_fields },
	{ "tag", FIELD_FLAG, MEMBER(regulator_spec, tag) },
	{ "discard", FIELD_FLAG, MEMBER(regulator_spec, discard) },
	{ "differentiated", FIELD_FLAG, MEMBER(regulator_spec, differentiated) },
	{ 0 },
};

static const struct field flow_fields[] = {
	{ "class", FIELD_NUMBER, MEMBER(flow_spec, class_id) },
	{ "room", FIELD_NUMBER, MEMBER(flow_spec, room) },
	{ "excess_room", FIELD_NUMBER, MEMBER(flow_spec, excess_room) },
	{ "weight", FIELD_NUMBER, MEMBER(flow_spec, weight) },
	{ "selective_discard", FIELD_FLAG, MEMBER(flow_spec, selective_discard) },
	{ "policer", FIELD_GROUP, MEMBER(flow_spec, policer), .members = policer_fields },
	{ "regulator", FIELD_GROUP, MEMBER(flow_spec, regulator), .members = regulator_fields },
	{ 0 },
};

static const struct field port_fields[] = {
	{ "port", FIELD_NUMBER, MEMBER(row, port.port) },
	{ "partition_id", FIELD_NUMBER, MEMBER(row, port.partition) },
	{ "status", FIELD_WORD, MEMBER(row, port.status), .words = &port_status_names },
	{ "session_number", FIELD_NUMBER, MEMBER(row, port.session_number) },
	{ "steady_session_number", FIELD_NUMBER, MEMBER(row, port.steady_session_number) },
	{ "changed_at", FIELD_NUMBER, MEMBER(row, port.changed_at) },
	{ "line", FIELD_WORD, MEMBER(row, port.line), .words = &line_status_names },
	{ "silent", FIELD_FLAG, MEMBER(row, port.silent) },
	{ "loopback_ends", FIELD_NUMBER, MEMBER(row, port.loopback_ends) },
	{ "rate", FIELD_NUMBER, MEMBER(row, port.rate) },
	{ "link_traps", FIELD_FLAG, MEMBER(row, port.link_traps) },
	{ "alias", FIELD_TEXT, MEMBER(row, port.alias) },
	{ 0 },
};

static const struct field range_fields[] = {
	{ "port", FIELD_NUMBER, MEMBER(row, range.port) },
	{ "vpi", FIELD_RANGE_VPI, MEMBER(row, range) },
	{ "min_vpi", FIELD_NUMBER, MEMBER(row, range.range.min_vpi) },
	{ "max_vpi", FIELD_NUMBER, MEMBER(row, range.range.max_vpi) },
	{ "min_vci", FIELD_NUMBER, MEMBER(row, range.range.min_vci) },
	{ "max_vci", FIELD_NUMBER, MEMBER(row, range.range.max_vci) },
	{ 0 },
};

static const struct field room_fields[] = {
	{ "port", FIELD_NUMBER, MEMBER(row, room.port) },
	{ "partition_id", FIELD_NUMBER, MEMBER(row, room.partition) },
	{ "id", FIELD_NUMBER, MEMBER(row, room.id) },
	{ "priority", FIELD_NUMBER, MEMBER(row, room.priority) },
	{ "weight", FIELD_NUMBER, MEMBER(row, room.weight) },
	{ "packet_discard", FIELD_FLAG, MEMBER(row, room.packet_discard) },
	{ "frame_scheduling", FIELD_FLAG, MEMBER(row, room.frame_scheduling) },
	{ "vc_merging", FIELD_FLAG, MEMBER(row, room.vc_merging) },
	{ "weighted", FIELD_FLAG, MEMBER(row, room.weighted) },
	{ "size", FIELD_NUMBER, MEMBER(row, room.size) },
	{ "threshold", FIELD_NUMBER, MEMBER(row, room.threshold) },
	{ 0 },
};

static const struct field class_fields[] = {
	{ "partition_id", FIELD_NUMBER, MEMBER(row, class.partition) },
	{ "id", FIELD_NUMBER, MEMBER(row, class.id) },
	{ "port", FIELD_NUMBER, MEMBER(row, class.port) },
	{ "out_port", FIELD_NUMBER, MEMBER(row, class.out_port) },
	{ "weight", FIELD_NUMBER, MEMBER(row, class.weight) },
	{ "room", FIELD_NUMBER, MEMBER(row, class.room) },
	{ "excess_room", FIELD_NUMBER, MEMBER(row, class.excess_room) },
	{ "policer", FIELD_GROUP, MEMBER(row, class.policer), .members = policer_fields },
	{ "regulator", FIELD_GROUP, MEMBER(row, class.regulator), .members = regulator_fields },
	{ 0 },
};

static const struct field descriptor_fields[] = {
	{ "id", FIELD_NUMBER, MEMBER(row, descriptor.index) },
	{ "active", FIELD_FLAG, MEMBER(row, descriptor.active) },
	{ "type", FIELD_NUMBER, MEMBER(row, descriptor.type) },
	{ "parameter1", FIELD_NUMBER, MEMBER(row, descriptor.parameters[0]) },
	{ "parameter2", FIELD_NUMBER, MEMBER(row, descriptor.parameters[1]) },
	{ "parameter3", FIELD_NUMBER, MEMBER(row, descriptor.parameters[2]) },
	{ "parameter4", FIELD_NUMBER, MEMBER(row, descriptor.parameters[3]) },
	{ "parameter5", FIELD_NUMBER, MEMBER(row, descriptor.parameters[4]) },
	{ "service_category", FIELD_NUMBER, MEMBER(row, descriptor.service_category) },
	{ "frame_discard", FIELD_FLAG, MEMBER(row, descriptor.frame_discard) },
	{ 0 },
};

static const struct field link_fields[] = {
	{ "label", FIELD_LABEL, MEMBER(row, link.label) },
	{ "active", FIELD_FLAG, MEMBER(row, link.active) },
	{ "admin_up", FIELD_FLAG, MEMBER(row, link.admin_up) },
	{ "receive_descriptor", FIELD_NUMBER, MEMBER(row, link.receive_descriptor) },
	{ "transmit_descriptor", FIELD_NUMBER, MEMBER(row, link.transmit_descriptor) },
	{ "cast_type", FIELD_NUMBER, MEMBER(row, link.cast_type) },
	{ "changed_at", FIELD_NUMBER, MEMBER(row, link.changed_at) },
	{ 0 },
};

static const struct field cross_connect_fields[] = {
	{ "id", FIELD_NUMBER, MEMBER(row, cross_connect.index) },
	{ "low", FIELD_LABEL, MEMBER(row, cross_connect.low) },
	{ "high", FIELD_LABEL, MEMBER(row, cross_connect.high) },
	{ "active", FIELD_FLAG, MEMBER(row, cross_connect.active) },
	{ "admin_up", FIELD_FLAG, MEMBER(row, cross_connect.admin_up) },
	{ "changed_at", FIELD_NUMBER, MEMBER(row, cross_connect.changed_at) },
	{ 0 },
};

static const struct field setting_fields[] = {
	{ "name", FIELD_TEXT, MEMBER(row, setting.name) },
	{ "value", FIELD_NUMBER, MEMBER(row, setting.value) },
	{ 0 },
};

static const struct field session_fields[] = {
	{ "id", FIELD_NUMBER, MEMBER(row, session.id) },
	{ "listener", FIELD_TEXT, MEMBER(row, session.listener) },
	{ "partition_id", FIELD_NUMBER, MEMBER(row, session.partition) },
	{ "controller", FIELD_MAC, MEMBER(row, session.controller) },
	{ "peer", FIELD_TEXT, MEMBER(row, session.peer) },
	{ "version", FIELD_TEXT, MEMBER(row, session.version) },
	{ "opened_at", FIELD_NUMBER, MEMBER(row, session.opened_at) },
	{ "closed_at", FIELD_NUMBER, MEMBER(row, session.closed_at) },
	{ "close_reason", FIELD_TEXT, MEMBER(row, session.close_reason) },
	{ "sent", FIELD_NUMBER, MEMBER(row, session.counters.sent) },
	{ "received", FIELD_NUMBER, MEMBER(row, session.counters.received) },
	{ "failures_sent", FIELD_NUMBER, MEMBER(row, session.counters.failures_sent) },
	{ "failures_received", FIELD_NUMBER, MEMBER(row, session.counters.failures_received) },
	{ 0 },
};

static const struct field event_fields[] = {
	{ "id", FIELD_NUMBER, MEMBER(row, event.id) },
	{ "time", FIELD_NUMBER, MEMBER(row, event.time) },
	{ "event", FIELD_WORD, MEMBER(row, event.type), .words = &port_event_names },
	{ "port", FIELD_NUMBER, MEMBER(row, event.port) },
	{ "partition_id", FIELD_NUMBER, MEMBER(row, event.partition) },
	{ "session_number", FIELD_NUMBER, MEMBER(row, event.session_number) },
	{ "steady_session_number", FIELD_NUMBER, MEMBER(row, event.steady_session_number) },
	{ "sequence", FIELD_NUMBER, MEMBER(row, event.sequence) },
	{ "vpi", FIELD_NUMBER, MEMBER(row, event.vpi) },
	{ "vci", FIELD_NUMBER, MEMBER(row, event.vci) },
	{ "count", FIELD_NUMBER, MEMBER(row, event.count) },
	{ "reportable", FIELD_FLAG, MEMBER(row, event.reportable) },
	{ 0 },
};

const struct layout layouts[ROW_TYPES] = {
	[ROW_PORT] = { "port", port_fields, 2 },
	[ROW_RANGE] = { "label_range", range_fields, 2 },
	[ROW_ROOM] = { "room", room_fields, 3 },
	[ROW_CLASS] = { "class", class_fields, 2 },
	[ROW_DESCRIPTOR] = { "descriptor", descriptor_fields, 1 },
	[ROW_LINK] = { "link", link_fields, 1 },
	[ROW_CROSS_CONNECT] = { "cross_connect", cross_connect_fields, 3 },
	[ROW_SETTING] = { "setting", setting_fields, 1 },
	[ROW_SESSION] = { "session", session_fields, 1 },
	[ROW_EVENT] = { "event", event_fields, 1 },
};

const struct field flow_field = { "flow", FIELD_GROUP, MEMBER(service, flow),
				  .members = flow_fields };
