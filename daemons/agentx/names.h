/* A MIB module that names every object served, for machines without the IETF's modules. */
#pragma once

#include <stdio.h>

/* It imports nothing, and is made from the subagent's own tables. */
void names_print(FILE *out);
