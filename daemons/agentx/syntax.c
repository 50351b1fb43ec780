#include "syntax.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "model/bounds.h"

const struct syntax smi_integer = { FORM_INTEGER, "INTEGER", 0, INT32_MAX };
const struct syntax smi_gauge = { FORM_GAUGE, "Gauge32", 0, UINT32_MAX };
const struct syntax smi_counter32 = { FORM_COUNTER32, "Counter32", 0, 0 };
const struct syntax smi_counter64 = { FORM_COUNTER64, "Counter64", 0, 0 };
const struct syntax smi_text = { FORM_TEXT, "DisplayString", 0, 255 };
const struct syntax smi_octets = { FORM_OCTETS, "OCTET STRING", 0, 255 };
const struct syntax smi_ip_address = { FORM_IP_ADDRESS, "IpAddress", 4, 4 };
const struct syntax smi_truth = { FORM_FLAG, "INTEGER { true(1), false(2) }", 1, 2 };
const struct syntax smi_if_index = { FORM_IF_INDEX, "INTEGER", 1, MAX_PORT_NUMBER };
const struct syntax smi_time_stamp = { FORM_TIME_STAMP, "TimeTicks", 0, 0 };
const struct syntax smi_mac = { FORM_PACKED, "MacAddress", 6, 6 };
const struct syntax smi_vpi = { FORM_INTEGER, "INTEGER", 0, 4095 };
const struct syntax smi_vci = { FORM_INTEGER, "INTEGER", 0, 65535 };
const struct syntax smi_row_status = { FORM_INTEGER,
				       "INTEGER { active(1), notInService(2), notReady(3), "
				       "createAndGo(4), createAndWait(5), destroy(6) }",
				       ROW_ACTIVE, ROW_DESTROY };

static uint32_t if_index_base;

bool value_number(struct value *value, uint64_t number)
{
	value->number = number;
	return true;
}

bool value_bytes(struct value *value, const void *bytes, size_t size)
{
	value->size = MIN(size, sizeof(value->bytes) - 1);
	memcpy(value->bytes, bytes, value->size);
	value->bytes[value->size] = '\0';
	return true;
}

bool value_text(struct value *value, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(value->bytes, sizeof(value->bytes), format, arguments);
	va_end(arguments);
	value->size = strlen(value->bytes);
	for (char *at = value->bytes; *at; at++)
		if (*at < ' ' || *at > '~')
			*at = '?';
	return true;
}

void if_index_set_base(uint32_t base)
{
	if_index_base = base;
}

uint32_t if_index_of(uint32_t port)
{
	return if_index_base + port;
}

uint32_t time_stamp(wall_time moment, wall_time started, uint64_t uptime)
{
	uint64_t ticks = moment > started ? MIN((uint64_t)(moment - started) / 10, uptime) : 0;

	/* sysUpTime wraps after 497 days, and what came before that is older too. */
	return ticks >> 32 == uptime >> 32 ? (uint32_t)ticks : 0;
}
