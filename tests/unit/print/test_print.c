#include "../unit.h"

#include <stdlib.h>
#include <string.h>

#include "print/print.h"

static const struct column columns[] = {
	{ "name", COLUMN_EVERYWHERE },	{ "cells", COLUMN_EVERYWHERE },
	{ "label", COLUMN_TABLE_ONLY }, { "vci", COLUMN_DATA_ONLY },
	{ "up", COLUMN_EVERYWHERE },
};

static char *output;
static size_t output_size;
static FILE *stream;

static struct printer *begin(enum print_format format, size_t n_columns)
{
	stream = open_memstream(&output, &output_size);
	return printer_open(stream, format, columns, n_columns);
}

static void end(struct printer *printer, const char *expected)
{
	struct error error;

	assert_true(printer_close(printer, &error));
	fclose(stream);
	if (expected)
		assert_string_equal(output, expected);
	free(output);
}

static void expect_rows(enum print_format format, const char *expected)
{
	struct printer *printer = begin(format, ARRAY_SIZE(columns));

	print_text(printer, "a");
	print_number(printer, UINT64_MAX);
	print_text(printer, "1/5");
	print_number_if(printer, false, 0);
	print_flag(printer, true);
	print_end_row(printer);
	print_text(printer, NULL);
	print_signed(printer, -7);
	print_text(printer, "1/0/100");
	print_number_if(printer, true, 100);
	print_flag(printer, false);
	print_end_row(printer);
	end(printer, expected);
}

static void each_format_has_its_own_columns(void **state)
{
	expect_rows(PRINT_TABLE, "NAME                 CELLS  LABEL    UP\n"
				 "a     18446744073709551615  1/5      yes\n"
				 "-                       -7  1/0/100  no\n");
	expect_rows(PRINT_CSV, "name,cells,vci,up\n"
			       "a,18446744073709551615,,true\n"
			       ",-7,100,false\n");
	expect_rows(PRINT_JSON, "[\n"
				"  {\"name\": \"a\", \"cells\": 18446744073709551615, \"vci\": "
				"null, \"up\": true},\n"
				"  {\"name\": null, \"cells\": -7, \"vci\": 100, \"up\": false}\n"
				"]\n");
	expect_rows(
		PRINT_JSON_LINES,
		"{\"name\": \"a\", \"cells\": 18446744073709551615, \"vci\": null, \"up\": true}\n"
		"{\"name\": null, \"cells\": -7, \"vci\": 100, \"up\": false}\n");
}

static void no_rows_is_still_well_formed(void **state)
{
	end(begin(PRINT_TABLE, 2), "NAME  CELLS\n");
	end(begin(PRINT_CSV, 2), "name,cells\n");
	end(begin(PRINT_JSON, 2), "[]\n");
	end(begin(PRINT_JSON_LINES, 2), "");
}

static void expect_text(enum print_format format, const char *text, const char *expected)
{
	struct printer *printer = begin(format, 1);

	print_text(printer, text);
	print_end_row(printer);
	end(printer, expected);
}

static void text_cannot_drive_a_terminal(void **state)
{
	expect_text(PRINT_TABLE, "\033[2J\n\x7f", "NAME\n\\x1b[2J\\x0a\\x7f\n");
	expect_text(PRINT_TABLE, "\xc2\x9b \x9b", "NAME\n\\xc2\\x9b \\x9b\n");
	expect_text(PRINT_TABLE, "caf\xe9 caf\xc3\xa9", "NAME\ncaf\\xe9 caf\xc3\xa9\n");
	expect_text(PRINT_TABLE, "\xc0\x9b\xed\xa0\x80", "NAME\n\\xc0\\x9b\\xed\\xa0\\x80\n");
}

static void any_text_is_valid_json(void **state)
{
	expect_text(PRINT_JSON_LINES, "\"\\\033\x7f", "{\"name\": \"\\\"\\\\\\u001B\\u007F\"}\n");
	expect_text(PRINT_JSON_LINES, "\xe9\xc3\xa9\xf0\x9f\x98\x80\xe2\x82",
		    "{\"name\": \"\\uFFFD\\u00E9\\uD83D\\uDE00\\uFFFD\\uFFFD\"}\n");
}

static void text_is_no_formula(void **state)
{
	expect_text(PRINT_CSV, "=1+1", "name\n'=1+1\n");
	expect_text(PRINT_CSV, " @x", "name\n' @x\n");
	expect_text(PRINT_CSV, "\t-1", "name\n\\x09-1\n");
	expect_text(PRINT_CSV, "+f(\"a\",1)", "name\n\"'+f(\"\"a\"\",1)\"\n");
	expect_text(PRINT_CSV, "a;=1", "name\n\"a;=1\"\n");
}

static void wide_characters_line_up(void **state)
{
	struct printer *printer = begin(PRINT_TABLE, 2);

	print_text(printer, "\xe4\xba\xa4\xe6\x8f\x9b\xe6\xa9\x9f");
	print_number(printer, 1);
	print_end_row(printer);
	end(printer, "NAME    CELLS\n\xe4\xba\xa4\xe6\x8f\x9b\xe6\xa9\x9f      1\n");
}

static void a_followed_table_keeps_its_widths(void **state)
{
	struct printer *printer = begin(PRINT_TABLE, 2);

	print_text(printer, "longer");
	print_number(printer, 1);
	print_end_row(printer);
	assert_true(printer_flush(printer));
	assert_string_equal(output, "NAME    CELLS\nlonger      1\n");
	print_text(printer, "b");
	print_number(printer, 2);
	print_end_row(printer);
	end(printer, "NAME    CELLS\nlonger      1\nb           2\n");
}

static void a_long_table_is_not_held_whole(void **state)
{
	enum { ROWS = 100000, LINE = sizeof("NAME\n") - 1 };
	struct printer *printer = begin(PRINT_TABLE, 1);

	for (int i = 0; i < ROWS; i++) {
		print_text(printer, "abcd");
		print_end_row(printer);
	}
	assert_in_range(ftell(stream), LINE * ROWS * 3 / 4, LINE * (ROWS + 1));
	end(printer, NULL);
}

static void a_failed_write_is_reported(void **state)
{
	FILE *full = fopen("/dev/full", "w");
	struct printer *printer = printer_open(full, PRINT_CSV, columns, 1);
	struct error error;
	int rows = 0;

	do
		print_text(printer, "row");
	while (print_end_row(printer) && ++rows < 100000);
	assert_in_range(rows, 0, 99999);
	assert_false(printer_close(printer, &error));
	assert_string_equal(error.text, "cannot write the output: No space left on device");
	fclose(full);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_format_has_its_own_columns),
		cmocka_unit_test(no_rows_is_still_well_formed),
		cmocka_unit_test(text_cannot_drive_a_terminal),
		cmocka_unit_test(any_text_is_valid_json),
		cmocka_unit_test(text_is_no_formula),
		cmocka_unit_test(wide_characters_line_up),
		cmocka_unit_test(a_followed_table_keeps_its_widths),
		cmocka_unit_test(a_long_table_is_not_held_whole),
		cmocka_unit_test(a_failed_write_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
