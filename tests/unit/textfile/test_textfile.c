#include "../unit.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "textfile/textfile.h"
#include "textfile/words.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct saved {
	const char *bytes;
	size_t size;
} same_text[] = {
	{ BYTES("a\n\n\xc3\xa9 b\n") },
	{ BYTES("a\n\n\xc3\xa9 b") },
	{ BYTES("\xef\xbb\xbf"
		"a\r\n\r\n\xc3\xa9 b\r\n") },
	{ BYTES("a\r\r\xe9 b\r") },
	{ BYTES("\t a \n  \n\xc3\xa9\xc2\xa0"
		"b\t\n") },
	{ BYTES("\xff\xfe"
		"a\0\r\0\n\0\n\0\xe9\0 \0b\0") },
	{ BYTES("\xfe\xff\0a\0\n\0\n\0\xe9\0 \0b") },
	{ BYTES("a\0\n\0\n\0\xe9\0 \0b\0") },
	{ BYTES("\0a\0\n\0\n\0\xe9\0 \0b") },
};

static const char *const lines[] = { "a", "", "\xc3\xa9 b" };

static void take_lines(struct textfile *file)
{
	for (const char *line; (line = textfile_line(file));) {
		assert_in_range(file->line, 1, ARRAY_SIZE(lines));
		assert_string_equal(line, lines[file->line - 1]);
	}
}

/* A pipe has no size to ask for. */
static bool load_from_pipe(struct textfile *file, const char *text, size_t limit,
			   struct error *error)
{
	char path[32];
	int ends[2];
	bool loaded;

	assert_int_equal(pipe(ends), 0);
	assert_int_equal(write(ends[1], text, strlen(text)), strlen(text));
	close(ends[1]);
	snprintf(path, sizeof(path), "/dev/fd/%d", ends[0]);
	loaded = textfile_load(file, path, limit, error);
	close(ends[0]);
	return loaded;
}

static void every_encoding_gives_the_same_lines(void **state)
{
	for (const struct saved *saved = same_text; saved < same_text + ARRAY_SIZE(same_text);
	     saved++) {
		struct textfile file;
		struct error error;

		assert_true(textfile_load_bytes(&file, "x", saved->bytes, saved->size, &error));
		take_lines(&file);
		assert_int_equal(file.line, ARRAY_SIZE(lines));
		textfile_close(&file);
	}
}

static void surrogates_pair_up_or_are_replaced(void **state)
{
	struct textfile file;
	struct error error;

	assert_true(textfile_load_bytes(&file, "x", BYTES("\xfe\xff\xd8\x3d\xde\x00\xd8\x3d\0z"),
					&error));
	assert_string_equal(textfile_line(&file), "\xf0\x9f\x98\x80\xef\xbf\xbdz");
	textfile_close(&file);
}

static void too_much_and_binary_are_refused(void **state)
{
	struct textfile file;
	struct error error;

	assert_true(load_from_pipe(&file, "1234", 4, &error));
	assert_string_equal(textfile_line(&file), "1234");
	textfile_close(&file);

	assert_false(load_from_pipe(&file, "12345", 4, &error));
	assert_non_null(strstr(error.text, "larger than the limit of 4 bytes"));
	textfile_close(&file);

	assert_false(textfile_load_bytes(&file, "x", BYTES("PK\3\4\0\0"), &error));
	assert_string_equal(error.text, "x is not a text file: it holds a zero byte");
	textfile_close(&file);
}

static void comments_start_a_word_outside_quotes(void **state)
{
	static const char *const cases[][2] = {
		{ "; all", "" },
		{ "a = b # c", "a = b" },
		{ "a = b#c", "a = b#c" },
		{ "a=\"b ;c\"\t; d", "a=\"b ;c\"" },
		{ "a = \"b\"; c", "a = \"b\"" },
		{ "a = \"b\"#c\" ; d", "a = \"b\"#c\"" },
		{ "a = 5\" ; d", "a = 5\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char line[32];

		text_copy(line, sizeof(line), cases[i][0]);
		assert_string_equal(words_uncomment(line), cases[i][1]);
	}
}

static void only_a_near_word_is_suggested(void **state)
{
	static const char *const words[] = { "rate", "remote", "priorities", "id" };
	static const struct names names = { words, ARRAY_SIZE(words) };
	static const char *const cases[][2] = {
		{ "RAET", "rate" }, { "remot", "remote" }, { "prio", "priorities" },
		{ "colour", "" },   { "x", "" },	   { "", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct suggestion suggestion = { .word = cases[i][0] };

		suggestion_offer_names(&suggestion, &names);
		assert_string_equal(suggestion.nearest ? suggestion.nearest : "", cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_encoding_gives_the_same_lines),
		cmocka_unit_test(surrogates_pair_up_or_are_replaced),
		cmocka_unit_test(too_much_and_binary_are_refused),
		cmocka_unit_test(comments_start_a_word_outside_quotes),
		cmocka_unit_test(only_a_near_word_is_suggested),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
