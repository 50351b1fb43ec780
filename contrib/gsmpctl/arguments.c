#include "arguments.h"

#include <stdarg.h>
#include <stdio.h>

#include "model/bounds.h"
#include "options/options.h"

#define NO_NUMBER UINT64_MAX

bool arguments_parse(struct arguments *arguments, int argc, char **argv, struct error *error)
{
	struct option_spec specs[N_OPTIONS];
	bool flags[N_OPTIONS] = { false };
	int count;

	*arguments = (struct arguments){ .operands = argv + 1, .error = error };
	for (size_t i = 0; i < N_OPTIONS; i++) {
		const struct option_info *info = &option_table[i];

		arguments->numbers[i] = NO_NUMBER;
		specs[i] = (struct option_spec){
			.name = info->name,
			.flag = info->value ? NULL : &flags[i],
			.text = info->value && !info->max ? &arguments->texts[i] : NULL,
			.number = info->max ? &arguments->numbers[i] : NULL,
			.min = info->min,
			.max = info->max,
		};
	}
	count = options_parse(argc, argv, specs, N_OPTIONS, error);
	if (count < 0)
		return false;
	arguments->left = (size_t)count;
	for (size_t i = 0; i < N_OPTIONS; i++)
		if (flags[i] || arguments->texts[i] || arguments->numbers[i] != NO_NUMBER)
			arguments->given |= (option_set)1 << i;
	return true;
}

void arguments_fail(struct arguments *arguments, const char *format, ...)
{
	va_list values;

	if (arguments->failed)
		return;
	arguments->failed = true;
	va_start(values, format);
	vsnprintf(arguments->error->text, sizeof(arguments->error->text), format, values);
	va_end(values);
}

const char *operand_text(struct arguments *arguments, const char *what)
{
	if (!arguments->left) {
		arguments_fail(arguments, "%s is missing", what);
		return "";
	}
	arguments->left--;
	return *arguments->operands++;
}

uint32_t operand_number(struct arguments *arguments, const char *what, uint32_t min, uint32_t max)
{
	const char *text = operand_text(arguments, what);
	uint64_t value;

	if (text_to_number(text, min, max, &value))
		return (uint32_t)value;
	arguments_fail(arguments, "%s is a number from %u to %u, not \"%s\"", what, min, max, text);
	return 0;
}

uint32_t operand_port(struct arguments *arguments)
{
	return operand_number(arguments, "the port", 1, MAX_PORT_NUMBER);
}

struct label operand_label(struct arguments *arguments, const char *what)
{
	const char *text = operand_text(arguments, what);
	struct label label = { 0 };

	if (!arguments->failed && !label_parse(text, &label, arguments->error))
		arguments->failed = true;
	arguments->names_path |= label.path;
	return label;
}

unsigned int arguments_keyword(struct arguments *arguments, const char *word, const char *what,
			       const struct names *names)
{
	int value = names_find(names, word);
	char choices[128] = "";

	if (value >= 0)
		return (unsigned int)value;
	for (unsigned int i = 0; i < names->count; i++)
		if (names_has(names, i))
			text_append(choices, sizeof(choices), "%s%s",
				    !*choices		   ? ""
				    : i + 1 < names->count ? ", "
							   : " or ",
				    names_word(names, i));
	arguments_fail(arguments, "%s is %s, not \"%s\"", what, choices, word);
	return 0;
}

const char *option_name(option_set set)
{
	return option_table[__builtin_ctzll(set)].name;
}

void options_exclude(struct arguments *arguments, option_set set)
{
	option_set given = arguments->given & set, others = given & (given - 1);

	if (others)
		arguments_fail(arguments, "%s and %s cannot go together", option_name(given),
			       option_name(others));
}

void options_need(struct arguments *arguments, option_set set, enum option_id needed)
{
	if (arguments->given & set && !option_given(arguments, needed))
		arguments_fail(arguments, "%s needs %s", option_name(arguments->given & set),
			       option_table[needed].name);
}
