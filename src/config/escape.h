/* Makes a user's text safe for a log or a terminal: one line of valid UTF-8. Control characters,
 * marks that reorder text and bytes that are not UTF-8 become \xNN or \uNNNN. Escaping twice
 * changes nothing more. */
#pragma once

#include <stddef.h>
#include <stdio.h>

/* For the caller to free; NULL without memory. */
char *escape_text(const char *text);

/* Cuts between characters what does not fit. Returns `out`. */
const char *escape_into(char *out, size_t size, const char *text);

void escape_print(FILE *out, const char *text);
