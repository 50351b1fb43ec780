#include "cells/forward.h"

#include "cells/capture.h"
#include "cells/control.h"
#include "cells/transmit.h"
#include "events.h"
#include "table.h"

/*
 * With a million connections, a cell misses the cache for its slot, then for its connection, and
 * then for any policer. So a run of cells takes each of those steps together, and the misses
 * overlap. A longer run is slower: a processor drops prefetches when too many are pending.
 */
enum { LOOKAHEAD = 32 };

struct incoming {
	const uint8_t *payload;
	void *const *slot; /* in the table, for its channel */
	struct connection *connection;
	const struct moment *at;
	uint32_t header;
};

struct intake {
	struct fabric *fabric;
	struct port *port;
	size_t count;
	struct incoming cells[LOOKAHEAD];
};

/* GCC drops a call to a function that only prefetches, unless it is inlined first. */
static inline __attribute__((always_inline)) void prefetch(const void *object, size_t size)
{
	for (size_t at = 0; at < size; at += CACHE_LINE)
		__builtin_prefetch((const void *)((uintptr_t)object + at));
	__builtin_prefetch((const void *)((uintptr_t)object + size - 1));
}

static struct label header_label(const struct port *port, uint32_t header)
{
	return (struct label){ port->number, header_vpi(header), header_vci(header), false };
}

static uint32_t path_key(uint32_t header)
{
	return (uint32_t)header_vpi(header) << KEY_VPI_SHIFT;
}

/* A path keeps each cell's VCI. */
static uint32_t relabel(uint32_t header, uint32_t key)
{
	uint32_t kept = key & KEY_CHANNEL ? HEADER_PTI | HEADER_CLP : ~HEADER_VPI;

	return header_make((uint16_t)(key >> KEY_VPI_SHIFT), (uint16_t)key) | (header & kept);
}

static void send_copy(struct fabric *fabric, struct branch *branch, uint32_t header,
		      const struct incoming *cell)
{
	struct port *port = branch->share->port;

	if (!branch->share->sends) {
		flow_count_discard(&branch->flow);
		return;
	}

	/* What would have left before this cell arrived goes first, however late both are. */
	if (outlet_is_due(port->output, cell->at->arrival))
		transmit_drain(fabric, port, cell->at->arrival);
	header = relabel(header, branch->key);
	if (flow_offer(port->output, &branch->flow, header, cell->payload, cell->at))
		transmit_cell(fabric, port, header, cell->payload);
	transmit_wake(fabric, port);
}

/* Counts a cell into a share. Returns false if it goes no further. */
static bool admit(struct share *share, uint32_t header)
{
	share->input.in_cells++;
	share->input.in_frames += header_ends_frame(header);
	if (!share->open)
		share->input.in_discards++;
	return share->open;
}

static bool police(const struct connection *connection, uint32_t *header, const struct moment *at)
{
	uint32_t untagged = *header;
	bool passes = policer_pass(connection->policer, header, at);

	connection->share->input.in_discards += !passes;
	connection->share->input.tagged += passes && *header != untagged;
	return passes;
}

static void switch_cell(struct fabric *fabric, const struct incoming *cell)
{
	struct connection *connection = cell->connection;
	struct branch_set branches = connection->branches;
	uint32_t header = cell->header;

	if (!admit(connection->share, header))
		return;
	connection->cells++;
	connection->frames += header_ends_frame(header);
	if (connection->policer && !police(connection, &header, cell->at))
		return;
	for (size_t i = 0, count = branch_set_count(branches); i < count; i++)
		send_copy(fabric, branch_set_at(branches, i), header, cell);
}

static struct share *share_of(const struct port *port, uint32_t header)
{
	return port->shares[plan_owner(&port->plan, SIDE_IN, header_label(port, header))];
}

static void take_unconnected(struct fabric *fabric, struct port *port, const struct incoming *cell)
{
	struct control_channel *channel =
		plan_channel(&port->plan, header_label(port, cell->header));
	struct share *share = share_of(port, cell->header);

	if (!admit(share, cell->header))
		return;
	if (channel) {
		control_receive(fabric, channel, cell->header, cell->payload);
		return;
	}
	share->input.unknown_labels++;
	event_note_stray(fabric, share, cell->header);
}

static void find_slot(const struct port *port, struct incoming *cell)
{
	cell->slot = trie_slot(&port->inputs,
			       path_key(cell->header) | KEY_CHANNEL | header_vci(cell->header));
	__builtin_prefetch(cell->slot);
}

static void find_connection(const struct port *port, struct incoming *cell)
{
	cell->connection = cell->slot ? *cell->slot : NULL;
	if (!cell->connection)
		cell->connection = trie_get(&port->inputs, path_key(cell->header));
	prefetch(cell->connection, offsetof(struct connection, inner.cross_connect));
}

