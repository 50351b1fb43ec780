/* The model's types on the wire. Read each into a zeroed value. */
#pragma once

#include "bus/wire.h"
#include "model/result.h"

void wire_label(struct wire *wire, struct label *label);
void wire_label_range(struct wire *wire, struct label_range *range);
void wire_actor(struct wire *wire, struct actor *actor);
void wire_port_state(struct wire *wire, struct port_state *port);
void wire_range_state(struct wire *wire, struct range_state *range);
void wire_port_event(struct wire *wire, struct port_event *event);
void wire_room_state(struct wire *wire, struct room_state *room);
void wire_class_state(struct wire *wire, struct class_state *class);
void wire_service(struct wire *wire, struct service *service);
void wire_branch_state(struct wire *wire, struct branch_state *branch);
void wire_descriptor_state(struct wire *wire, struct descriptor_state *descriptor);
void wire_link_state(struct wire *wire, struct link_state *link);
void wire_cross_connect_state(struct wire *wire, struct cross_connect_state *cross);
void wire_setting_state(struct wire *wire, struct setting_state *setting);
void wire_session_info(struct wire *wire, struct session_info *session);
void wire_daemon_info(struct wire *wire, struct daemon_info *daemon);
void wire_switch_info(struct wire *wire, struct switch_info *whole);
void wire_frame(struct wire *wire, struct frame *frame);
void wire_command(struct wire *wire, struct command *command);
void wire_record(struct wire *wire, struct record *record);
