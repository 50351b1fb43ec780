#include "gsmp/adjacency.h"

enum {
	LAST_INSTANCE = 0xffffff, /* the most that CPlane and GSMP-MIB can hold */
	SILENT_PERIODS = 3,
};

static const struct gsmp_hello nothing;

static mono_time period(const struct gsmp_adjacency *adjacency)
{
	return adjacency->timer * GSMP_TIMER_UNIT;
}

/* The message that the present state sends. */
static struct gsmp_hello announce(const struct gsmp_adjacency *adjacency)
{
	static const uint8_t codes[] = {
		[GSMP_SYNSENT] = GSMP_SYN,
		[GSMP_SYNRCVD] = GSMP_SYNACK,
		[GSMP_ESTAB] = GSMP_ACK,
	};

	return (struct gsmp_hello){
		.dialect = adjacency->dialect,
		.timer = adjacency->timer,
		.master = adjacency->role == GSMP_CONTROLLER && adjacency->state == GSMP_SYNSENT,
		.code = codes[adjacency->state],
		.sender = adjacency->self,
		.receiver = adjacency->peer,
		.partition = adjacency->partition,
	};
}

/* Notes 1 and 2 of section 10.2 allow one message in a period besides the timer's. */
static struct gsmp_hello announce_extra(struct gsmp_adjacency *adjacency, mono_time now)
{
	if (now < adjacency->next_extra || !adjacency->dialect->timed_adjacency)
		return nothing;
	adjacency->next_extra = now + period(adjacency);
	return announce(adjacency);
}

static struct gsmp_hello enter(struct gsmp_adjacency *adjacency, enum gsmp_state state,
			       mono_time now)
{
	adjacency->state = state;
	adjacency->heard_at = now;
	adjacency->timer_expires = now + period(adjacency);
	/* A SYNACK has followed our SYN, so it was this period's extra message. */
	adjacency->next_extra = state == GSMP_SYNRCVD ? adjacency->timer_expires : now;
	return announce(adjacency);
}

static struct gsmp_hello rstack(const struct gsmp_adjacency *adjacency,
				const struct gsmp_hello *cause)
{
	return (struct gsmp_hello){ .dialect = cause->dialect,
				    .timer = adjacency->timer,
				    .code = GSMP_RSTACK,
				    .sender = cause->receiver,
				    .receiver = cause->sender,
				    .partition = cause->partition };
}

static void forget_peer(struct gsmp_adjacency *adjacency, const char *why)
{
	adjacency->self.instance = adjacency->self.instance % LAST_INSTANCE + 1;
	adjacency->peer = (struct gsmp_identity){ 0 };
	adjacency->peer_timer = 0;
	adjacency->dialect = adjacency->highest;
	adjacency->partition = adjacency->wanted;
	adjacency->why_reset = why;
}

struct gsmp_hello gsmp_adjacency_reset(struct gsmp_adjacency *adjacency, const char *why,
				       mono_time now)
{
	forget_peer(adjacency, why);
	return enter(adjacency, GSMP_SYNSENT, now);
}

struct gsmp_hello gsmp_adjacency_stop(struct gsmp_adjacency *adjacency, const char *why)
{
	struct gsmp_hello farewell = nothing;

	if (adjacency->state == GSMP_ESTAB) {
		farewell = announce(adjacency);
		farewell.code = GSMP_RSTACK;
	}
	forget_peer(adjacency, why);
	adjacency->state = GSMP_STOPPED;
	return farewell;
}

/* The partition that a SYN or SYNACK leads to. Returns false if there can be no such adjacency. */
static bool choose_partition(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello,
			     struct gsmp_partition_request *chosen)
{
	const struct gsmp_partition_request *theirs = &hello->partition;

	*chosen = adjacency->wanted;
	if (!hello->dialect->partitions)
		return true;
	if (adjacency->role == GSMP_CONTROLLER) {
		if (chosen->type == GSMP_ANY_PARTITION)
			chosen->id = theirs->id;
		return hello->code == GSMP_SYN || chosen->id == theirs->id;
	}
	chosen->flag = theirs->flag;
	if (theirs->type == GSMP_ANY_PARTITION)
		return true;
	*chosen = *theirs;
	return theirs->type == GSMP_NAMED_PARTITION && adjacency->served[theirs->id];
}

static void update_peer_verifier(struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello,
				 struct gsmp_partition_request partition)
{
	adjacency->peer = hello->sender;
	adjacency->peer_timer = hello->timer;
	adjacency->dialect = hello->dialect;
	adjacency->partition = partition;
}

static bool same_identity(const struct gsmp_identity *a, const struct gsmp_identity *b)
{
	return a->name == b->name && a->port == b->port && a->instance == b->instance;
}

static bool same_partition(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello)
{
	return !hello->dialect->partitions || hello->partition.id == adjacency->partition.id;
}

