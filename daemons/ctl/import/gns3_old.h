#pragma once

#include <jansson.h>

/* Gives a GNS3 1.x topology the members that later versions have. Leaves any other as it is. */
void gns3_upgrade(json_t *topology);
