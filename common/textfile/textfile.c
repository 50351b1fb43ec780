#include "textfile/textfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"
#include "textfile/words.h"

enum {
	READ_SIZE = 65536,
	BYTE_ORDER_MARK = 0xfeff,
	NO_BREAK_SPACE = 0xa0,
	REPLACEMENT = 0xfffd,
	HIGH_SURROGATE = 0xd800,
	LOW_SURROGATE = 0xdc00,
	SURROGATE_BITS = 0x3ff,
	LAST_CHARACTER = 0x10ffff,
};

enum encoding { ENCODING_BYTES, ENCODING_UTF16_LE, ENCODING_UTF16_BE };

static bool is_surrogate(uint32_t code, uint32_t kind)
{
	return (code & ~(uint32_t)SURROGATE_BITS) == kind;
}

static bool is_character(uint32_t code)
{
	return code <= LAST_CHARACTER && !is_surrogate(code, HIGH_SURROGATE) &&
	       !is_surrogate(code, LOW_SURROGATE);
}

static size_t utf8_length(uint32_t code)
{
	return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

static void put_utf8(struct buf *text, uint32_t code)
{
	static const uint8_t leads[] = { 0, 0, 0xc0, 0xe0, 0xf0 };
	size_t length = utf8_length(code);
	uint8_t *out = buf_extend(text, length);

	for (size_t i = length - 1; i > 0; i--, code >>= 6)
		out[i] = (uint8_t)(0x80 | (code & 0x3f));
	out[0] = (uint8_t)(leads[length] | code);
}

/*
 * Each decoder returns the number of bytes that make one character.
 * A byte that is not part of a UTF-8 character is taken as Latin-1.
 */
static size_t decode_bytes(const uint8_t *at, size_t left, uint32_t *code)
{
	size_t length = at[0] >= 0xf8 ? 1 : at[0] >= 0xf0 ? 4 : at[0] >= 0xe0 ? 3 : 2;
	uint32_t sum = at[0] & (0x7fU >> length);

	*code = at[0];
	if (at[0] < 0xc0 || length == 1)
		return 1;
	for (size_t i = 1; i < length; i++) {
		if (i == left || (at[i] & 0xc0) != 0x80)
			return 1;
		sum = sum << 6 | (at[i] & 0x3f);
	}
	if (utf8_length(sum) != length || !is_character(sum))
		return 1;
	*code = sum;
	return length;
}

static uint32_t utf16_unit(const uint8_t *at, bool big_endian)
{
	return (uint32_t)at[!big_endian] << 8 | at[big_endian];
}

static size_t decode_utf16(const uint8_t *at, size_t left, bool big_endian, uint32_t *code)
{
	uint32_t first = left >= 2 ? utf16_unit(at, big_endian) : 0;
	uint32_t second = left >= 4 ? utf16_unit(at + 2, big_endian) : 0;
	bool pair = is_surrogate(first, HIGH_SURROGATE);

	*code = REPLACEMENT;
	if (left < (pair ? 4U : 2U))
		return left;
	if (pair && is_surrogate(second, LOW_SURROGATE)) {
		*code = 0x10000 + ((first & SURROGATE_BITS) << 10 | (second & SURROGATE_BITS));
		return 4;
	}
	if (is_character(first))
		*code = first;
	return 2;
}

/* Without a mark, UTF-16 shows by the zero half of its first character. */
static enum encoding guess_encoding(const uint8_t *data, size_t size)
{
	if (size < 2)
		return ENCODING_BYTES;
	if (!data[1] || utf16_unit(data, false) == BYTE_ORDER_MARK)
		return ENCODING_UTF16_LE;
	if (!data[0] || utf16_unit(data, true) == BYTE_ORDER_MARK)
		return ENCODING_UTF16_BE;
	return ENCODING_BYTES;
}

/* Marks can stand anywhere in files that were joined, and web pages bring no-break spaces. */
static void put_character(struct buf *text, uint32_t code, uint32_t previous)
{
	if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r'))
		put_utf8(text, code == '\r' ? '\n' : code == NO_BREAK_SPACE ? ' ' : code);
}

static bool decode(struct textfile *file, const uint8_t *data, size_t size, struct error *error)
{
	enum encoding encoding = guess_encoding(data, size);
	uint32_t code, previous = 0;

	for (size_t done = 0; done < size; previous = code) {
		if (encoding == ENCODING_BYTES)
			done += decode_bytes(data + done, size - done, &code);
		else
			done += decode_utf16(data + done, size - done,
					     encoding == ENCODING_UTF16_BE, &code);
		if (!code)
			return error_set(error, "%s is not a text file: it holds a zero byte",
					 file->name);
		put_character(&file->text, code, previous);
	}
	return true;
}

static bool too_large(const char *name, size_t limit, struct error *error)
{
	bool whole = limit % (1 << 20) == 0;

	return error_set(error, "%s is larger than the limit of %zu %s", name,
			 whole ? limit >> 20 : limit, whole ? "MiB" : "bytes");
}

static bool read_all(int fd, const char *name, size_t limit, struct buf *raw, struct error *error)
{
	struct stat status;

	if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size > limit)
		return too_large(name, limit, error);
	while (raw->size <= limit) {
		ssize_t got;

		buf_reserve(raw, READ_SIZE);
		got = read(fd, raw->data + raw->size, READ_SIZE);
		if (!got)
			return true;
		if (got > 0)
			raw->size += (size_t)got;
		else if (errno != EINTR)
			return error_errno(error, "cannot read %s", name);
	}
	return too_large(name, limit, error);
}

bool textfile_load(struct textfile *file, const char *path, size_t limit, struct error *error)
{
	bool standard = strcmp(path, "-") == 0, good;
	struct buf raw = { 0 };
	int fd;

	*file = (struct textfile){ .name = xstrdup(standard ? "standard input" : path) };
	fd = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return error_errno(error, "cannot read %s", file->name);
	good = read_all(fd, file->name, limit, &raw, error) &&
	       decode(file, raw.data, raw.size, error);
	close(fd);
	buf_free(&raw);
	return good;
}

bool textfile_load_bytes(struct textfile *file, const char *name, const void *data, size_t size,
			 struct error *error)
{
	*file = (struct textfile){ .name = xstrdup(name) };
	return decode(file, data, size, error);
}

void textfile_close(struct textfile *file)
{
	free(file->name);
	buf_free(&file->text);
	buf_free(&file->current);
	*file = (struct textfile){ 0 };
}

char *textfile_line(struct textfile *file)
{
	size_t left = file->text.size - file->taken, length;
	const uint8_t *start, *end;

	if (!left)
		return NULL;
	start = file->text.data + file->taken;
	end = memchr(start, '\n', left);
	length = end ? (size_t)(end - start) : left;
	file->taken += length + (end != NULL);
	file->line++;
	file->current.size = 0;
	buf_put(&file->current, start, length);
	buf_put_zeros(&file->current, 1);
	return words_trim((char *)file->current.data);
}

void textfile_rewind(struct textfile *file)
{
	file->taken = 0;
	file->line = 0;
}

bool textfile_blame(const struct textfile *file, struct error *error)
{
	return error_set(error, "%s:%u: %s", file->name, file->line, error->text);
}
