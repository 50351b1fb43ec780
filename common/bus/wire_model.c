#include "bus/wire_model.h"

void wire_label(struct wire *wire, struct label *label)
{
	wire_u32(wire, &label->port);
	wire_u16(wire, &label->vpi);
	wire_u16(wire, &label->vci);
	wire_bool(wire, &label->path);
}

void wire_label_range(struct wire *wire, struct label_range *range)
{
	wire_u16(wire, &range->min_vpi);
	wire_u16(wire, &range->max_vpi);
	wire_u16(wire, &range->min_vci);
	wire_u16(wire, &range->max_vci);
}

void wire_actor(struct wire *wire, struct actor *actor)
{
	wire_named(wire, &actor->origin, &origin_names);
	wire_text(wire, actor->name, sizeof(actor->name));
}

void wire_port_state(struct wire *wire, struct port_state *port)
{
	wire_u32(wire, &port->port);
	wire_u8(wire, &port->partition);
	wire_named(wire, &port->status, &port_status_names);
	wire_u32(wire, &port->session_number);
	wire_u32(wire, &port->steady_session_number);
	wire_time(wire, &port->changed_at);
	wire_named(wire, &port->line, &line_status_names);
	wire_bool(wire, &port->silent);
	wire_time(wire, &port->loopback_ends);
	wire_u32(wire, &port->rate);
	wire_bool(wire, &port->link_traps);
	wire_text(wire, port->alias, sizeof(port->alias));
}

void wire_range_state(struct wire *wire, struct range_state *range)
{
	wire_u32(wire, &range->port);
	wire_bool(wire, &range->vpis);
	wire_label_range(wire, &range->range);
}

void wire_port_event(struct wire *wire, struct port_event *event)
{
	wire_u64(wire, &event->id);
	wire_time(wire, &event->time);
	wire_named(wire, &event->type, &port_event_names);
	wire_u32(wire, &event->port);
	wire_u8(wire, &event->partition);
	wire_u32(wire, &event->session_number);
	wire_u32(wire, &event->steady_session_number);
	wire_u32(wire, &event->sequence);
	wire_u16(wire, &event->vpi);
	wire_u16(wire, &event->vci);
	wire_u64(wire, &event->count);
	wire_bool(wire, &event->reportable);
}

static void wire_gcra(struct wire *wire, struct gcra_spec *gcra)
{
	wire_u64(wire, &gcra->increment);
	wire_u64(wire, &gcra->limit);
}

static void wire_policer(struct wire *wire, struct policer_spec *policer)
{
	wire_gcra(wire, &policer->first);
	wire_gcra(wire, &policer->second);
	wire_bool(wire, &policer->all_cells);
	wire_bool(wire, &policer->tag);
}

static void wire_regulator(struct wire *wire, struct regulator_spec *regulator)
{
	wire_u8(wire, &regulator->function);
	wire_gcra(wire, &regulator->rate);
	wire_bool(wire, &regulator->tag);
	wire_bool(wire, &regulator->discard);
	wire_bool(wire, &regulator->differentiated);
}

void wire_room_state(struct wire *wire, struct room_state *room)
{
	wire_u32(wire, &room->port);
	wire_u8(wire, &room->partition);
	wire_u16(wire, &room->id);
	wire_u8(wire, &room->priority);
	wire_u16(wire, &room->weight);
	wire_bool(wire, &room->packet_discard);
	wire_bool(wire, &room->frame_scheduling);
	wire_bool(wire, &room->vc_merging);
	wire_bool(wire, &room->weighted);
	wire_u32(wire, &room->size);
	wire_u32(wire, &room->threshold);
}

void wire_class_state(struct wire *wire, struct class_state *class)
{
	wire_u32(wire, &class->id);
	wire_u8(wire, &class->partition);
	wire_u32(wire, &class->port);
	wire_policer(wire, &class->policer);
	wire_regulator(wire, &class->regulator);
	wire_u16(wire, &class->weight);
	wire_u16(wire, &class->room);
	wire_u16(wire, &class->excess_room);
	wire_u32(wire, &class->out_port);
}

static void wire_flow(struct wire *wire, struct flow_spec *flow)
{
	wire_u32(wire, &flow->class_id);
	wire_u16(wire, &flow->room);
	wire_u16(wire, &flow->excess_room);
	wire_u16(wire, &flow->weight);
	wire_bool(wire, &flow->selective_discard);
	wire_policer(wire, &flow->policer);
	wire_regulator(wire, &flow->regulator);
}

void wire_service(struct wire *wire, struct service *service)
{
	wire_named(wire, &service->kind, &service_kind_names);
	wire_u32(wire, &service->id);
	wire_bool(wire, &service->mark_congestion);
	if (service->kind == SERVICE_FLOW)
		wire_flow(wire, &service->flow);
}

