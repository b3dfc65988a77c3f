#include "config/escape.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "config/utf8.h"

enum { PIECE_SIZE = 12 };

static bool is_unsafe(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x200e || code == 0x200f ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

/* Spells the first character, and returns the text after it. */
static const char *next_piece(const char *text, char piece[PIECE_SIZE])
{
    uint32_t code;
    size_t length = utf8_read(text, &code);
    if (length == 0 || (length == 1 && is_unsafe(code)))
        snprintf(piece, PIECE_SIZE, "\\x%02x", (unsigned char)*text);
    else if (is_unsafe(code))
        snprintf(piece, PIECE_SIZE, "\\u%04x", (unsigned)code);
    else
        piece[utf8_write(piece, code)] = '\0';
    return text + (length ? length : 1);
}

const char *escape_into(char *out, size_t size, const char *text)
{
    size_t used = 0;
    while (*text) {
        char piece[PIECE_SIZE];
        text = next_piece(text, piece);
        size_t length = strlen(piece);
        if (used + length >= size)
            break;
        memcpy(out + used, piece, length + 1);
        used += length;
    }
    out[used] = '\0';
    return out;
}

char *escape_text(const char *text)
{
    size_t size = 4 * strlen(text) + 1;
    char *out = malloc(size);
    if (out)
        escape_into(out, size, text);
    return out;
}

void escape_print(FILE *out, const char *text)
{
    while (*text) {
        char piece[PIECE_SIZE];
        text = next_piece(text, piece);
        fputs(piece, out);
    }
}
