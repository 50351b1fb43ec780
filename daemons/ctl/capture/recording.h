/*
 * A pcap file of cells, each as an ERF record of type ATM: the form of a single cell that Wireshark
 * decodes. Its interface number is 0 for a cell that arrived and 1 for one that left.
 *
 * Writing never waits for a slow reader, so that the capture can count what it has no room for.
 */
#pragma once

#include "base/buf.h"
#include "base/error.h"

struct recording {
	const char *path;
	int fd;
	bool is_file;
	bool ended; /* its reader has left, or a write has failed */
	struct buf backlog;
	size_t written; /* of the backlog */
	uint64_t size;	/* all that has been written */
};

/* "-" is standard output. */
bool recording_open(struct recording *recording, const char *path, struct error *error);

/* False if there is no room for it. The time is in nanoseconds since 1970. */
bool recording_add(struct recording *recording, const uint8_t *cell, bool sent, int64_t time);

/* Writes as much as can be written now. A file that fills up is left with whole records. */
bool recording_write(struct recording *recording, struct error *error);
bool recording_is_behind(const struct recording *recording);

/* Cells that were added but are not yet written whole. */
uint64_t recording_unwritten(const struct recording *recording);

bool recording_close(struct recording *recording, struct error *error);
