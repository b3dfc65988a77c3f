/* A progress bar on stderr, shown only on a terminal. */
#pragma once

#include <stdbool.h>

enum { CLOCK_TEXT_SIZE = 32 };

typedef struct {
    bool shown;
    double total_seconds, drawn_at;
} Progress;

Progress progress_start(double total_seconds);

/* Redraws at most ten times a second. */
void progress_update(Progress *progress, double seconds);

/* Erases the bar. */
void progress_end(const Progress *progress);

/* As "3:07" or "1:03:07". Returns `text`. */
const char *progress_clock(char text[CLOCK_TEXT_SIZE], double seconds);
