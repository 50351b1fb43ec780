/* The help, made from the tables of commands and options. */
#pragma once

#include "verbs.h"

void help_overview(void);
void help_verb(const struct verb *verb);
