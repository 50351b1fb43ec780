/*
 * Until the stop, the two threads meet only in atomics and in one mutex that the fabric's thread
 * never waits for, so it is not held up even if the writer is descheduled at the worst moment.
 */
#include "store/store.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/log.h"
#include "store/cell_counts.h"
#include "store/database.h"
#include "store/load.h"
#include "store/prune.h"

#define LOCK_PATIENCE (500 * MILLISECOND) /* before someone's write lock counts as a failure */
#define RETRY_INTERVAL (100 * MILLISECOND)
#define CHORE_INTERVAL SECOND

enum {
	TRANSACTION_BYTES = 1 << 20,	/* of journals; one that is larger goes alone */
	IDLE_WAL_BYTES = 4 << 20,	/* a longer WAL is cut once the switch is quiet */
	CHECKPOINT_TIME_FOR_A_BYTE = 5, /* nanoseconds, on a middling disk */
	LOCK_POLL_MS = 5,
};

struct submission {
	struct submission *next;
	struct buf journal;
};

struct store {
	/* The fabric's thread's. */
	pthread_t thread;
	bool started;
	uint64_t tickets;
	struct store_info polled;

	/* Shared. */
	int work_fd, news_fd;
	_Atomic(struct submission *) submitted; /* newest first */
	_Atomic uint64_t committed;
	_Atomic size_t backlog;
	_Atomic int64_t max_age;
	_Atomic uint64_t max_bytes;
	_Atomic mono_time deadline;	 /* NEVER until it is closing */
	struct cell_counts final_counts; /* the writer's once it is closing */
	atomic_bool finished;
	pthread_mutex_t checkpointing_lock; /* keeps the interrupt from hitting a commit */
	bool checkpointing;		    /* which a stop does not wait for */
	pthread_mutex_t published_lock;
	struct store_info published;

	/* The writer's. */
	struct database database;
	struct writer writer;
	struct submission *waiting; /* oldest first */
	struct submission **waiting_end;
	struct store_info info;
	bool marked_running, pruning_fails;
	mono_time give_up_on_lock;
	mono_time next_prune, next_tidy;
};

/* Sleeps until the descriptor is signalled or the deadline comes. */
static void await(int fd, mono_time deadline)
{
	struct pollfd watched = { .fd = fd, .events = POLLIN };
	eventfd_t count;

	if (poll(&watched, 1, poll_timeout(mono_now(), deadline)) > 0)
		eventfd_read(fd, &count);
}

static bool is_closing(const struct store *store)
{
	return store->deadline != NEVER;
}

static int is_out_of_time(void *context)
{
	const struct store *store = context;

	return is_closing(store) && mono_now() >= store->deadline;
}

static int wait_for_lock(void *context, int attempts UNUSED)
{
	const struct store *store = context;

	if (mono_now() >= MIN(store->give_up_on_lock, store->deadline))
		return false;
	poll(NULL, 0, LOCK_POLL_MS);
	return true;
}

/* Between commits, so that no reply waits for it. */
static void measure(struct store *store)
{
	store->info.database_bytes = database_bytes(&store->database);
	store->info.wal_bytes = database_wal_bytes(&store->database);
}

static void publish(struct store *store)
{
	pthread_mutex_lock(&store->published_lock);
	store->published = store->info;
	pthread_mutex_unlock(&store->published_lock);
	eventfd_write(store->news_fd, 1);
}

static void collect(struct store *store)
{
	struct submission *newest = atomic_exchange(&store->submitted, NULL), *next;

	for (struct submission *each = newest; each; each = next) {
		next = each->next;
		each->next = *store->waiting_end;
		*store->waiting_end = each;
	}
	if (newest)
		store->waiting_end = &newest->next;
}

static void drop_oldest(struct store *store)
{
	struct submission *oldest = store->waiting;

	store->waiting = oldest->next;
	if (!store->waiting)
		store->waiting_end = &store->waiting;
	store->backlog -= oldest->journal.size;
	buf_free(&oldest->journal);
	free(oldest);
}

static void begin(struct store *store)
{
	store->give_up_on_lock = mono_now() + LOCK_PATIENCE;
	writer_begin(&store->writer);
	store->give_up_on_lock = 0; /* a checkpoint waits for no one */
}

/* The cause, without the path that leads it. */
static const char *failure_cause(const struct store *store)
{
	const struct sql *sql = &store->database.sql;
	const char *path = sqlite3_db_filename(sql->db, "main");
	const char *name = strrchr(path, '/');

	return sql->error.text +
	       (name && strncmp(sql->error.text, path, strlen(path)) == 0 ? name + 1 - path : 0);
}

