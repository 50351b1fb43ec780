/* A fixed number of objects of one size. An object costs no memory until it is first taken. */
#pragma once

#include <assert.h>
#include <string.h>

struct stock {
	char *start, *fresh, *end;
	void *returned; /* each points to the next */
	size_t size;
};

void stock_init(struct stock *stock, size_t count, size_t size);
void stock_destroy(struct stock *stock);

/* The caller's own accounting must leave one to take. Its contents are undefined. */
static inline void *stock_take(struct stock *stock)
{
	void *object = stock->returned;

	if (object) {
		memcpy(&stock->returned, object, sizeof(void *));
		return object;
	}
	assert(stock->fresh < stock->end);
	object = stock->fresh;
	stock->fresh += stock->size;
	return object;
}

static inline void stock_give(struct stock *stock, void *object)
{
	memcpy(object, &stock->returned, sizeof(void *));
	stock->returned = object;
}
