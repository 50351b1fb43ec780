/* Each mistake is named by its file, its line and its cause. */
#include "../unit.h"

#include <stdlib.h>
#include <string.h>

#include "parse.h"

/* Whatever follows one of these starts on line 8. */
#define PVCS TWO_PORTS "[connections]\n"
#define PARTITION TWO_PORTS "[partition 1]\n"

#define CBR "[profile voice]\nid = 1\nclass = cbr.1\npcr = 200000\n"

struct mistake {
	const char *text, *message; /* the message is what follows "x.conf:", or its start */
};

static const struct mistake syntax[] = {
	{ "; nothing", "is empty: it has no [section]" },
	{ "[prot 1]", "1: unknown section [prot]; did you mean \"port\"?" },
	{ "[port 1", "1: a section's line must end with ]" },
	{ "[port 1000001]", "1: [port] needs a number from 1 to 1000000" },
	{ "[partition 0]", "1: [partition] needs a number from 1 to 255" },
	{ "[gsmp a b]", "1: [gsmp] needs a name" },
	{ "[snmp x]", "1: [snmp] takes no name or number" },
	{ "x = 1", "1: \"x\" stands before any [section]" },
	{ "[switch]\n\nstate_dir = x",
	  "3: unknown key \"state_dir\" in [switch]; did you mean \"state-dir\"?" },
	{ "[history]\nzzz = 1",
	  "2: unknown key \"zzz\" in [history]; its keys are max-age, max-size" },
	{ "[switch]\npvc = 1/1 2/2", "2: \"pvc\" belongs in a [connections] section" },
	{ "[snmp]\ncommunity hush", "2: expected \"key = value\" or \"[section]\", but found "
				    "\"community\" with no = after it" },
	{ "[switch]\nname = ; later", "2: name needs a value" },
	{ "[switch]\n\033[2J = 1", "2: unknown key \"\\x1b[2J\"" },
	{ "[port 1]\n[PORT 01]", "2: [port 1] is already on line 1" },
	{ "[port 1]\nrate = 1\n\nRATE = 1", "4: rate is already set on line 2" },
};

static const struct mistake values[] = {
	{ "[switch]\nname = 02:00", "2: name: \"02:00\" is not six bytes" },
	{ "[switch]\nstate-dir = ~/x", "2: state-dir: only a shell knows ~" },
	{ "[port 1]\nrate = oc-3",
	  "2: rate: \"oc-3\" is not a whole number from 1 to 4294967294, ds3, "
	  "oc3, oc12, oc48, or unlimited; did you mean \"oc3\"?" },
	{ "[port 1]\nrate = 0", "2: rate: \"0\" is not" },
	{ "[port 1]\npriorities = 17", "2: priorities: \"17\" is not a whole number from 1 to 16" },
	{ "[port 1]\nheader = uno",
	  "2: header: \"uno\" is not one of nni, uni; did you mean \"uni\"?" },
	{ "[port 1]\noffload = maybe", "2: offload: \"maybe\" is not yes or no" },
	{ "[port 1]\nlabels = 9-1/32", "2: labels: \"9-1/32\" is not a rising range" },
	{ "[port 1]\nlocal = 10001", "2: local: \"10001\" is not an address" },
	{ "[gsmp a]\ntimer = 150ms",
	  "2: timer: \"150ms\" is not an amount from 100ms to 25500ms in "
	  "steps of 100ms" },
	{ "[history]\nmax-age = 99999999999999999w", "2: max-age:" },
	{ "[history]\nmax-age = 90", "2: max-age: \"90\" needs a unit (units: w, d," },
	{ "[history]\nmax-size = 2000", "2: max-size: \"2000\" needs a unit" },
	{ "[port 1]\nlocal = 127.0.0.010:1",
	  "2: local: \"127.0.0.010\" is not four decimal numbers" },
	{ "[port 1]\nlocal = 127.1:1", "2: local: \"127.1\" is not four decimal numbers" },
	{ "[snmp]\nv3-auth-password = hush",
	  "2: v3-auth-password: it must be 8 to 128 bytes long" },
	{ PVCS "pvc = 1/0/100", "8: pvc: it needs two labels" },
	{ PVCS "pvc = 1/0/100 2/5", "8: pvc: it cannot join a path to a channel" },
	{ PVCS "pvc = 1/1 2/1 oneway", "8: pvc: unexpected \"oneway\"; did you mean \"one-way\"?" },
	{ PVCS "pvc = 1/1 2/1 priority 1 profile a", "8: pvc: give a profile or a priority" },
	{ PVCS "pvc = 1/1 1/1", "8: pvc: to send 1/1 back to itself, add one-way" },
	{ PARTITION "vp = 1 in 1-256 out 1", "8: vp: a partition's VPIs end at 255" },
	{ PARTITION "vc = 1 in 0/1-9", "8: vc: it needs both" },
};