static bool condition_a(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello)
{
	return hello->sender.instance == adjacency->peer.instance;
}

static bool condition_b(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello)
{
	return same_identity(&hello->sender, &adjacency->peer) && same_partition(adjacency, hello);
}

static bool condition_c(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello)
{
	return same_identity(&hello->receiver, &adjacency->self) &&
	       same_partition(adjacency, hello);
}

/* A SYNACK may be the first word on the partition, and so cannot always be held to condition C. */
static bool synack_is_for_us(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello,
			     struct gsmp_partition_request partition)
{
	bool settled = adjacency->role == GSMP_SWITCH && adjacency->state == GSMP_SYNRCVD;

	return same_identity(&hello->receiver, &adjacency->self) &&
	       (!settled || partition.id == adjacency->partition.id);
}

static struct gsmp_hello on_syn_or_synack(struct gsmp_adjacency *adjacency,
					  const struct gsmp_hello *hello, mono_time now)
{
	struct gsmp_partition_request partition;

	if (adjacency->state == GSMP_ESTAB)
		return announce_extra(adjacency, now);
	if (!choose_partition(adjacency, hello, &partition) ||
	    (hello->code == GSMP_SYNACK && !synack_is_for_us(adjacency, hello, partition)))
		return rstack(adjacency, hello);
	update_peer_verifier(adjacency, hello, partition);
	return enter(adjacency, hello->code == GSMP_SYN ? GSMP_SYNRCVD : GSMP_ESTAB, now);
}

static struct gsmp_hello on_ack(struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello,
				mono_time now)
{
	if (adjacency->state == GSMP_SYNSENT || !condition_b(adjacency, hello) ||
	    !condition_c(adjacency, hello))
		return rstack(adjacency, hello);
	if (adjacency->state == GSMP_SYNRCVD)
		return enter(adjacency, GSMP_ESTAB, now);
	adjacency->heard_at = now;
	return nothing; /* note 3 allows one ACK in a period, and the timer sends it */
}

static struct gsmp_hello on_rstack(struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello,
				   mono_time now)
{
	if (!condition_c(adjacency, hello))
		return nothing;
	if (!hello->sender.instance)
		adjacency->refused = true;
	if (!condition_a(adjacency, hello) || adjacency->state == GSMP_SYNSENT)
		return nothing;
	return gsmp_adjacency_reset(adjacency, "the peer reset the link", now);
}

static bool is_ignored(const struct gsmp_adjacency *adjacency, const struct gsmp_hello *hello)
{
	bool same_role = hello->master == (adjacency->role == GSMP_CONTROLLER);

	if (hello->code == GSMP_SYN && hello->dialect->timed_adjacency && same_role)
		return true;
	/* Zero is not a valid instance number, and would read as no peer verifier. */
	return (hello->code == GSMP_SYN || hello->code == GSMP_SYNACK) && !hello->sender.instance;
}

struct gsmp_hello gsmp_adjacency_receive(struct gsmp_adjacency *adjacency,
					 const struct gsmp_hello *hello, mono_time now)
{
	if (adjacency->state == GSMP_STOPPED || is_ignored(adjacency, hello))
		return nothing;
	if (hello->code == GSMP_RSTACK)
		return on_rstack(adjacency, hello, now);
	if (hello->code == GSMP_ACK)
		return on_ack(adjacency, hello, now);
	return on_syn_or_synack(adjacency, hello, now);
}

struct gsmp_hello gsmp_adjacency_traffic(struct gsmp_adjacency *adjacency, mono_time now)
{
	if (adjacency->state == GSMP_SYNSENT || adjacency->state == GSMP_SYNRCVD)
		return announce_extra(adjacency, now);
	adjacency->heard_at = now;
	return nothing;
}

/* Section 10.3. A version 1 peer announces no timer, and is held to ours. */
static mono_time lost_at(const struct gsmp_adjacency *adjacency)
{
	uint8_t timer = adjacency->peer_timer ? adjacency->peer_timer : adjacency->timer;

	if (adjacency->state != GSMP_ESTAB)
		return NEVER;
	return adjacency->heard_at + SILENT_PERIODS * GSMP_TIMER_UNIT * timer + 1;
}

mono_time gsmp_adjacency_deadline(const struct gsmp_adjacency *adjacency)
{
	if (adjacency->state == GSMP_STOPPED)
		return NEVER;
	return MIN(adjacency->timer_expires, lost_at(adjacency));
}

struct gsmp_hello gsmp_adjacency_tick(struct gsmp_adjacency *adjacency, mono_time now)
{
	if (now < gsmp_adjacency_deadline(adjacency))
		return nothing;
	if (now >= lost_at(adjacency))
		return gsmp_adjacency_reset(adjacency, "the peer fell silent", now);
	adjacency->timer_expires = now + period(adjacency);
	return announce(adjacency);
}
