#include "../unit.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/keys.h"
#include "parse.h"

static struct error error;

static struct config *good(struct config *config)
{
	if (!config) {
		fail_msg("%s", error.text);
		abort();
	}
	return config;
}

/* Frees the configuration. */
static char *printed(struct config *config)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	config_print(good(config), out);
	fclose(out);
	config_free(config);
	return text;
}

static void assert_same(struct config *a, struct config *b)
{
	char *first = printed(a), *second = printed(b);

	assert_string_equal(first, second);
	free(first);
	free(second);
}

static void shipped_files_and_their_printed_forms_parse(void **state)
{
	static const char *const paths[] = { "etc/cellgate.conf", "etc/examples/everything.conf",
					     NULL };

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		char *text = printed(config_load(paths[i], &error));

		assert_same(config_load(paths[i], &error), parse(text, &error));
		free(text);
	}
}

static void the_manual_names_every_key(void **state)
{
	struct textfile manual;

	assert_true(textfile_load(&manual, "etc/cellgate.conf.5", 1 << 20, &error));
	for (enum section_kind kind = 0; kind < N_SECTION_KINDS; kind++) {
		for (const struct key *key = section_types[kind].keys; key->name; key++) {
			char entry[64] = ".TP\n.BI \"";

			text_append(entry, sizeof(entry), "%s ", key->name);
			if (!memmem(manual.text.data, manual.text.size, entry, strlen(entry)))
				fail_msg("%s is not in the manual", key->name);
		}
	}
	textfile_close(&manual);
}

static void defaults(void **state)
{
	struct config *config = good(parse(TWO_PORTS "[gsmp a]\ntcp = [::1]:1", &error));
	const struct port_config *port = config_port(config, 2);

	assert_string_equal(config->database, "/lab/x.state/cellgate.db");
	assert_string_equal(config->run_dir, "/lab/x.state/run");
	assert_null(config->snmp.agentx);
	assert_int_equal(config->snmp.ifindex_base, 1000000);
	assert_int_equal(config->listeners[0].timer, 10);
	assert_false(config->listeners[0].confined);
	assert_int_equal(port->rate, 353207);
	assert_int_equal(port->priorities, 8);
	assert_true(port->offload && !port->uni && !port->keepalive);
	assert_string_equal(label_range_format(&port->labels, false).text, "0-255/32-65535");
	config_free(config);
}

static void values_reach_their_fields(void **state)
{
	struct config *config = good(config_load("etc/examples/everything.conf", &error));
	const struct profile *voice = config_profile_named(config, "VOICE");
	const struct partition_range *range = &config_partition(config, 1)->ranges[0];

	assert_int_equal(config->name, 0x02000000002a);
	assert_int_equal(config->history.max_age, 90 * 86400000LL);
	assert_int_equal(config->history.max_bytes, 2000000000);
	assert_int_equal(config->listeners[0].timer, 20);
	assert_true(config->listeners[1].read_only && config->listeners[1].n_allow == 1);
	assert_true(config->listeners[2].confined && config->listeners[2].partition == 1);
	assert_int_equal(config->listeners[2].dialect, DIALECT_CPLANE);
	assert_int_equal(config->listeners[3].encapsulation, ENCAPSULATION_ATM);
	assert_int_equal(config_port(config, 3)->keepalive, 500 * MILLISECOND);
	assert_true(voice->pcr == 4000 && voice->cdvt == 5000 && voice->shape);
	assert_true(range->in.max_vci == 1999 && range->point_to_multipoint && !range->path);
	assert_int_equal(config->pvcs[1].service.kind, SERVICE_ROOM);
	assert_true(config->pvcs[2].in.path && config->pvcs[2].service.kind == SERVICE_DEFAULT);
	assert_true(config->pvcs[3].one_way && config->pvcs[3].service.id == 2);
	config_free(config);
}

