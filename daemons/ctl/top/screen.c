#include "top/screen.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "top/panels.h"

enum {
	TWO_COLUMNS = 132, /* the narrowest screen that has them */
	GUTTER = 2,
	PORTS_SHARE = 4, /* spare lines that the ports get for each that another panel does */
	PANEL_FRAME = 2, /* lines: a title, and the headings or the words for no rows */
};

struct area {
	int top, left, height, width;
};

static void put_line(struct area area, int line, attr_t style, const char *text, size_t length)
{
	if (line >= area.height)
		return;
	mvhline(area.top + line, area.left, ' ' | style, area.width);
	attr_set(style, 0, NULL);
	addnstr(text, (int)MIN(length, (size_t)area.width));
}

static char *render(const struct panel *panel, const struct sample *sample, size_t first,
		    size_t rows, size_t shown)
{
	struct column columns[MAX_PANEL_COLUMNS];
	struct printer *printer;
	struct error error;
	size_t size, count = 0;
	char *text;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		log_fatal("out of memory");
	for (; count < MAX_PANEL_COLUMNS && panel->headings[count]; count++)
		columns[count] =
			(struct column){ panel->headings[count],
					 count < shown ? COLUMN_EVERYWHERE : COLUMN_DATA_ONLY };
	printer = printer_open(out, PRINT_TABLE, columns, count);
	for (size_t row = first; row < first + rows; row++) {
		panel->print(printer, sample, row);
		print_end_row(printer);
	}
	if (!printer_close(printer, &error) || fclose(out) != 0)
		log_fatal("out of memory");
	return text;
}

static size_t longest_line(const char *text)
{
	size_t longest = 0;

	for (size_t length; *text; text += length + 1) {
		length = strcspn(text, "\n");
		longest = MAX(longest, length);
	}
	return longest;
}

/* Whole columns are dropped until it fits, since half a number would be a wrong one. */
static void draw_rows(const struct panel *panel, const struct sample *sample, size_t first,
		      size_t rows, struct area area)
{
	size_t shown = MAX_PANEL_COLUMNS;
	char *text = render(panel, sample, first, rows, shown);
	const char *at;

	while (longest_line(text) > (size_t)area.width && shown > 1) {
		free(text);
		text = render(panel, sample, first, rows, --shown);
	}
	at = text;
	for (int line = 1; *at; line++) {
		size_t length = strcspn(at, "\n");

		put_line(area, line, line == 1 ? A_BOLD : A_NORMAL, at, length);
		at += length + 1;
	}
	free(text);
}

static void draw_panel(size_t which, const struct sample *sample, size_t *first, struct area area)
{
	const struct panel *panel = &panels[which];
	size_t count = panel->count(sample);
	size_t rows = MIN(count, (size_t)MAX(area.height - PANEL_FRAME, 0));
	char title[96];

	*first = MIN(*first, count - rows);
	text_copy(title, sizeof(title), panel->title);
	if (rows && rows < count)
		text_append(title, sizeof(title), " %zu-%zu of %zu", *first + 1, *first + rows,
			    count);
	if (which == PANEL_BUSIEST && sample->busiest.sweeping)
		text_append(title, sizeof(title), " (found so far)");
	put_line(area, 0, A_REVERSE, title, strlen(title));
	if (count)
		draw_rows(panel, sample, *first, rows, area);
	else
		put_line(area, 1, A_NORMAL, panel->empty, strlen(panel->empty));
}

static int height_wanted(size_t which, const struct sample *sample)
{
	return PANEL_FRAME + (int)panels[which].count(sample);
}

/* Each panel in turn gets its first row, while there is room. The rest is dealt in rounds.
 */
static void share_lines(const struct sample *sample, size_t from, size_t to, int lines,
			int *heights)
{
	bool dealt = true;

	for (size_t i = from; i < to; i++) {
		int least = MIN(height_wanted(i, sample), PANEL_FRAME + 1);

		heights[i] = least <= lines ? least : 0;
		lines -= heights[i];
	}
	while (dealt) {
		dealt = false;
		for (size_t i = from; i < to && lines; i++) {
			/* The line after its rows sets it off from the next. */
			int lacking = heights[i] ? height_wanted(i, sample) + 1 - heights[i] : 0;
			int share = MIN(MIN(lacking, lines), i == PANEL_PORTS ? PORTS_SHARE : 1);

			heights[i] += share;
			lines -= share;
			dealt |= share > 0;
		}
	}
}

static void draw_stack(const struct sample *sample, size_t from, size_t to, size_t *first_port,
		       struct area area)
{
	int heights[PANEL_COUNT];

	share_lines(sample, from, to, area.height, heights);
	for (size_t i = from; i < to; i++) {
		area.height = heights[i];
		draw_panel(i, sample, i == PANEL_PORTS ? first_port : &(size_t){ 0 }, area);
		area.top += heights[i];
	}
}

static void draw_summary(const struct sample *sample)
{
	const struct switch_info *whole = &sample->whole;
	char alarm[sizeof(whole->store.cause)], text[256] = "";

	text_escape(alarm, sizeof(alarm), whole->store.cause);
	if (whole->store.failing)
		text_append(text, sizeof(text), "STORE FAILING: %s  ", alarm);
	text_append(text, sizeof(text), "Cellgate %s  q quits", mac_format(whole->name).text);
	if (COLS >= 80)
		text_append(text, sizeof(text), "  connections %u  branches %u", whole->connections,
			    whole->branches);
	put_line((struct area){ 0, 0, 1, COLS }, 0, A_BOLD, text, strlen(text));
}

void screen_draw(const struct sample *sample, size_t *first_port)
{
	struct area body = { 1, 0, LINES - 1, COLS };
	char trouble[sizeof(sample->trouble.text)];

	erase();
	if (!sample->live) {
		text_escape(trouble, sizeof(trouble), sample->trouble.text);
		attr_set(A_BOLD, 0, NULL);
		mvprintw(0, 0, "Waiting for the switch. q quits.\n\n%s", trouble);
	} else if (COLS < TWO_COLUMNS) {
		draw_summary(sample);
		draw_stack(sample, 0, PANEL_COUNT, first_port, body);
	} else {
		draw_summary(sample);
		body.width = (COLS - GUTTER) / 2;
		draw_stack(sample, 0, PANEL_QUEUES, first_port, body);
		body.left = COLS - body.width;
		draw_stack(sample, PANEL_QUEUES, PANEL_COUNT, first_port, body);
	}
	refresh();
}
