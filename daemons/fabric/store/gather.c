#include "store/gather.h"

#include <stdbool.h>
#include <string.h>

enum { LONGEST_WRITE = 120 << 10 }; /* SQLite's own layer takes less than 128 KiB at once */

/* A frame is a header and a page. The header's second word is 0 in all but a commit's last. */
enum { FRAME_HEADER = 24, COMMIT_WORD = 4 };

static struct {
	sqlite3_file *file;
	const sqlite3_io_methods *own;
	sqlite3_io_methods gathering;
	bool last_frame;
	sqlite3_int64 offset;
	int size;
	char bytes[LONGEST_WRITE];
} wal;

static int write_held(sqlite3_file *file)
{
	int size = wal.size;

	wal.size = 0;
	return size ? wal.own->xWrite(file, wal.bytes, size, wal.offset) : SQLITE_OK;
}

static int gather_write(sqlite3_file *file, const void *data, int size, sqlite3_int64 offset)
{
	if (offset != wal.offset + wal.size || size > LONGEST_WRITE - wal.size) {
		int status = write_held(file);

		if (status != SQLITE_OK)
			return status;
	}
	if (!wal.size)
		wal.offset = offset;
	memcpy(wal.bytes + wal.size, data, (size_t)size); /* a page has 64 KiB at most */
	wal.size += size;

	/* Nothing may be held when SQLite goes on to tell readers of the commit. */
	if (wal.last_frame)
		return write_held(file);
	wal.last_frame =
		size == FRAME_HEADER && memcmp((const char *)data + COMMIT_WORD, "\0\0\0", 4) != 0;
	return SQLITE_OK;
}

static int gather_read(sqlite3_file *file, void *data, int size, sqlite3_int64 offset)
{
	int status = write_held(file);

	return status == SQLITE_OK ? wal.own->xRead(file, data, size, offset) : status;
}

static int gather_sync(sqlite3_file *file, int flags)
{
	int status = write_held(file);

	return status == SQLITE_OK ? wal.own->xSync(file, flags) : status;
}

void gather_begin(sqlite3 *db)
{
	sqlite3_file_control(db, "main", SQLITE_FCNTL_JOURNAL_POINTER, &wal.file);
	wal.own = wal.file ? wal.file->pMethods : NULL;
	if (!wal.own)
		return;
	wal.gathering = *wal.own;
	wal.gathering.xWrite = gather_write;
	wal.gathering.xRead = gather_read;
	wal.gathering.xSync = gather_sync;
	wal.file->pMethods = &wal.gathering;
}

void gather_end(void)
{
	if (wal.own)
		wal.file->pMethods = wal.own;
	wal.size = 0;
	wal.last_frame = false;
}
