#include "names.h"

#include <ctype.h>

#include "mib/mib.h"

struct node {
	const char *name;
	struct object_id id;
};

#define DESCRIPTOR_TYPE(arc) OID(MIB_2, 37, 1, 1, arc)

/* What stands above our objects, or beside them in a walk or a trap. Parents come first. */
static const struct node nodes[] = {
	{ "iso", OID(1) },
	{ "org", OID(1, 3) },
	{ "dod", OID(1, 3, 6) },
	{ "internet", OID(1, 3, 6, 1) },
	{ "mgmt", OID(1, 3, 6, 1, 2) },
	{ "mib-2", OID(MIB_2) },
	{ "system", OID(MIB_2, 1) },
	{ "sysDescr", OID(MIB_2, 1, 1) },
	{ "sysUpTime", OID(MIB_2, 1, 3) },
	{ "interfaces", OID(MIB_2, 2) },
	{ "ifNumber", OID(MIB_2, 2, 1) },
	{ "ifMIB", OID(MIB_2, 31) },
	{ "ifMIBObjects", OID(MIB_2, 31, 1) },
	{ "atmMIB", OID(MIB_2, 37) },
	{ "atmMIBObjects", OID(MIB_2, 37, 1) },
	{ "atmTrafficDescriptorTypes", OID(MIB_2, 37, 1, 1) },
	{ "atmNoTrafficDescriptor", DESCRIPTOR_TYPE(1) },
	{ "atmNoClpNoScr", DESCRIPTOR_TYPE(2) },
	{ "atmClpNoTaggingNoScr", DESCRIPTOR_TYPE(3) },
	{ "atmClpTaggingNoScr", DESCRIPTOR_TYPE(4) },
	{ "atmNoClpScr", DESCRIPTOR_TYPE(5) },
	{ "atmClpNoTaggingScr", DESCRIPTOR_TYPE(6) },
	{ "atmClpTaggingScr", DESCRIPTOR_TYPE(7) },
	{ "atmClpNoTaggingMcr", DESCRIPTOR_TYPE(8) },
	{ "atmClpTransparentNoScr", DESCRIPTOR_TYPE(9) },
	{ "atmClpTransparentScr", DESCRIPTOR_TYPE(10) },
	{ "atmNoClpTaggingNoScr", DESCRIPTOR_TYPE(11) },
	{ "atmNoClpNoScrCdvt", DESCRIPTOR_TYPE(12) },
	{ "atmNoClpScrCdvt", DESCRIPTOR_TYPE(13) },
	{ "atmClpNoTaggingScrCdvt", DESCRIPTOR_TYPE(14) },
	{ "atmClpTaggingScrCdvt", DESCRIPTOR_TYPE(15) },
	{ "gsmpMIB", OID(MIB_2, 98) },
	{ "gsmpNotifications", OID(MIB_2, 98, 0) },
	{ "gsmpObjects", OID(MIB_2, 98, 1) },
	{ "gsmpNotificationsObjects", OID(MIB_2, 98, 2) },
	{ "private", OID(1, 3, 6, 1, 4) },
	{ "enterprises", OID(1, 3, 6, 1, 4, 1) },
	{ "netSnmp", OID(1, 3, 6, 1, 4, 1, 8072) },
	{ "netSnmpExperimental", OID(1, 3, 6, 1, 4, 1, 8072, 9999) },
	{ "netSnmpPlaypen", OID(1, 3, 6, 1, 4, 1, 8072, 9999, 9999) },
	{ "cellgateMIB", OID(CELLGATE) },
	{ "cellgateNotifications", OID(CELLGATE, 0) },
	{ "cellgateObjects", OID(CELLGATE, 1) },
	{ "cellgateSwitch", OID(CELLGATE, 1, 1) },
	{ "cellgateStore", OID(CELLGATE, 1, 2) },
	{ "cellgateSubagent", OID(CELLGATE, 1, 14) },
	{ "cellgateCapabilities", OID(CELLGATE, 3) },
	{ "snmpV2", OID(1, 3, 6, 1, 6) },
	{ "snmpModules", OID(1, 3, 6, 1, 6, 3) },
	{ "snmpMIB", OID(1, 3, 6, 1, 6, 3, 1) },
	{ "snmpMIBObjects", OID(1, 3, 6, 1, 6, 3, 1, 1) },
	{ "snmpTrap", OID(1, 3, 6, 1, 6, 3, 1, 1, 4) },
	{ "snmpTrapOID", OID(1, 3, 6, 1, 6, 3, 1, 1, 4, 1) },
	{ "snmpTrapEnterprise", OID(1, 3, 6, 1, 6, 3, 1, 1, 4, 3) },
	{ "snmpTraps", OID(1, 3, 6, 1, 6, 3, 1, 1, 5) },
	{ "coldStart", OID(1, 3, 6, 1, 6, 3, 1, 1, 5, 1) },
};