static inline __attribute__((always_inline)) void prefetch_rest(const struct connection *connection)
{
	prefetch(connection->branches.word, offsetof(struct branch, cross_connect));
	if (connection->policer)
		prefetch(connection->policer, sizeof(struct policer));
}

static void switch_intake(struct intake *intake)
{
	struct incoming *cells = intake->cells, *end = cells + intake->count;

	for (struct incoming *cell = cells; cell < end; cell++)
		find_slot(intake->port, cell);
	for (struct incoming *cell = cells; cell < end; cell++)
		find_connection(intake->port, cell);
	for (const struct incoming *cell = cells; cell < end; cell++)
		if (cell->connection)
			prefetch_rest(cell->connection);
	for (const struct incoming *cell = cells; cell < end; cell++) {
		if (cell->connection)
			switch_cell(intake->fabric, cell);
		else
			take_unconnected(intake->fabric, intake->port, cell);
	}
	intake->count = 0;
}

/* Reads the header of a cell that is neither damaged nor idle. */
static bool read_header(const struct port *port, const uint8_t *cell, uint32_t *header)
{
	if (!cell_hec_is_right(cell)) {
		port->shares[0]->input.hec_errors++;
		return false;
	}
	*header = cell_header(cell) & (port->plan.config.uni ? ~HEADER_GFC : ~0U);
	return !header_is_idle(*header);
}

static void take_cells(struct intake *intake, const uint8_t *cells, size_t count,
		       const struct moment *at)
{
	for (; count--; cells += CELL_SIZE) {
		uint32_t header;

		if (!read_header(intake->port, cells, &header))
			continue;
		intake->cells[intake->count++] =
			(struct incoming){ cells + CELL_HEADER_SIZE, .at = at, .header = header };
		if (intake->count == LOOKAHEAD)
			switch_intake(intake);
	}
}

/* The line time of all but one of the cells that came together. */
static mono_time spread_of(const struct port *port, size_t count)
{
	uint32_t rate = port->plan.config.rate;

	return count == 1 || rate == RATE_UNLIMITED ? 0 : (mono_time)(count - 1) * SECOND / rate;
}

static void switch_delivery(struct fabric *fabric, struct port *port,
			    const struct delivery *delivery)
{
	struct moment moments[LINK_BATCH];
	struct intake intake;

	intake.fabric = fabric;
	intake.port = port;
	intake.count = 0;
	for (size_t i = 0; i < delivery->count; i++) {
		const struct arrival *arrival = &delivery->arrivals[i];

		moments[i] = (struct moment){ delivery->now, arrival->time,
					      spread_of(port, arrival->count) };
		take_cells(&intake, arrival->cells, arrival->count, &moments[i]);
	}
	switch_intake(&intake);
}

static void discard(const struct port *port, const struct arrival *arrival)
{
	for (size_t i = 0; i < arrival->count; i++) {
		struct share *share;
		uint32_t header;

		if (!read_header(port, arrival->cells + i * CELL_SIZE, &header))
			continue;
		share = share_of(port, header);
		if (admit(share, header))
			share->input.in_discards++;
	}
}

/* External loopback is in the physical layer, which neither checks nor counts (section 5.1). */
static void echo(const struct port *port, const struct arrival *arrival)
{
	for (size_t done = 0; done < arrival->count; done += LINK_BATCH)
		link_write(port->link, arrival->cells + done * CELL_SIZE,
			   MIN(arrival->count - done, LINK_BATCH));
}

bool forward_arrivals(struct fabric *fabric, struct port *port)
{
	struct share *physical = port->shares[0];
	struct delivery delivery;
	bool more = link_read(port->link, &delivery);

	physical->input.bad_datagrams += delivery.bad_datagrams;
	if (!delivery.count)
		return more;
	port->last_heard = delivery.now;
	if (physical->state.silent)
		fabric->next_port_timer = delivery.now;
	if (port->capture_until)
		capture_received(fabric, port, &delivery);
	if (port->hears)
		switch_delivery(fabric, port, &delivery);
	for (size_t i = 0; !port->hears && i < delivery.count; i++)
		(port->echoes ? echo : discard)(port, &delivery.arrivals[i]);
	return more;
}

static void switch_looped(struct fabric *fabric, struct port *port, mono_time now)
{
	struct buf cells = port->looped;
	struct delivery delivery = { .arrivals = { { cells.data, cells.size / CELL_SIZE, now } },
				     .count = 1,
				     .now = now };

	port->looped = (struct buf){ 0 };
	switch_delivery(fabric, port, &delivery);
	buf_free(&cells);
}

void forward_looped(struct fabric *fabric, mono_time now)
{
	LIST_FOR_EACH (link, &fabric->busy_ports) {
		struct port *port = CONTAINER_OF(link, struct port, busy);

		if (port->looped.size)
			switch_looped(fabric, port, now);
	}
}