void wire_branch_state(struct wire *wire, struct branch_state *branch)
{
	wire_u64(wire, &branch->id);
	wire_label(wire, &branch->in);
	wire_label(wire, &branch->out);
	wire_named(wire, &branch->origin, &origin_names);
	wire_u8(wire, &branch->partition);
	wire_u32(wire, &branch->cross_connect);
	wire_u64(wire, &branch->cells);
	wire_service(wire, &branch->service);
}

void wire_descriptor_state(struct wire *wire, struct descriptor_state *descriptor)
{
	wire_u32(wire, &descriptor->index);
	wire_bool(wire, &descriptor->active);
	wire_u8(wire, &descriptor->type);
	for (size_t i = 0; i < DESCRIPTOR_PARAMETERS; i++)
		wire_u32(wire, &descriptor->parameters[i]);
	wire_u8(wire, &descriptor->service_category);
	wire_bool(wire, &descriptor->frame_discard);
}

void wire_link_state(struct wire *wire, struct link_state *link)
{
	wire_label(wire, &link->label);
	wire_bool(wire, &link->active);
	wire_bool(wire, &link->admin_up);
	wire_u32(wire, &link->receive_descriptor);
	wire_u32(wire, &link->transmit_descriptor);
	wire_u8(wire, &link->cast_type);
	wire_time(wire, &link->changed_at);
}

void wire_cross_connect_state(struct wire *wire, struct cross_connect_state *cross)
{
	wire_u32(wire, &cross->index);
	wire_label(wire, &cross->low);
	wire_label(wire, &cross->high);
	wire_bool(wire, &cross->active);
	wire_bool(wire, &cross->admin_up);
	wire_time(wire, &cross->changed_at);
}

void wire_setting_state(struct wire *wire, struct setting_state *setting)
{
	wire_text(wire, setting->name, sizeof(setting->name));
	wire_u32(wire, &setting->value);
}

static void wire_session_counters(struct wire *wire, struct session_counters *counters)
{
	wire_u64(wire, &counters->sent);
	wire_u64(wire, &counters->received);
	wire_u64(wire, &counters->failures_sent);
	wire_u64(wire, &counters->failures_received);
	for (size_t i = 0; i < ARRAY_SIZE(counters->events_sent); i++)
		wire_u64(wire, &counters->events_sent[i]);
	wire_u8(wire, &counters->last_failure);
}

void wire_session_info(struct wire *wire, struct session_info *session)
{
	wire_u64(wire, &session->id);
	wire_text(wire, session->listener, sizeof(session->listener));
	wire_u8(wire, &session->partition);
	wire_u64(wire, &session->controller);
	wire_text(wire, session->peer, sizeof(session->peer));
	wire_text(wire, session->version, sizeof(session->version));
	wire_u8(wire, &session->timer);
	wire_u32(wire, &session->controller_port);
	wire_u32(wire, &session->controller_instance);
	wire_u32(wire, &session->switch_port);
	wire_u32(wire, &session->switch_instance);
	wire_u64(wire, &session->switch_name);
	wire_time(wire, &session->opened_at);
	wire_time(wire, &session->closed_at);
	wire_time(wire, &session->heard_at);
	wire_text(wire, session->close_reason, sizeof(session->close_reason));
	wire_session_counters(wire, &session->counters);
}

void wire_daemon_info(struct wire *wire, struct daemon_info *daemon)
{
	wire_named(wire, &daemon->daemon, &daemon_names);
	wire_u32(wire, &daemon->pid);
	wire_time(wire, &daemon->started_at);
	wire_bool(wire, &daemon->alive);
	wire_bool(wire, &daemon->serving);
}

static void wire_store_info(struct wire *wire, struct store_info *store)
{
	wire_bool(wire, &store->failing);
	wire_text(wire, store->cause, sizeof(store->cause));
	wire_u64(wire, &store->commits);
	wire_u64(wire, &store->failed_commits);
	wire_u64(wire, &store->database_bytes);
	wire_u64(wire, &store->wal_bytes);
}

void wire_switch_info(struct wire *wire, struct switch_info *whole)
{
	wire_u64(wire, &whole->name);
	wire_u32(wire, &whole->boot);
	wire_u32(wire, &whole->generation);
	wire_u32(wire, &whole->ports);
	wire_u32(wire, &whole->connections);
	wire_u32(wire, &whole->branches);
	wire_u64(wire, &whole->last_event);
	wire_store_info(wire, &whole->store);
	for (size_t i = 0; i < DAEMON_COUNT; i++)
		wire_daemon_info(wire, &whole->daemons[i]);
}

void wire_frame(struct wire *wire, struct frame *frame)
{
	wire_label(wire, &frame->channel);
	wire_bytes(wire, &frame->bytes, MAX_CONTROL_FRAME);
}
