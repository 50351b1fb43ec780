/* A circular, doubly linked list whose links live inside its members. */
#pragma once

#include <stdbool.h>

#include "base/util.h"

struct list {
	struct list *prev, *next;
};

/* Visits each link in turn. The body may remove the link that it is given. */
#define LIST_FOR_EACH(link, head)                                                                \
	for (struct list * (link) = (head)->next, *link##_next = (link)->next; (link) != (head); \
	     (link) = link##_next, link##_next = (link)->next)

static inline void list_init(struct list *head)
{
	head->prev = head->next = head;
}

/* Also says whether an initialised link is in no list. */
static inline bool list_is_empty(const struct list *head)
{
	return head->next == head;
}

static inline void list_append(struct list *head, struct list *link)
{
	*link = (struct list){ .prev = head->prev, .next = head };
	head->prev->next = link;
	head->prev = link;
}

static inline void list_remove(struct list *link)
{
	link->prev->next = link->next;
	link->next->prev = link->prev;
	list_init(link);
}