static const struct mistake settings[] = {
	{ "[port 1]\nlocal = 127.0.0.1:1", "1: [port 1] needs the key remote" },
	{ "[port 1]\nlocal = [::1]:1\nremote = 127.0.0.1:2",
	  "3: remote and local, on line 2, must" },
	{ TWO_PORTS "[port 3]\nlocal = 0.0.0.0:2\nremote = 127.0.0.1:9",
	  "8: 0.0.0.0:2 is already taken by [port 2] on line 5" },
	{ TWO_PORTS "[snmp]\nlisten = 127.0.0.1:1",
	  "8: 127.0.0.1:1 is already taken by [port 1] on line 2" },
	{ TWO_PORTS "header = uni\nlabels = 0-256/32",
	  "8: VPIs end at 255 with the UNI header of line 7" },
	{ "[gsmp a]", "1: [gsmp a] needs one of the keys tcp, ethernet and atm" },
	{ "[gsmp a]\ntcp = [::1]:1\nethernet = e", "3: ethernet conflicts with tcp on line 2" },
	{ "[gsmp a]\ntcp = 0.0.0.0:1", "2: GSMP has no passwords" },
	{ "[gsmp a]\ntcp = [::1]:1\n[gsmp b]\ntcp = [::1]:1",
	  "4: [::1]:1 is already taken by [gsmp a] on line 2" },
	{ "[gsmp a]\nethernet = e\n[gsmp b]\nethernet = e",
	  "4: e is already taken by [gsmp a] on line 2" },
	{ "[gsmp a]\nethernet = e\npartition = 3", "3: there is no [partition 3]" },
	{ "[snmp]\nagentx = /a\nlisten = [::1]:1", "3: listen conflicts with agentx on line 2" },
	{ "[snmp]\nagentx = /a\nwrite-community = x", "3: write-community goes with listen" },
	{ "[snmp]\nlisten = 0.0.0.0:1", "2: an address that is not on loopback needs a community" },
	{ "[snmp]\nlisten = [::1]:1\nv3-user = x", "3: v3-user needs the key v3-auth-password" },
	{ "[snmp]\nlisten = [::1]:1\ncommunity = COMMUNITY", "3: snmpd does not take COMMUNITY" },
	{ "[snmp]\nwrite-community = COMMUNITY\nlisten = [::1]:1", "2: snmpd does not take" },
	{ "[partition 1]", "1: [partition 1] needs a vc or vp line" },
	{ CBR "scr = 1", "5: class cbr.1, on line 3, takes no scr" },
	{ "[profile a]\nid = 1\nclass = vbr.2\npcr = 5\nscr = 1",
	  "3: class vbr.2 needs the key mbs" },
	{ "[profile a]\nid = 1\nclass = vbr.2\npcr = 5\nscr = 6\nmbs = 1",
	  "5: scr is above the pcr of line 4" },
	{ CBR "[profile b]\nid = 1\nclass = ubr.1",
	  "6: id 1 is already taken by [profile voice] on line 2" },
	{ PVCS "pvc = 1/1 2/1 profile vocie\n" CBR,
	  "8: there is no [profile vocie]; did you mean \"voice\"?" },
};