static const char preamble[] =
	"-- Written by cellgate-agentx. It names the objects of IF-MIB, ATM-MIB, GSMP-MIB and\n"
	"-- CELLGATE-MIB that a switch serves. Those modules say what they mean.\n"
	"CELLGATE-NAMES DEFINITIONS ::= BEGIN\n\n"
	"DisplayString ::= TEXTUAL-CONVENTION DISPLAY-HINT \"255a\" STATUS current\n"
	"    DESCRIPTION \"\" SYNTAX OCTET STRING (SIZE (0..255))\n"
	"MacAddress ::= TEXTUAL-CONVENTION DISPLAY-HINT \"1x:\" STATUS current\n"
	"    DESCRIPTION \"\" SYNTAX OCTET STRING (SIZE (6))\n\n";

/* The name of the node that has this many of the OID's arcs. */
static const char *ancestor(const struct object_id *id, size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(nodes); i++)
		if (nodes[i].id.length == length && object_id_starts_with(id, &nodes[i].id))
			return nodes[i].name;
	return "unknown";
}

static void print_place(FILE *out, const struct object_id *id, size_t length)
{
	fprintf(out, " ::= { %s %u }\n", ancestor(id, length - 1), id->arcs[length - 1]);
}

static void print_object(FILE *out, const struct table *table, const struct column *column,
			 const char *access)
{
	fprintf(out, "%s OBJECT-TYPE SYNTAX %s\n    MAX-ACCESS %s STATUS current DESCRIPTION \"\"",
		column->name, column->syntax->smi, access);
	if (table->index)
		fprintf(out, " ::= { %sEntry %u }\n", table->name, column->number);
	else
		fprintf(out, " ::= { %s %u }\n", ancestor(&table->entry, table->entry.length),
			column->number);
}

static void print_entry(FILE *out, const struct table *table)
{
	static const char hidden[] = "MAX-ACCESS not-accessible STATUS current DESCRIPTION \"\"";
	const char *name = table->name;
	int initial = toupper((unsigned char)*name);

	fprintf(out, "%sTable OBJECT-TYPE SYNTAX SEQUENCE OF %c%sEntry\n    %s", name, initial,
		name + 1, hidden);
	print_place(out, &table->entry, table->entry.length - 1);
	fprintf(out, "%sEntry OBJECT-TYPE SYNTAX %c%sEntry\n    %s\n    INDEX {", name, initial,
		name + 1, hidden);
	for (const struct index *index = table->index; index->name; index++)
		fprintf(out, " %s%s", index->name, index[1].name ? "," : "");
	fprintf(out, " } ::= { %sTable 1 }\n", name);
}

static void print_table(FILE *out, const struct table *table)
{
	fputc('\n', out);
	if (table->index)
		print_entry(out, table);
	for (const struct index *index = table->index; index && index->name; index++) {
		struct column column = { index->number, index->name, .syntax = index->syntax };

		if (index->number)
			print_object(out, table, &column, "not-accessible");
	}
	for (const struct column *column = table->columns; column->name; column++)
		print_object(out, table, column, column->writable ? "read-write" : "read-only");
}

static void print_notifications(FILE *out, const struct notification *notification)
{
	for (fputc('\n', out); notification->name; notification++) {
		fprintf(out, "%s NOTIFICATION-TYPE STATUS current DESCRIPTION \"\"",
			notification->name);
		print_place(out, &notification->id, notification->id.length);
	}
}

void names_print(FILE *out)
{
	fputs(preamble, out);
	for (size_t i = 1; i < ARRAY_SIZE(nodes); i++) {
		fprintf(out, "%s OBJECT IDENTIFIER", nodes[i].name);
		print_place(out, &nodes[i].id, nodes[i].id.length);
	}
	for (const struct table *const *table = mib_tables; *table; table++)
		print_table(out, *table);
	print_notifications(out, link_notifications);
	print_notifications(out, gsmp_notifications);
	print_notifications(out, store_notifications);
	fputs("\nEND\n", out);
}
