/* The many ways in which people type the same thing: spaces, dashes, letter case and quotes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The length in bytes of the space that `text` starts with, of whatever kind; 0 if it is none. */
size_t spelling_space(const char *text);
const char *spelling_skip_spaces(const char *text);

/* Copies a name or a value in its plainest form: ASCII letters in lower case, '-' for any dash,
 * single spaces and none at the ends. False if it had to be cut to fit. */
bool spelling_tidy(char *out, size_t size, const char *text);

/* If `text` opens a quotation that is closed just before the end, a comma or a comment, returns
 * what follows the closing mark; else NULL. Within a quotation, that mark doubled is itself. */
const char *spelling_quotation(const char *text);

/* Trims `text` and takes off quotes that enclose all of it, in place. */
void spelling_unquote(char *text);

/* Copies text so that a file gives it back unchanged: in quotes only if it needs them. */
void spelling_quote(char *out, size_t size, const char *text);

/* Whether this is valid UTF-8 without control characters. */
bool spelling_is_printable(const char *text);

/* Like strcmp, but blind to the case of ASCII letters, in every locale. */
int spelling_compare(const char *a, const char *b);
