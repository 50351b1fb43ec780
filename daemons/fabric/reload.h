/* Rereading the configuration file while cells flow. */
#pragma once

#include "transaction.h"

command_handler reload;
