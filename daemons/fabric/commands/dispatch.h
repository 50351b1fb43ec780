/* Running a request: each command's common checks, its handler, and the audit of its refusal. */
#pragma once

#include "bus/message.h"
#include "fabric.h"

/* Appends the reply, and returns the store's ticket that it must wait for, or 0. */
uint64_t dispatch(struct fabric *fabric, const struct request *request, struct buf *reply);
