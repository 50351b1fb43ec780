/* The integers that the tables hold for labels and services. */
#pragma once

#include "model/label.h"
#include "model/qos.h"

/* Every channel's key is below this, and every path's is at least this. */
#define KEY_PATH (INT64_C(1) << 48)

/* Keys sort by port, VPI and VCI. The port must be below 2^20, and the VPI below 2^12. */
static inline int64_t label_to_key(struct label label)
{
	return (int64_t)label.port << 28 | (int64_t)label.vpi << 16 |
	       (label.path ? KEY_PATH : label.vci);
}

static inline struct label label_from_key(int64_t key)
{
	return (struct label){ .port = (uint32_t)(key >> 28 & 0xfffff),
			       .vpi = (uint16_t)(key >> 16 & 0xfff),
			       .vci = (uint16_t)key,
			       .path = key >= KEY_PATH };
}

/* A flow's parameters are not in the number. */
static inline int64_t service_to_number(const struct service *service)
{
	return (int64_t)service->id << 4 | (service->mark_congestion ? 8 : 0) | service->kind;
}

static inline struct service service_from_number(int64_t number)
{
	return (struct service){ .kind = (enum service_kind)(number & 7),
				 .mark_congestion = number & 8,
				 .id = (uint32_t)(number >> 4) };
}
