#include "change.h"

#include <string.h>

#include "bus/wire_model.h"

static void wire_row(struct wire *wire, struct row *row)
{
	switch (row->type) {
	case ROW_NONE:
		break;
	case ROW_PORT:
		wire_port_state(wire, &row->port);
		break;
	case ROW_RANGE:
		wire_range_state(wire, &row->range);
		break;
	case ROW_ROOM:
		wire_room_state(wire, &row->room);
		break;
	case ROW_CLASS:
		wire_class_state(wire, &row->class);
		break;
	case ROW_DESCRIPTOR:
		wire_descriptor_state(wire, &row->descriptor);
		break;
	case ROW_LINK:
		wire_link_state(wire, &row->link);
		break;
	case ROW_CROSS_CONNECT:
		wire_cross_connect_state(wire, &row->cross_connect);
		break;
	case ROW_BRANCH:
		wire_branch_state(wire, &row->branch);
		break;
	case ROW_SETTING:
		wire_setting_state(wire, &row->setting);
		break;
	case ROW_SESSION:
		wire_session_info(wire, &row->session);
		break;
	case ROW_EVENT:
		wire_port_event(wire, &row->event);
		break;
	}
}

static void write_row(struct wire *wire, const struct row *row)
{
	wire_number(wire, row ? row->type : ROW_NONE, ROW_EVENT);
	if (row)
		wire_row(wire, (struct row *)row);
}

static const struct row *read_row(struct wire *wire, struct row *row)
{
	enum row_type type = (enum row_type)wire_number(wire, 0, ROW_EVENT);

	if (type == ROW_NONE)
		return NULL;
	memset(row, 0, sizeof(*row));
	row->type = type;
	wire_row(wire, row);
	return row;
}

static void wire_circumstances(struct wire *wire, struct change *change)
{
	wire_string(wire, &change->action);
	wire_string(wire, &change->command);
	wire_string(wire, &change->detail);
	wire_named(wire, &change->reason, &reason_names);
	wire_time(wire, &change->time);
	wire_actor(wire, &change->actor);
	wire_bool(wire, &change->has_transaction);
	wire_u32(wire, &change->transaction);
	wire_u8(wire, &change->partition);
	wire_u32(wire, &change->port);
	wire_label(wire, &change->in);
	wire_label(wire, &change->out);
}

void journal_append(struct buf *journal, const struct change *change)
{
	struct wire wire = wire_writer(journal);

	wire_circumstances(&wire, (struct change *)change);
	write_row(&wire, change->before);
	write_row(&wire, change->after);
}

bool journal_next(struct wire *journal, struct change *change, struct change_storage *storage)
{
	if (!journal->in.left)
		return false;
	wire_circumstances(journal, change);
	change->before = read_row(journal, &storage->before);
	change->after = read_row(journal, &storage->after);
	return !journal->in.failed;
}

bool row_equal(const struct row *a, const struct row *b)
{
	struct buf both = { 0 };
	struct wire wire = wire_writer(&both);
	size_t half;
	bool equal;

	write_row(&wire, a);
	half = both.size;
	write_row(&wire, b);
	equal = both.size == 2 * half && memcmp(both.data, both.data + half, half) == 0;
	buf_free(&both);
	return equal;
}
