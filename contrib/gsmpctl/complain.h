/* Messages for the user, on standard error. */
#pragma once

#include "base/util.h"

/* Prints one line after the program's name. No text in it can drive the terminal. */
void complain(const char *format, ...) PRINTF_LIKE(1);
