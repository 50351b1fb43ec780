#include "top/busiest.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

uint64_t rate_between(uint64_t before, uint64_t after, mono_time span)
{
	if (after <= before || span <= 0)
		return 0;
	return MAX((uint64_t)((double)(after - before) * SECOND / (double)span), 1);
}

static struct busy_connection connection_of(const struct branch_info *branch)
{
	return (struct busy_connection){
		.in = branch->state.in,
		.out = branch->state.out,
		.origin = branch->state.origin,
		.branches = branch->branches,
		.cells = branch->traffic.in_cells,
		.counted_at = mono_now(),
	};
}

/* Ranks a connection by what it has carried since it was last counted. */
static void offer(struct busiest *busiest, const struct busy_connection *before,
		  struct busy_connection now)
{
	struct busy_connection *leaders = busiest->leaders;
	size_t place = 0;

	now.rate = rate_between(before->cells, now.cells, now.counted_at - before->counted_at);
	if (!now.rate)
		return;
	for (size_t i = 0; i < busiest->n_leaders; i++) {
		if (label_equal(leaders[i].in, now.in))
			return;
		place += leaders[i].rate >= now.rate;
	}
	if (place == BUSIEST_LEADERS)
		return;
	busiest->n_leaders = MIN(busiest->n_leaders + 1, BUSIEST_LEADERS);
	memmove(&leaders[place + 1], &leaders[place],
		(busiest->n_leaders - 1 - place) * sizeof(now));
	leaders[place] = now;
}

static bool take_first(const struct record *record, void *connection)
{
	*(struct busy_connection *)connection = connection_of(&record->branch);
	return false;
}

/* One that has gone is refused, and simply drops out. */
static void recount_leaders(struct busiest *busiest, struct remote *remote)
{
	struct busy_connection before[BUSIEST_LEADERS];
	size_t count = busiest->n_leaders;

	memcpy(before, busiest->leaders, sizeof(before));
	busiest->n_leaders = 0;
	for (size_t i = 0; i < count; i++) {
		struct command command = {
			.type = COMMAND_LIST_BRANCHES,
			.scan = { .scope = SCOPE_SWITCH, .from = before[i].in, .limit = 1 },
		};
		struct busy_connection now = { 0 };
		struct error ignored;

		if (!remote_list(remote, &command, take_first, &now, &ignored))
			return;
		if (label_equal(now.in, before[i].in))
			offer(busiest, &before[i], now);
	}
}

static bool add_to_window(const struct record *record, void *context)
{
	struct window *window = context;

	if (!window->count ||
	    !label_equal(window->connections[window->count - 1].in, record->branch.state.in))
		window->connections[window->count++] = connection_of(&record->branch);
	return ++window->branches < BUSIEST_WINDOW;
}

static bool read_window(struct window *window, struct scan start, struct remote *remote,
			struct error *error)
{
	struct command command = { .type = COMMAND_LIST_BRANCHES, .scan = start };
	bool read;

	*window = (struct window){
		.start = start,
		.connections = xcalloc(BUSIEST_WINDOW, sizeof(*window->connections)),
	};
	read = remote_list(remote, &command, add_to_window, window, error);
	window->next = command.scan;
	return read;
}

static void compare_windows(struct busiest *busiest, const struct window *before,
			    const struct window *now)
{
	for (size_t i = 0, j = 0; i < before->count && j < now->count;) {
		int order = label_compare(before->connections[i].in, now->connections[j].in);

		if (order == 0)
			offer(busiest, &before->connections[i], now->connections[j]);
		i += order <= 0;
		j += order >= 0;
	}
}

static struct scan start_of_port(uint32_t port)
{
	return (struct scan){ .scope = SCOPE_SWITCH,
			      .from = { .port = port, .path = true },
			      .limit = MAX_PAGE };
}

/* On from the last window, to the next port with traffic, or round to the first. */
static struct scan next_start(const struct window *last, const uint32_t *active, size_t n_active)
{
	bool table_goes_on = last->branches == BUSIEST_WINDOW;

	for (size_t i = 0; table_goes_on && i < n_active; i++) {
		if (active[i] == last->next.from.port)
			return last->next;
		if (active[i] > last->next.from.port)
			return start_of_port(active[i]);
	}
	return start_of_port(n_active ? active[0] : 0);
}

bool busiest_update(struct busiest *busiest, struct remote *remote, uint32_t branches,
		    const uint32_t *active, size_t n_active, struct error *error)
{
	struct window *last = &busiest->window, fresh;
	struct scan start;
	bool read;

	busiest->sweeping = branches > BUSIEST_WINDOW;
	if (busiest->sweeping && !n_active) {
		busiest->n_leaders = 0;
		return true;
	}
	recount_leaders(busiest, remote);
	start = busiest->sweeping && last->count ? last->start : start_of_port(0);
	read = read_window(&fresh, start, remote, error);
	compare_windows(busiest, last, &fresh);
	if (read && busiest->sweeping) {
		start = next_start(&fresh, active, n_active);
		free(fresh.connections);
		read = read_window(&fresh, start, remote, error);
	}
	free(last->connections);
	*last = fresh;
	return read;
}

void busiest_clear(struct busiest *busiest)
{
	free(busiest->window.connections);
	*busiest = (struct busiest){ 0 };
}
