/* Sends requests without waiting for each other, and prints their responses in order. */
#pragma once

#include "known_ports.h"
#include "output.h"

struct runner {
	struct controller *controller;
	const char *script; /* its name, or NULL */
	struct known_ports known;
	size_t done, failed, unanswered;

	/* Output is held back until the end, since a slow reader would cost us the adjacency. */
	struct output output;
	char *text;
	size_t size;
};

void runner_init(struct runner *runner, struct controller *controller, const char *script);

/* Both return false only if the controller has failed. A refusal is told at once, and counted. */
bool runner_submit(struct runner *runner, struct request *request);
bool runner_drain(struct runner *runner);

/* Once the controller has failed, tells the responses that did come, and counts the others. */
void runner_salvage(struct runner *runner);

/* Writes the output, and frees the rest. Returns false if it could not be written. */
bool runner_end(struct runner *runner, struct error *error);
