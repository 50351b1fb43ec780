/* Where a switch keeps its files. */
#pragma once

#include "config/config.h"

/* The path from the root, with its folder's links followed. The caller frees it. */
char *folders_absolute(const char *path);

/* Fills in the folders that the file left out, and the files within them. */
bool folders_complete(struct config *config, struct error *error);
