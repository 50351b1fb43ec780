/*
 * Text as people save it: UTF-8, UTF-16 or Latin-1, with or without a byte-order mark, with any
 * kind of line ending or none at the end. It comes out as numbered lines of UTF-8.
 */
#pragma once

#include "base/buf.h"
#include "base/error.h"

struct textfile {
	char *name;
	unsigned int line; /* the number of the line that textfile_line() gave last */
	struct buf text;   /* UTF-8, with \n line endings */
	size_t taken;	   /* how much of `text` has been given out */
	struct buf current;
};

/*
 * Reads the whole of a file, or of standard input for "-". Refuses one of more than `limit` bytes,
 * and one that is not text. Call textfile_close() afterwards, whether or not this succeeds.
 */
bool textfile_load(struct textfile *file, const char *path, size_t limit, struct error *error);

/* The same, from memory. */
bool textfile_load_bytes(struct textfile *file, const char *name, const void *data, size_t size,
			 struct error *error);

void textfile_close(struct textfile *file);

/*
 * The next line, without the blanks around it, or NULL. The caller may
 * change it, and it lasts until the next call.
 */
char *textfile_line(struct textfile *file);

/* Goes back to the first line. */
void textfile_rewind(struct textfile *file);

/* Puts "name:line: " before the error's text. Returns false. */
bool textfile_blame(const struct textfile *file, struct error *error);
