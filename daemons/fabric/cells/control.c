#include "cells/control.h"

#include "cells/transmit.h"
#include "qos/outlet.h"
#include "server.h"

void control_receive(struct fabric *fabric, struct control_channel *channel, uint32_t header,
		     const uint8_t *payload)
{
	const struct buf *frame = &channel->receiver.frame;
	struct notice notice = { .type = NOTICE_FRAME };

	if (aal5_receive(&channel->receiver, header, payload) != AAL5_FRAME ||
	    frame->size > MAX_CONTROL_FRAME)
		return;
	notice.frame = (struct frame){ channel->label, { frame->data, frame->size } };
	server_publish(fabric->server, &notice);
}

static bool queue_cells(struct port *port, const struct buf *cells, mono_time now)
{
	if (port->output->raw.count + cells->size / CELL_SIZE > RAW_BUFFER)
		return false;
	for (const uint8_t *cell = cells->data; cell < cells->data + cells->size; cell += CELL_SIZE)
		outlet_queue_raw(port->output, cell_header(cell), cell + CELL_HEADER_SIZE, now);
	return true;
}

enum reason send_frame(struct transaction *transaction, const struct command *command)
{
	const struct frame *frame = &command->frame;
	struct port *port = port_find(transaction->fabric, frame->channel.port);
	struct buf cells = { 0 };
	bool queued;

	if (!port)
		return REASON_NO_PORT;
	if (frame->channel.path || !plan_channel(&port->plan, frame->channel) || !frame->bytes.size)
		return REASON_INVALID_REQUEST;
	if (!port->hears)
		return REASON_PORT_DOWN;
	aal5_segment(&cells, header_make(frame->channel.vpi, frame->channel.vci), frame->bytes.data,
		     frame->bytes.size);
	queued = queue_cells(port, &cells, transaction->now);
	buf_free(&cells);
	transmit_wake(transaction->fabric, port);
	return queued ? REASON_OK : REASON_NO_RESOURCES;
}