static void spellings_of_one_thing(void **state)
{
	static const char *const pairs[][2] = {
		{ "[gsmp a]\ntcp=127.0.0.1:1\ntimer=1.5s\nread-only=yes",
		  " [ GSMP  A ];x\n\tTCP : LocalHost:1#y\n  Timer = 15\n READ-ONLY = \"On\"" },
		{ "[history]\nmax-age=1.5h\nmax-size=0.5MiB",
		  "[history]\nmax-age=90 MIN\nmax-size=524288B" },
		{ "[switch]\nstate-dir=/lab/a b", "[switch]\nstate-dir = \"./a b/\" ; here" },
		{ "[snmp]\nagentx=/lab/master", "[snmp]\nagentx=unix:master" },
		{ TWO_PORTS "[gsmp a]\natm=1/0/15", "[gsmp a]\natm=1\n" TWO_PORTS },
		{ "[gsmp a]\ntcp=[::]:1\nallow=::1\nallow=10.0.0.0/8",
		  "[gsmp a]\ntcp=[::]:1\nallow=::1/128, 10.0.0.0/8" },
		{ TWO_PORTS "[connections]\npvc=1/1 2/1\npvc=1/2 2/2",
		  "[connections]\npvc=1/1\t2/1\n" TWO_PORTS "[connections]\npvc=01/2 2/2" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		assert_same(good(parse(pairs[i][0], &error)), parse(pairs[i][1], &error));
}

static void secrets_are_kept_whole_and_never_printed(void **state)
{
	struct config *config = good(parse("[snmp]\nlisten = 127.0.0.1:1\nv3-user = hush\n"
					   "v3-auth-password = \"hush ;#hush\" ; a comment\n"
					   "write-community = hush#\"",
					   &error));
	char *text;

	assert_string_equal(config->snmp.v3_auth_password, "hush ;#hush");
	assert_string_equal(config->snmp.write_community, "hush#\"");
	assert_null(config->snmp.community);
	text = printed(config);
	assert_null(strstr(text, "hush"));
	config_free(good(parse(text, &error)));
	free(text);
}

static void assert_built_in_state(const char *expected)
{
	struct config *config = good(config_load(NULL, &error));

	assert_string_equal(config->state_dir, expected);
	config_free(config);
}

static void the_built_in_switch_keeps_its_state_to_its_user(void **state)
{
	char home[] = "/tmp/test-config-XXXXXX", path[64];
	struct config *config;

	assert_non_null(mkdtemp(home));
	setenv("HOME", home, 1);
	setenv("XDG_STATE_HOME", "not/absolute", 1);
	snprintf(path, sizeof(path), "%s/.local/state/cellgate", home);
	assert_built_in_state(path);

	setenv("XDG_STATE_HOME", home, 1);
	snprintf(path, sizeof(path), "%s/cellgate", home);
	assert_built_in_state(path);
	assert_int_equal(mkdir(path, 0700) || chmod(path, 0777), 0);
	config = config_load(NULL, &error);
	assert_int_equal(rmdir(path) || rmdir(home), 0);
	assert_null(config);
	assert_non_null(strstr(error.text, "is not yours alone"));
}

static void a_clash_is_found_among_100000_pvcs(void **state)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fputs(TWO_PORTS "[connections]\n", out);
	for (unsigned int i = 0; i < 100000; i++)
		fprintf(out, "pvc = 1/%u/%u 2/%u/%u\n", i % 100, 32 + i / 100, i / 1000,
			32 + i % 1000);
	fflush(out);
	config_free(good(parse(text, &error)));
	fputs("pvc = 1/200/1 2/50/32 one-way", out);
	fclose(out);
	assert_null(parse(text, &error));
	assert_non_null(
		strstr(error.text, ":100008: 2/50/32 is already taken by the pvc on line 50008"));
	free(text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(shipped_files_and_their_printed_forms_parse),
		cmocka_unit_test(the_manual_names_every_key),
		cmocka_unit_test(defaults),
		cmocka_unit_test(values_reach_their_fields),
		cmocka_unit_test(spellings_of_one_thing),
		cmocka_unit_test(secrets_are_kept_whole_and_never_printed),
		cmocka_unit_test(the_built_in_switch_keeps_its_state_to_its_user),
		cmocka_unit_test(a_clash_is_found_among_100000_pvcs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
