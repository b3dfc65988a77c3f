/* One character of UTF-8 at a time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The length of the character that starts a terminated string, or 0 if it is not valid UTF-8. */
size_t utf8_read(const char *text, uint32_t *code);

/* Writes one to four bytes, and returns how many. */
size_t utf8_write(char *out, uint32_t code);