static const struct mistake labels[] = {
	{ PVCS "pvc = 1/1 3/1", "8: there is no [port 3]" },
	{ PVCS "pvc = 1/0/0 2/0/1", "8: 1/0/0: VPI 0 with VCI 0 marks an idle cell" },
	{ TWO_PORTS "header = uni\n[connections]\npvc = 1/256 2/256",
	  "9: 2/256: VPIs end at 255 with the UNI header of line 7" },
	{ PVCS "pvc = 1/1 2/1 priority 8", "8: [port 2] on line 4 has priorities 0 to 7" },
	{ PVCS "pvc = 1/1 2/1\npvc = 2/1 1/1", "9: 1/1 and 2/1 are already connected on line 8" },
	{ PVCS "pvc = 1/1 2/2\npvc = 1/1 2/1", "9: 1/1 is already taken by the pvc on line 8" },
	{ PVCS "pvc = 1/5/9 2/0/9\npvc = 1/5 2/5", "9: 1/5 conflicts with 1/5/9 on line 8" },
	{ PVCS "pvc = 1/0/9 2/0/15 one-way\n[gsmp a]\natm = 2",
	  "10: 2/0/15 is already taken by the pvc on line 8" },
	{ PVCS "pvc = 1/0 2/1\n[gsmp a]\natm = 1", "10: 1/0/15 conflicts with 1/0 on line 8" },
	{ TWO_PORTS "[gsmp a]\natm = 1\n[gsmp b]\natm = 1/0/15",
	  "10: 1/0/15 is already taken by the control channel on line 8" },
	{ PVCS "pvc = 1/1 2/1 profile voice\npvc = 1/2 2/2 one-way profile voice\n" CBR,
	  "9: this brings the guarantees to 400000 cells/s, but [port 2] on line 4 carries only "
	  "353207" },
	{ PVCS "pvc = 1/1 2/2 one-way\npvc = 1/1 2/1 one-way profile voice\n" CBR,
	  "9: 1/1 is policed differently on line 8" },
	{ PARTITION "vp = 9 in 1 out 1", "8: there is no [port 9]" },
	{ PARTITION "vc = 1 in 0/1-9 out 0/1-9\n[partition 2]\nvc = 1 in 0/10 out 0-3/9",
	  "10: these output labels on port 1 overlap those of [partition 1] on line 8" },
	{ PARTITION "vc = 1 in 4/1-9 out 4/1-9\n[partition 2]\nvp = 1 in 1-4 out 5",
	  "10: these input labels on port 1 overlap those of [partition 1] on line 8" },
	{ PARTITION
	  "vc = 2 in 1/1 out 0-3/50-59\n[connections]\npvc = 2/3/49 1/0/1\npvc = 1/0/2 2/3/59",
	  "11: 2/3/59 belongs to [partition 1] on line 8" },
	{ PARTITION "vc = 1 in 7/50 out 7/50\n[connections]\npvc = 1/7 2/7",
	  "10: 1/7 belongs to [partition 1] on line 8" },
};

static void assert_mistake(const char *text, const char *message)
{
	struct error error = { "accepted" };
	const char *cause = error.text + strlen("x.conf:");

	if (parse(text, &error) || strncmp(cause, message, strlen(message)) != 0)
		fail_msg("expected x.conf:%s\nbut got  %s", message, error.text);
}

static void assert_mistakes(const struct mistake *mistakes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		assert_mistake(mistakes[i].text, mistakes[i].message);
}

static void in_syntax(void **state)
{
	assert_mistakes(syntax, ARRAY_SIZE(syntax));
}

static void in_values(void **state)
{
	assert_mistakes(values, ARRAY_SIZE(values));
}

static void between_settings(void **state)
{
	assert_mistakes(settings, ARRAY_SIZE(settings));
}

static void between_labels(void **state)
{
	assert_mistakes(labels, ARRAY_SIZE(labels));
}

/* The line is repeated with a running number after its first part. */
static void assert_limit(const char *start, const char *before, const char *after,
			 unsigned int count, const char *message)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fputs(start, out);
	for (unsigned int i = 1; i <= count; i++)
		fprintf(out, "%s%u%s\n", before, i, after);
	fclose(out);
	assert_mistake(text, message);
	free(text);
}

static void past_a_limit(void **state)
{
	assert_limit("", "[port ", "]", 257, "257: more than the limit of 256 [port] sections");
	assert_limit(PVCS, "pvc = 1/0/1 2/0/", " one-way", 1025,
		     "1032: 1/0/1 has more than the limit of 1024 branches");
	assert_limit(PARTITION, "vp = 1 in ", " out 1", 33,
		     "40: vp: more than the limit of 32 ranges");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(in_syntax),	    cmocka_unit_test(in_values),
		cmocka_unit_test(between_settings), cmocka_unit_test(between_labels),
		cmocka_unit_test(past_a_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
