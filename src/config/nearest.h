/* Finds the name that a misspelt one was meant to be. */
#pragma once

/* Starts as {.wanted = ...}. */
typedef struct {
    const char *wanted;
    const char *name; /* the nearest so far, or NULL if none is near */
    int distance;
} Nearest;

/* Keeps the pointer if this name is the nearest yet. */
void nearest_offer(Nearest *nearest, const char *name);
