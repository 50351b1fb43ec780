/* GSMP on a port's control channel (RFC 2297 section 2.1). The fabric does the AAL5. */
#include "atm/cell.h"
#include "controller.h"

enum { FASTEST_CELLS_A_SECOND = 353207 };

static bool atm_open(struct listener *listener, UNUSED struct error *error)
{
	listener->port = listener->config->atm.port;
	return true;
}

void atm_deliver(struct server *server, const struct frame *frame, mono_time now)
{
	LIST_FOR_EACH (node, &server->controllers) {
		struct controller *controller = controller_at(node);
		const struct listener_config *config = controller->listener->config;

		if (config->encapsulation == ENCAPSULATION_ATM &&
		    label_equal(config->atm, frame->channel))
			controller_receive(controller, frame->bytes, now);
	}
}

/* Without a fabric the frames are lost, as the port is. */
static size_t atm_write(struct controller *controller, struct bytes output)
{
	struct server *server = controller->listener->server;
	struct cursor queue = cursor_over(output.data, output.size);
	struct frame frame = { .channel = controller->listener->config->atm };
	size_t count = 0;

	if (!server->fabric.joined)
		return output.size;
	while (count < BUS_MAX_COMMANDS && output.size - queue.left < BURST_BYTES &&
	       gsmp_queue_next(&queue, &frame.bytes))
		server->commands[count++] =
			(struct command){ .type = COMMAND_SEND_FRAME, .frame = frame };
	return fabric_tell(&server->fabric, server->commands, count) ? output.size - queue.left : 0;
}

/* Half the port's payload rate, since a short frame can take twice its size in cells. */
static uint64_t atm_pace(const struct listener *listener)
{
	const struct port_config *port = config_port(listener->server->config, listener->port);
	uint64_t cells = port ? MIN(port->rate, FASTEST_CELLS_A_SECOND) : FASTEST_CELLS_A_SECOND;

	return cells * CELL_PAYLOAD_SIZE / 2;
}

const struct medium atm_medium = { .open = atm_open, .write = atm_write, .pace = atm_pace };
