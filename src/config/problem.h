/* An error on its way to whoever knows the place where it belongs. */
#pragma once

#include <stdbool.h>

/* "what is wrong; what would be right". It may quote a user's text, so escape it when showing. */
typedef struct {
    char text[512];
} Problem;

/* Returns false, so that a function can word its failure and return in one statement. */
bool problem_set(Problem *problem, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds to what problem_set began, and returns false too. */
bool problem_add(Problem *problem, const char *format, ...) __attribute__((format(printf, 2, 3)));
