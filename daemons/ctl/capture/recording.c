#include "capture/recording.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "atm/cell.h"
#include "base/clock.h"

#define PCAP_NANOSECOND_MAGIC 0xa1b23c4dU

enum {
	LINKTYPE_ERF = 197,
	ERF_TYPE_ATM = 3,
	ERF_VARYING_LENGTH = 0x04,
	ERF_CELL_SIZE = CELL_SIZE - 1, /* it has no HEC */
	ERF_RECORD_SIZE = 16 + ERF_CELL_SIZE,
	PCAP_HEADER_SIZE = 24,
	PCAP_RECORD_SIZE = 16 + ERF_RECORD_SIZE,
	LARGEST_BACKLOG = 4 << 20,
};

static void put_file_header(struct buf *out)
{
	buf_put_number(out, PCAP_NANOSECOND_MAGIC, 4);
	buf_put_number(out, 2, 2); /* version 2.4 */
	buf_put_number(out, 4, 2);
	buf_put_zeros(out, 8);
	buf_put_number(out, UINT16_MAX, 4); /* the longest record */
	buf_put_number(out, LINKTYPE_ERF, 4);
}

static void put_record(struct buf *out, const uint8_t *cell, bool sent, int64_t time)
{
	uint64_t seconds = (uint64_t)(time / SECOND), nanoseconds = (uint64_t)(time % SECOND);
	uint64_t stamp = htole64(seconds << 32 | (nanoseconds << 32) / SECOND);

	buf_put_number(out, seconds, 4);
	buf_put_number(out, nanoseconds, 4);
	buf_put_number(out, ERF_RECORD_SIZE, 4); /* as captured */
	buf_put_number(out, ERF_RECORD_SIZE, 4); /* as it was */

	buf_put(out, &stamp, sizeof(stamp));
	buf_put_number(out, ERF_TYPE_ATM, 1);
	buf_put_number(out, ERF_VARYING_LENGTH | (sent ? 1 : 0), 1);
	buf_put_number(out, ERF_RECORD_SIZE, 2);
	buf_put_zeros(out, 2); /* the loss counter */
	buf_put_number(out, ERF_CELL_SIZE, 2);
	buf_put_number(out, cell_header(cell), 4);
	buf_put(out, cell + CELL_HEADER_SIZE, CELL_PAYLOAD_SIZE);
}

bool recording_open(struct recording *recording, const char *path, struct error *error)
{
	bool standard = strcmp(path, "-") == 0;
	int fd = standard ? dup(STDOUT_FILENO)
			  : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	struct stat status;

	if (fd < 0)
		return error_errno(error, "cannot write %s", path);
	if (isatty(fd)) {
		close(fd);
		return error_set(error, "a capture is not text: send it to a file or a pipe");
	}
	*recording = (struct recording){
		.path = standard ? "the output" : path,
		.fd = fd,
		.is_file = fstat(fd, &status) == 0 && S_ISREG(status.st_mode),
	};
	signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then like a full disk */
	put_file_header(&recording->backlog);
	return true;
}

static size_t waiting(const struct recording *recording)
{
	return recording->backlog.size - recording->written;
}

bool recording_add(struct recording *recording, const uint8_t *cell, bool sent, int64_t time)
{
	if (waiting(recording) >= LARGEST_BACKLOG)
		return false;
	put_record(&recording->backlog, cell, sent, time);
	return true;
}

bool recording_is_behind(const struct recording *recording)
{
	return waiting(recording) && !recording->ended;
}

uint64_t recording_unwritten(const struct recording *recording)
{
	return waiting(recording) / PCAP_RECORD_SIZE + (waiting(recording) % PCAP_RECORD_SIZE != 0);
}

/* Wireshark calls a file damaged if it ends within a record. */
static bool drop_partial_record(const struct recording *recording)
{
	off_t partial;

	if (!recording->is_file || recording->size < PCAP_HEADER_SIZE)
		return true;
	partial = (off_t)((recording->size - PCAP_HEADER_SIZE) % PCAP_RECORD_SIZE);
	return ftruncate(recording->fd, lseek(recording->fd, 0, SEEK_CUR) - partial) == 0;
}

static bool write_failed(struct recording *recording, struct error *error)
{
	error_errno(error, "cannot write %s", recording->path);
	recording->ended = true;
	if (!drop_partial_record(recording))
		error_set(error, "%s; its last cell is cut short", error->text);
	return false;
}

/* A pipe that is ready takes PIPE_BUF bytes without blocking. */
bool recording_write(struct recording *recording, struct error *error)
{
	struct pollfd room = { .fd = recording->fd, .events = POLLOUT };

	while (recording_is_behind(recording) && poll(&room, 1, 0) > 0) {
		size_t size = MIN(waiting(recording), recording->is_file ? SIZE_MAX : PIPE_BUF);
		ssize_t done =
			write(recording->fd, recording->backlog.data + recording->written, size);

		if (done >= 0) {
			recording->written += (size_t)done;
			recording->size += (size_t)done;
		} else if (errno == EPIPE) {
			recording->ended = true;
		} else {
			return write_failed(recording, error);
		}
	}
	if (recording->written >= waiting(recording)) {
		buf_consume(&recording->backlog, recording->written);
		recording->written = 0;
	}
	return true;
}

bool recording_close(struct recording *recording, struct error *error)
{
	buf_free(&recording->backlog);
	return close(recording->fd) == 0 || error_errno(error, "cannot write %s", recording->path);
}