static void note_failure(struct store *store)
{
	if (!store->info.failing)
		log_warn("the store cannot commit, and will keep trying: %s",
			 store->database.sql.error.text);
	store->info.failing = true;
	store->info.failed_commits++;
	text_copy(store->info.cause, sizeof(store->info.cause), failure_cause(store));
}

static void note_success(struct store *store, size_t journals)
{
	if (store->info.failing)
		log_info("the store commits again");
	store->info.failing = false;
	store->info.cause[0] = '\0';
	store->info.commits++;
	store->marked_running = true;
	store->next_tidy = mono_now() + CHORE_INTERVAL;
	for (size_t i = 0; i < journals; i++)
		drop_oldest(store);
	store->committed += journals;
}

/* Returns how many it wrote. */
static size_t write_journals(struct store *store)
{
	size_t count = 0, bytes = 0;

	collect(store);
	for (struct submission *each = store->waiting; each; each = each->next, count++) {
		bytes += each->journal.size;
		if (count && bytes > TRANSACTION_BYTES)
			break;
		writer_write(&store->writer, &each->journal);
	}
	return count;
}

static bool commit(struct store *store)
{
	size_t journals;
	bool stored;

	begin(store);
	if (!store->marked_running)
		writer_mark_running(&store->writer, true);
	journals = write_journals(store);
	if (store->info.failing) {
		struct change note = audit_note("store-recovered", store->info.cause);

		audit_count(&store->writer.audit, &note, 1, 1);
	}
	stored = writer_commit(&store->writer);
	if (stored)
		note_success(store, journals);
	else
		note_failure(store);
	publish(store);
	return stored;
}

/* Someone's write lock only puts it off. */
static void prune(struct store *store)
{
	struct history_config retention = { store->max_age, store->max_bytes };
	const struct sql *sql = &store->database.sql;
	wall_time now = wall_now();
	bool begun;

	store->next_prune = mono_now() + CHORE_INTERVAL;
	if (!prune_is_due(&store->database.sql, &retention, now))
		return;
	writer_begin(&store->writer);
	begun = !sql->failed;
	prune_step(&store->writer, &retention, now);
	if (writer_commit(&store->writer)) {
		store->next_prune = 0; /* there may be more */
		store->next_tidy = mono_now() + CHORE_INTERVAL;
	} else if (begun && !store->pruning_fails && !is_closing(store)) {
		log_warn("cannot prune the history: %s", sql->error.text);
	}
	store->pruning_fails = sql->failed;
}

static void tidy(struct store *store)
{
	struct database *database = &store->database;
	bool done = database_wal_bytes(database) > IDLE_WAL_BYTES ? database_truncate_wal(database)
								  : database_checkpoint(database);

	store->next_tidy = done ? NEVER : mono_now() + CHORE_INTERVAL;
	measure(store);
	publish(store);
}

static mono_time prune_time(const struct store *store)
{
	return store->max_age || store->max_bytes ? store->next_prune : NEVER;
}

static void set_checkpointing(struct store *store, bool checkpointing)
{
	pthread_mutex_lock(&store->checkpointing_lock);
	store->checkpointing = checkpointing;
	pthread_mutex_unlock(&store->checkpointing_lock);
}

static void do_chores(struct store *store)
{
	if (!is_closing(store) && mono_now() >= prune_time(store))
		prune(store);
	set_checkpointing(store, true);
	if (!is_closing(store) && mono_now() >= store->next_tidy)
		tidy(store);
	if (!is_closing(store))
		database_checkpoint_if_due(&store->database);
	set_checkpointing(store, false);
}

static bool has_work(const struct store *store)
{
	return store->waiting || store->submitted || !store->marked_running;
}

static void pause_before_retry(struct store *store)
{
	mono_time retry = mono_now() + RETRY_INTERVAL;

	/* On a full disk, a checkpoint that fits lets the WAL be used again from its start. */
	database_checkpoint(&store->database);
	poll(NULL, 0, poll_timeout(mono_now(), MIN(retry, store->deadline)));
}

static void finish(struct store *store)
{
	struct database *database = &store->database;

	if (has_work(store))
		return;
	begin(store);
	if (store->final_counts.n_counts)
		cell_counts_save(&store->final_counts, &database->sql);
	writer_mark_running(&store->writer, false);
	if (!writer_commit(&store->writer))
		log_warn("the store cannot record a clean stop: %s", database->sql.error.text);
	else if (store->deadline - mono_now() >
		 (mono_time)database_wal_bytes(database) * CHECKPOINT_TIME_FOR_A_BYTE)
		database_truncate_wal(database);
}

