/* cellgate top. */
#include <curses.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/signals.h"
#include "subcommand.h"
#include "top/screen.h"

#define TOP_PATIENCE (2 * SECOND)

enum { PAGE_OF_PORTS = 10, LONGEST_INTERVAL = 3600 };

/* Returns false to quit. */
static bool read_keys(size_t *first_port)
{
	int key;

	while ((key = getch()) != ERR) {
		size_t step = key == KEY_NPAGE || key == KEY_PPAGE ? PAGE_OF_PORTS : 1;

		if (key == 'q' || key == 'Q')
			return false;
		if (key == KEY_DOWN || key == KEY_NPAGE)
			*first_port += step;
		else if (key == KEY_UP || key == KEY_PPAGE)
			*first_port -= MIN(step, *first_port);
	}
	return true;
}

/* Returns false on a signal to stop, or when the terminal has gone. A resize ends the wait. */
static bool wait_for_key(int signals, mono_time deadline)
{
	struct pollfd waits[] = { { STDIN_FILENO, POLLIN, 0 }, { signals, POLLIN, 0 } };
	int signal;

	poll(waits, ARRAY_SIZE(waits), poll_timeout(mono_now(), deadline));
	signal = signals_next(signals);
	return (!signal || signal == SIGCHLD) && !(waits[0].revents & (POLLHUP | POLLERR));
}

static void watch(struct remote *remote, mono_time interval)
{
	struct sample *sample = xcalloc(1, sizeof(*sample));
	int signals = signals_open();
	size_t first_port = 0;
	mono_time due = 0;

	do {
		if (mono_now() >= due) {
			sample_take(sample, remote);
			due = mono_now() + (sample->live && sample->has_rates ? interval : SECOND);
		}
		screen_draw(sample, &first_port);
	} while (wait_for_key(signals, due) && read_keys(&first_port));
	signals_close(signals);
	sample_clear(sample);
	free(sample);
}

/* ncurses accepts a terminal that cannot, such as "dumb", and then prints a jumble. */
static bool can_move_cursor(void)
{
	return tigetstr("cup") != NULL;
}

static void close_screen(SCREEN *screen)
{
	endwin();
	delscreen(screen);
}

static bool watch_on_terminal(struct remote *remote, mono_time interval, struct error *error)
{
	SCREEN *screen;

	setlocale(LC_CTYPE, "");
	screen = newterm(NULL, stdout, stdin);
	if (!screen || !can_move_cursor()) {
		if (screen)
			close_screen(screen);
		return error_set(error, "cannot drive this terminal: is TERM set rightly?");
	}
	cbreak();
	noecho();
	nodelay(stdscr, true);
	keypad(stdscr, true);
	curs_set(0);
	watch(remote, interval);
	close_screen(screen);
	return true;
}

static int run_top(const struct config *config, int argc, char **argv)
{
	uint64_t seconds = 1;
	const struct option_spec options[] = {
		{ "--interval", .number = &seconds, .min = 1, .max = LONGEST_INTERVAL },
	};
	struct remote remote;
	struct error error;
	bool done;

	if (take_arguments(argc, argv, options, ARRAY_SIZE(options), 0, 0) < 0)
		return EXIT_USAGE;
	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
		error_set(&error, "top needs a terminal; in a script, use \"cellgate show\"");
		return fail(&error);
	}
	if (!remote_open(&remote, config, &error))
		return fail(&error);
	remote.patience = TOP_PATIENCE;
	done = watch_on_terminal(&remote, (mono_time)seconds * SECOND, &error);
	remote_close(&remote);
	return done ? EXIT_SUCCESS : fail(&error);
}

const struct subcommand top_subcommand = {
	.name = "top",
	.arguments = "[--interval SECONDS]",
	.summary = "watch ports, connections, queues, controllers and events",
	.help = "Rates are in cells a second. The arrow and page keys scroll the ports, and q\n"
		"quits. A large table of connections is searched a part at a time.\n"
		"\n"
		"Options:\n"
		"  --interval SECONDS   between updates; the default is 1\n"
		"\n"
		"Examples:\n"
		"  cellgate top -c lab.conf\n",
	.run = run_top,
};
