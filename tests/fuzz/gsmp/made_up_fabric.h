/*
 * Takes the place of bus/client.c. Each command gets a result of the right kind, whose reason and
 * size follow from its transaction identifier, so that the fuzzer chooses them.
 */
#pragma once

void forget_replies(void);
