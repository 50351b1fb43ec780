/*
 * The limit for any AgentX subagent: it answers GETNEXT by counting, with no data behind it.
 *
 *   null_subagent AGENTX-SOCKET      then walk 1.3.6.1.4.1.8072.9999.9999.7 (20,000 values)
 */
#include <err.h>

#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

#include <net-snmp/agent/net-snmp-agent-includes.h>

enum { ROOT_LENGTH = 10, ROWS = 20000 };

static oid name[] = { 1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 7, 0 };

static int answer(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
		  netsnmp_agent_request_info *info, netsnmp_request_info *request)
{
	for (; request && info->mode == MODE_GETNEXT; request = request->next) {
		netsnmp_variable_list *asked = request->requestvb;

		name[ROOT_LENGTH] =
			asked->name_length > ROOT_LENGTH ? asked->name[ROOT_LENGTH] + 1 : 1;
		if (name[ROOT_LENGTH] > ROWS)
			continue;
		snmp_set_var_objid(asked, name, ROOT_LENGTH + 1);
		snmp_set_var_typed_integer(asked, ASN_INTEGER, (long)name[ROOT_LENGTH]);
	}
	return SNMP_ERR_NOERROR;
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: null_subagent AGENTX-SOCKET");
	netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_ROLE, 1);
	netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET, argv[1]);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
	init_agent("null_subagent");
	netsnmp_register_handler(netsnmp_create_handler_registration(
		"null", answer, name, ROOT_LENGTH, HANDLER_CAN_RONLY));
	init_snmp("null_subagent");
	warnx("ready");
	for (;;)
		agent_check_and_process(1);
}
