/* Allocation that ends the process when memory runs out. Stated limits keep input from doing so. */
#pragma once

#include "base/util.h"

#define NEVER_NULL __attribute__((returns_nonnull))

NEVER_NULL void *xmalloc(size_t size);
NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xreallocarray(void *old, size_t count, size_t size);
NEVER_NULL void *xmemdup(const void *data, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL char *xasprintf(const char *format, ...) PRINTF_LIKE(1);

/*
 * Returns the array, moved if need be, with a zeroed element at index `count`. The array must have
 * been grown by this function alone, which infers its capacity from the count.
 */
NEVER_NULL void *xgrow(void *array, size_t count, size_t size);
