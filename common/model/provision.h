/* What an SNMP manager provisions through ATM-MIB (RFC 2515). Its numbers are the MIB's. */
#pragma once

#include "base/clock.h"
#include "model/label.h"

enum { DESCRIPTOR_PARAMETERS = 5 };

/* A row of atmTrafficDescrParamTable. */
struct descriptor_state {
	uint32_t index;
	bool active;
	uint8_t type; /* the last arc of its atmTrafficDescriptorTypes OID */
	uint32_t parameters[DESCRIPTOR_PARAMETERS];
	uint8_t service_category;
	bool frame_discard;
};

/* A row of atmVclTable or atmVplTable that a manager made. It reserves its label both ways. */
struct link_state {
	struct label label;
	bool active;
	bool admin_up;
	uint32_t receive_descriptor, transmit_descriptor; /* 0 for none */
	uint8_t cast_type;
	wall_time changed_at;
};

/* A cross-connect row that a manager made. While it is active and up, it has its branches. */
struct cross_connect_state {
	uint32_t index;
	struct label low, high;
	bool active;
	bool admin_up;
	wall_time changed_at;
};

/* A number that a front end keeps in the store, such as a GSMP-MIB notification map. */
struct setting_state {
	char name[64];
	uint32_t value;
};
