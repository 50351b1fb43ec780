#include "top/sample.h"

#include <string.h>

#include "events.h"

enum { MOST_ROOMS_READ = 8 * MAX_PAGE };

static struct port_sample measure_port(const struct sample *last, const struct port_info *info,
				       mono_time now)
{
	const struct traffic *after = &info->traffic, *before = after;
	mono_time span = now - last->taken_at;

	for (size_t i = 0; i < last->n_ports; i++)
		if (last->ports[i].info.state.port == info->state.port)
			before = &last->ports[i].info.traffic;
	return (struct port_sample){
		.info = *info,
		.in_rate = rate_between(before->in_cells, after->in_cells, span),
		.out_rate = rate_between(before->out_cells, after->out_cells, span),
		.drop_rate = rate_between(traffic_dropped(before), traffic_dropped(after), span),
	};
}

static bool take_ports(struct sample *sample, struct remote *remote)
{
	struct command command = { .type = COMMAND_LIST_PORTS };
	struct port_sample ports[MAX_PORTS];
	struct reply reply;
	mono_time now;
	size_t count;

	if (!remote_call(remote, &command, &reply, &sample->trouble))
		return false;
	now = mono_now();
	count = MIN(reply.results[0].n_records, MAX_PORTS);
	for (size_t i = 0; i < count; i++)
		ports[i] = measure_port(sample, &reply.results[0].records[i].port, now);
	reply_free(&reply);
	memcpy(sample->ports, ports, count * sizeof(*ports));
	sample->n_ports = count;
	sample->has_rates = sample->taken_at != 0;
	sample->taken_at = now;
	return true;
}

static bool take_busiest(struct sample *sample, struct remote *remote)
{
	uint32_t active[MAX_PORTS];
	size_t n_active = 0;

	for (size_t i = 0; i < sample->n_ports; i++)
		if (sample->ports[i].in_rate)
			active[n_active++] = sample->ports[i].info.state.port;
	return busiest_update(&sample->busiest, remote, sample->whole.branches, active, n_active,
			      &sample->trouble);
}

static bool is_deeper(const struct room_info *a, const struct room_info *b)
{
	return a->depth != b->depth ? a->depth > b->depth : a->peak_depth > b->peak_depth;
}

static bool rank_room(const struct record *record, void *context)
{
	struct sample *sample = context;
	const struct room_info *room = &record->room;
	size_t place = sample->n_rooms;

	while (place && is_deeper(room, &sample->rooms[place - 1]))
		place--;
	if (place < SAMPLE_ROOMS && (room->peak_depth || room->discards)) {
		sample->n_rooms = MIN(sample->n_rooms + 1, SAMPLE_ROOMS);
		memmove(&sample->rooms[place + 1], &sample->rooms[place],
			(sample->n_rooms - 1 - place) * sizeof(*room));
		sample->rooms[place] = *room;
	}
	return ++sample->rooms_seen < MOST_ROOMS_READ;
}

static bool add_session(const struct record *record, void *context)
{
	struct sample *sample = context;

	sample->sessions[sample->n_sessions++] = record->session;
	return sample->n_sessions < MAX_CONTROLLERS;
}

static bool take_lists(struct sample *sample, struct remote *remote)
{
	struct command rooms = { .type = COMMAND_LIST_ROOMS, .page = { .limit = MAX_PAGE } };
	struct command sessions = { .type = COMMAND_LIST_SESSIONS };

	sample->n_rooms = sample->rooms_seen = sample->n_sessions = 0;
	return remote_list(remote, &rooms, rank_room, sample, &sample->trouble) &&
	       remote_list(remote, &sessions, add_session, sample, &sample->trouble);
}

static bool add_event(const struct port_event *event, void *context)
{
	struct sample *sample = context;

	sample->events[sample->n_events++] = *event;
	return sample->n_events < SAMPLE_EVENTS;
}

/* The rest of the view is worth having even if the database cannot be read. */
static void take_events(struct sample *sample, const struct config *config)
{
	struct error ignored;
	sqlite3 *db;

	if (sample->n_events && sample->events[sample->n_events - 1].id == sample->whole.last_event)
		return;
	db = history_open(config, &ignored);
	sample->n_events = 0;
	if (db)
		events_visit(db, SAMPLE_EVENTS, add_event, sample, &ignored);
	sqlite3_close(db);
}

static bool take_whole(struct sample *sample, struct remote *remote)
{
	struct command command = { .type = COMMAND_GET_SWITCH };
	struct record record;

	if (!remote_is_running(remote->config, &sample->trouble) ||
	    !remote_get(remote, &command, &record, &sample->trouble))
		return false;
	if (record.whole.boot != sample->whole.boot)
		sample_clear(sample);
	sample->whole = record.whole;
	return true;
}

void sample_take(struct sample *sample, struct remote *remote)
{
	sample->live = take_whole(sample, remote) && take_ports(sample, remote) &&
		       take_busiest(sample, remote) && take_lists(sample, remote);
	if (sample->live)
		take_events(sample, remote->config);
}

void sample_clear(struct sample *sample)
{
	busiest_clear(&sample->busiest);
	memset(sample, 0, sizeof(*sample));
}
