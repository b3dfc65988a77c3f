/* One word out of a list, which ends with NULL. */
#pragma once

#include "config/problem.h"

/* The index of a tidied word, whatever spaces, hyphens and underscores it has; or -1. */
int choice_find(const char *const *choices, const char *word);

/* Words the error for a word that is not a `noun`: the nearest choice, and all of them. */
bool choice_refuse(const char *const *choices, const char *noun, const char *word,
                   Problem *problem);

/* Adds "a, b or c". Returns false. */
bool choice_add_list(const char *const *choices, Problem *problem);
