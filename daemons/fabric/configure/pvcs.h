/* The connections that the configuration file makes. */
#pragma once

#include "transaction.h"

/* Deletes those that the file no longer has. */
void pvcs_prune(struct transaction *transaction);

/* Makes those that are missing, and gives the others their service. A refusal names the line. */
enum reason pvcs_connect(struct transaction *transaction);
