/* Lists whose links lie inside their items, and loops over lists and bit masks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A list is a ring of links, one of which is its head and belongs to no item. */
typedef struct Link {
    struct Link *previous, *next;
} Link;

static inline void list_init(Link *list)
{
    list->previous = list->next = list;
}

static inline bool list_is_empty(const Link *list)
{
    return list->next == list;
}

static inline void list_insert_after(Link *place, Link *link)
{
    link->previous = place;
    link->next = place->next;
    place->next->previous = link;
    place->next = link;
}

static inline void list_append(Link *list, Link *link)
{
    list_insert_after(list->previous, link);
}

/* Leaves the link a ring of its own, so that removing it again changes nothing. */
static inline void list_remove(Link *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
    list_init(link);
}

static inline void *list_item(const Link *list, Link *link, size_t offset)
{
    return link == list ? NULL : (char *)link - offset;
}

/* The lowest set bit above `after`, or -1. */
static inline int next_bit(uint64_t mask, int after)
{
    uint64_t rest = after < 63 ? mask >> (after + 1) : 0;
    return rest ? after + 1 + __builtin_ctzll(rest) : -1;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names. */

#define LIST_ITEM(Type, link, member) ((Type *)((char *)(link)-offsetof(Type, member)))

/* NULL if the list is empty. */
#define LIST_FIRST(Type, list, member) \
    ((Type *)list_item(list, (list)->next, offsetof(Type, member)))

/* The body may remove `item`, but no other. */
#define FOR_EACH_ITEM(Type, item, list, member) \
    for (Type *item = LIST_FIRST(Type, list, member), *item##_next; \
         item && (item##_next = list_item(list, item->member.next, offsetof(Type, member)), 1); \
         item = item##_next)

#define FOR_EACH_BIT(bit, mask) \
    for (int bit = next_bit(mask, -1); bit >= 0; bit = next_bit(mask, bit))

/* NOLINTEND(bugprone-macro-parentheses) */