static void *run_writer(void *context)
{
	struct store *store = context;

	/* A batch thread has its fair share, but does not take the CPU from another by waking. */
	pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){ 0 });
	pthread_setname_np(pthread_self(), "store");
	while (!is_closing(store) || (has_work(store) && !is_out_of_time(store))) {
		measure(store);
		if (!has_work(store))
			await(store->work_fd, MIN(prune_time(store), store->next_tidy));
		if (has_work(store) && !commit(store))
			pause_before_retry(store);
		else
			do_chores(store);
	}
	finish(store);
	store->finished = true;
	eventfd_write(store->news_fd, 1);
	return NULL;
}

static int open_eventfd(void)
{
	int fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);

	if (fd < 0)
		log_fatal("cannot make an eventfd: %s", strerror(errno));
	return fd;
}

struct store *store_open(const struct config *config, struct error *error)
{
	struct store *store = xcalloc(1, sizeof(*store));

	if (!database_open(&store->database, config, error)) {
		free(store);
		return NULL;
	}
	writer_init(&store->writer, &store->database.sql);
	store->work_fd = open_eventfd();
	store->news_fd = open_eventfd();
	store->deadline = NEVER;
	store->waiting_end = &store->waiting;
	pthread_mutex_init(&store->checkpointing_lock, NULL);
	pthread_mutex_init(&store->published_lock, NULL);
	store_set_retention(store, &config->history);
	return store;
}

bool store_load(struct store *store, store_taker *take, void *context, struct store_marks *marks,
		struct error *error)
{
	if (load_state(&store->writer, take, context, marks))
		return true;
	*error = store->database.sql.error;
	return false;
}

void store_start(struct store *store)
{
	enum { STEPS_BETWEEN_CHECKS = 10000 };
	sqlite3 *db = store->database.sql.db;
	int failure;

	sqlite3_busy_handler(db, wait_for_lock, store);
	sqlite3_progress_handler(db, STEPS_BETWEEN_CHECKS, is_out_of_time, store);
	failure = pthread_create(&store->thread, NULL, run_writer, store);
	if (failure)
		log_fatal("cannot start the store's thread: %s", strerror(failure));
	store->started = true;
}

uint64_t store_submit(struct store *store, struct buf *journal)
{
	struct submission *submission = xmalloc(sizeof(*submission));
	struct submission *newest = store->submitted;

	submission->journal = *journal;
	store->backlog += journal->size;
	*journal = (struct buf){ 0 };
	do
		submission->next = newest;
	while (!atomic_compare_exchange_weak(&store->submitted, &newest, submission));
	if (!newest)
		eventfd_write(store->work_fd, 1);
	return ++store->tickets;
}

int store_fd(const struct store *store)
{
	return store->news_fd;
}

void store_poll(struct store *store, struct store_status *status)
{
	eventfd_t count;

	eventfd_read(store->news_fd, &count);
	/* If the writer has the lock, it is about to signal again. */
	if (pthread_mutex_trylock(&store->published_lock) == 0) {
		store->polled = store->published;
		pthread_mutex_unlock(&store->published_lock);
	}
	*status = (struct store_status){ store->committed, store->backlog, store->polled };
}

void store_set_retention(struct store *store, const struct history_config *history)
{
	store->max_age = history->max_age;
	store->max_bytes = history->max_bytes;
	eventfd_write(store->work_fd, 1);
}

void store_save_cells(struct store *store, struct saved_cells *counts, size_t n_counts)
{
	store->final_counts = (struct cell_counts){ .counts = counts, .n_counts = n_counts };
}

/* False if the thread is still waiting for the disk. */
static bool stop_writer(struct store *store, mono_time deadline)
{
	store->deadline = MIN(deadline, NEVER - SECOND);
	pthread_mutex_lock(&store->checkpointing_lock);
	if (store->checkpointing)
		sqlite3_interrupt(store->database.sql.db);
	pthread_mutex_unlock(&store->checkpointing_lock);
	eventfd_write(store->work_fd, 1);
	while (!store->finished && mono_now() < store->deadline + RETRY_INTERVAL / 2)
		await(store->news_fd, store->deadline + RETRY_INTERVAL / 2);
	if (!store->finished)
		return false;
	pthread_join(store->thread, NULL);
	return true;
}

uint64_t store_close(struct store *store, mono_time deadline)
{
	uint64_t committed;

	if (store->started && !stop_writer(store, deadline)) {
		/* The process is ending, and SQLite is safe however it ends. */
		pthread_detach(store->thread);
		return store->committed;
	}
	committed = store->committed;
	for (collect(store); store->waiting;)
		drop_oldest(store);
	free(store->final_counts.counts);
	writer_free(&store->writer);
	database_close(&store->database);
	close(store->work_fd);
	close(store->news_fd);
	pthread_mutex_destroy(&store->checkpointing_lock);
	pthread_mutex_destroy(&store->published_lock);
	free(store);
	return committed;
}
