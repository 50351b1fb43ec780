/* Commands on the wire. */
#include "bus/wire_model.h"

static void wire_branch_command(struct wire *wire, struct branch_command *branch)
{
	wire_label(wire, &branch->in);
	wire_label(wire, &branch->out);
	wire_label(wire, &branch->old_out);
	wire_service(wire, &branch->service);
	wire_bool(wire, &branch->both_ways);
	wire_bool(wire, &branch->all_branches);
	wire_bool(wire, &branch->nearest_priority);
	wire_bool(wire, &branch->keep_service);
}

static void wire_loopback(struct wire *wire, struct loopback_command *loopback)
{
	wire_named(wire, &loopback->status, &port_status_names);
	wire_bool(wire, &loopback->timed);
	wire_u8(wire, &loopback->seconds);
}

static void wire_range_command(struct wire *wire, struct range_command *range)
{
	wire_bool(wire, &range->vpis);
	wire_label_range(wire, &range->range);
}

static void wire_scan(struct wire *wire, struct scan *scan)
{
	wire_enum(wire, &scan->scope, SCOPE_LABEL);
	wire_label(wire, &scan->from);
	wire_label(wire, &scan->other);
	wire_bool(wire, &scan->after);
	wire_u16(wire, &scan->limit);
}

static void wire_page(struct wire *wire, struct page *page)
{
	wire_u32(wire, &page->port);
	wire_u8(wire, &page->partition);
	wire_u32(wire, &page->id);
	wire_bool(wire, &page->after);
	wire_u16(wire, &page->limit);
}

static void wire_refusal(struct wire *wire, struct refusal *refusal)
{
	wire_text(wire, refusal->action, sizeof(refusal->action));
	wire_named(wire, &refusal->reason, &reason_names);
	wire_label(wire, &refusal->in);
	wire_label(wire, &refusal->out);
}

static void wire_arguments(struct wire *wire, struct command *command)
{
	switch (command->type) {
	case COMMAND_ADD_BRANCH:
	case COMMAND_MOVE_BRANCH:
	case COMMAND_DELETE_BRANCH:
	case COMMAND_DELETE_TREE:
	case COMMAND_GET_CONNECTION:
	case COMMAND_TRACE:
		wire_branch_command(wire, &command->branch);
		break;
	case COMMAND_DELETE_ALL:
		wire_enum(wire, &command->direction, DIRECTION_BOTH);
		break;
	case COMMAND_LOOP_BACK:
		wire_loopback(wire, &command->loopback);
		break;
	case COMMAND_SET_RATE:
		wire_u32(wire, &command->rate);
		break;
	case COMMAND_SET_LINE:
		wire_named(wire, &command->line, &line_status_names);
		break;
	case COMMAND_SET_ALIAS:
		wire_text(wire, command->alias, sizeof(command->alias));
		break;
	case COMMAND_SET_LINK_TRAPS:
		wire_bool(wire, &command->enable);
		break;
	case COMMAND_SET_LABEL_RANGE:
	case COMMAND_GET_LABEL_RANGE:
		wire_range_command(wire, &command->range);
		break;
	case COMMAND_SET_ROOM:
		wire_room_state(wire, &command->room);
		break;
	case COMMAND_SET_CLASS:
		wire_class_state(wire, &command->class);
		break;
	case COMMAND_RELEASE_ROOM:
	case COMMAND_RELEASE_CLASS:
	case COMMAND_GET_CLASS:
		wire_u32(wire, &command->id);
		break;
	case COMMAND_SET_DESCRIPTOR:
	case COMMAND_DELETE_DESCRIPTOR:
		wire_descriptor_state(wire, &command->descriptor);
		break;
	case COMMAND_SET_LINK:
	case COMMAND_DELETE_LINK:
		wire_link_state(wire, &command->link);
		break;
	case COMMAND_SET_CROSS_CONNECT:
	case COMMAND_DELETE_CROSS_CONNECT:
		wire_cross_connect_state(wire, &command->cross_connect);
		break;
	case COMMAND_SET_SETTING:
		wire_setting_state(wire, &command->setting);
		break;
	case COMMAND_RESET_EVENT_FLAGS:
	case COMMAND_CLAIM_EVENT:
		wire_u8(wire, &command->event_flags);
		break;
	case COMMAND_REPORT_DAEMON:
		wire_daemon_info(wire, &command->daemon);
		break;
	case COMMAND_REPORT_SESSION:
		wire_session_info(wire, &command->session);
		break;
	case COMMAND_REPORT_REFUSAL:
		wire_refusal(wire, &command->refusal);
		break;
	case COMMAND_SEND_FRAME:
		wire_frame(wire, &command->frame);
		break;
	case COMMAND_LIST_BRANCHES:
	case COMMAND_LIST_INPUTS:
		wire_scan(wire, &command->scan);
		break;
	case COMMAND_LIST_ROOMS:
	case COMMAND_LIST_CLASSES:
		wire_page(wire, &command->page);
		break;
	case COMMAND_CLEAR_PARTITION:
	case COMMAND_BRING_UP:
	case COMMAND_TAKE_DOWN:
	case COMMAND_RESET_PORT:
	case COMMAND_RELOAD:
	case COMMAND_CAPTURE:
	case COMMAND_GET_SWITCH:
	case COMMAND_GET_PORT:
	case COMMAND_LIST_PORTS:
	case COMMAND_LIST_RANGES:
	case COMMAND_LIST_PARTITIONS:
	case COMMAND_LIST_SESSIONS:
		break;
	}
}

void wire_command(struct wire *wire, struct command *command)
{
	wire_named(wire, &command->type, &command_names);
	wire_u32(wire, &command->port);
	wire_bool(wire, &command->has_transaction);
	wire_u32(wire, &command->transaction);
	wire_bool(wire, &command->check_session);
	wire_u32(wire, &command->session_number);
	wire_bool(wire, &command->need_service);
	wire_arguments(wire, command);
}
