/* Whether what is connected still fits, once a new configuration is in place. */
#pragma once

#include "transaction.h"

/* Changes nothing. A refusal names a connection, or a limit, that would be stranded. */
enum reason review_connections(struct transaction *transaction);
