/* Rows in words: the audit's values before and after, which are also what a replay compares. */
#pragma once

#include <sqlite3.h>

#include "base/buf.h"

/* Replaces `out` with a query's current row as a JSON object, and returns that string. */
const char *values_to_json(sqlite3_stmt *row, struct buf *out);
