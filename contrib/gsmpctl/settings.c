#include "settings.h"

#include <string.h>

#include "atm/cell.h"

#define DEFAULT_TCP "127.0.0.1:6068"

/* Always the same, since a switch may clear its connections for a controller of a new name. */
#define DEFAULT_NAME UINT64_C(0x02000000c001)

enum { DEFAULT_TIMEOUT = 10, CONTROL_VCI = 15, LONGEST_ADDRESS = 320 };

static const struct gsmp_dialect *read_dialect(struct arguments *arguments)
{
	const struct gsmp_dialect *const dialects[] = { &gsmp_v1, &gsmp_v2, &gsmp_cplane };
	const char *const words[] = { gsmp_v1.name, gsmp_v2.name, gsmp_cplane.name };
	const char *word = arguments->texts[OPTION_DIALECT];

	if (!word)
		return &gsmp_v2;
	return dialects[arguments_keyword(arguments, word, "the dialect",
					  &(struct names){ words, ARRAY_SIZE(words) })];
}

static struct gsmp_partition_request read_partition(struct arguments *arguments,
						    const struct gsmp_dialect *dialect)
{
	option_set given = arguments->given & (OPTION(PARTITION) | OPTION(CLEAR));

	if (given && !dialect->partitions)
		arguments_fail(arguments, "%s needs --dialect cplane", option_name(given));
	return (struct gsmp_partition_request){
		.type = given & OPTION(PARTITION) ? GSMP_NAMED_PARTITION : GSMP_ANY_PARTITION,
		.flag = given & OPTION(CLEAR) ? GSMP_CLEAR_CONNECTIONS : GSMP_KEEP_CONNECTIONS,
		.id = (uint8_t)option_number(arguments, OPTION_PARTITION, 0),
	};
}

static uint64_t read_mac(struct arguments *arguments, enum option_id id, uint64_t otherwise)
{
	const char *text = arguments->texts[id];
	uint64_t mac = otherwise;

	if (text && !mac_parse(text, &mac))
		arguments_fail(arguments, "%s is written like 02:00:00:00:00:01, not \"%s\"",
			       option_table[id].name, text);
	return mac;
}

static void read_channel(struct settings *settings, struct arguments *arguments)
{
	const char *at = arguments->texts[OPTION_CHANNEL];
	uint64_t vpi = 0, vci = CONTROL_VCI;

	if (at && (!text_scan_number(&at, VPI_MAX_NNI, &vpi) || *at != '/' ||
		   !text_to_number(at + 1, 0, VCI_MAX, &vci)))
		arguments_fail(arguments, "--channel is written like 0/15, not \"%s\"",
			       arguments->texts[OPTION_CHANNEL]);
	settings->vpi = (uint16_t)vpi;
	settings->vci = (uint16_t)vci;
}

static bool read_cell_link(struct settings *settings, const char *text, struct error *error)
{
	const char *comma = strchr(text, ',');
	char local[LONGEST_ADDRESS];

	if (!comma)
		return error_set(error, "--atm takes two addresses, as in "
					"127.0.0.1:20001,127.0.0.1:10001");
	text_copy(local, MIN(sizeof(local), (size_t)(comma - text) + 1), text);
	settings->encapsulation = ENCAPSULATION_ATM;
	settings->place = comma + 1;
	return address_parse(local, &settings->local, error) &&
	       address_parse(settings->place, &settings->remote, error);
}

static bool read_place(struct settings *settings, const char *const *texts, struct error *error)
{
	if (texts[OPTION_ATM])
		return read_cell_link(settings, texts[OPTION_ATM], error);
	if (texts[OPTION_ETHERNET]) {
		settings->encapsulation = ENCAPSULATION_ETHERNET;
		settings->place = texts[OPTION_ETHERNET];
		return true;
	}
	settings->encapsulation = ENCAPSULATION_TCP;
	settings->place = texts[OPTION_TCP] ? texts[OPTION_TCP] : DEFAULT_TCP;
	return address_parse(settings->place, &settings->remote, error);
}

bool settings_read(struct settings *settings, struct arguments *arguments)
{
	options_exclude(arguments, OPTION(TCP) | OPTION(ETHERNET) | OPTION(ATM));
	options_exclude(arguments, OPTION(ETHERNET) | OPTION(NAME));
	options_need(arguments, OPTION(SWITCH), OPTION_ETHERNET);
	options_need(arguments, OPTION(CHANNEL), OPTION_ATM);
	*settings = (struct settings){
		.dialect = read_dialect(arguments),
		.far_end = read_mac(arguments, OPTION_SWITCH, 0),
		.name = read_mac(arguments, OPTION_NAME, DEFAULT_NAME),
		.timeout = option_number(arguments, OPTION_TIMEOUT, DEFAULT_TIMEOUT),
		.json = option_given(arguments, OPTION_JSON),
	};
	settings->partition = read_partition(arguments, settings->dialect);
	read_channel(settings, arguments);
	return !arguments->failed && read_place(settings, arguments->texts, arguments->error);
}
