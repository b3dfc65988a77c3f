#include "config/spelling.h"

#include <stdio.h>
#include <string.h>

#include "config/utf8.h"

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c;
}

size_t spelling_space(const char *text)
{
    uint32_t code;
    size_t length = utf8_read(text, &code);
    bool space = code == ' ' || (code >= '\t' && code <= '\r') || code == 0xa0 ||
                 (code >= 0x2000 && code <= 0x200b) || code == 0x202f || code == 0x3000;
    return space ? length : 0;
}

const char *spelling_skip_spaces(const char *text)
{
    while (spelling_space(text))
        text += spelling_space(text);
    return text;
}

bool spelling_tidy(char *out, size_t size, const char *text)
{
    size_t used = 0;
    for (text = spelling_skip_spaces(text); *text && used + 1 < size;) {
        uint32_t code;
        size_t length = utf8_read(text, &code);
        if (spelling_space(text)) {
            text = spelling_skip_spaces(text);
            if (*text)
                out[used++] = ' ';
        } else if (length && ((code >= 0x2010 && code <= 0x2015) || code == 0x2212)) {
            out[used++] = '-';
            text += length;
        } else if (length && code >= 0xff01 && code <= 0xff5e) { /* full-width ASCII */
            out[used++] = (char)lower((char)(code - 0xff01 + '!'));
            text += length;
        } else {
            out[used++] = (char)lower(*text++);
        }
    }
    out[used] = '\0';
    return !*spelling_skip_spaces(text);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

typedef struct {
    const char *open, *close;
} Marks;

static const Marks *opening_marks(const char *text)
{
    static const Marks MARKS[] = {{"\"", "\""}, {"'", "'"}, {"“", "”"},
                                  {"‘", "’"},   {"„", "“"}, {"«", "»"}};
    for (size_t i = 0; i < sizeof MARKS / sizeof *MARKS; i++)
        if (starts_with(text, MARKS[i].open))
            return &MARKS[i];
    return NULL;
}

const char *spelling_quotation(const char *text)
{
    const Marks *marks = opening_marks(text);
    if (!marks)
        return NULL;
    size_t length = strlen(marks->close);
    for (const char *at = text + strlen(marks->open); (at = strstr(at, marks->close));) {
        at += length;
        if (!starts_with(at, marks->close))
            return strchr(",;#", *spelling_skip_spaces(at)) ? at : NULL;
        at += length;
    }
    return NULL;
}

void spelling_unquote(char *text)
{
    const char *from = spelling_skip_spaces(text), *end = spelling_quotation(from);
    const char *close = NULL;
    if (end && !*spelling_skip_spaces(end)) {
        const Marks *marks = opening_marks(from);
        close = marks->close;
        from += strlen(marks->open);
        end -= strlen(close);
    } else {
        end = from;
        for (const char *at = from; *at; at = spelling_skip_spaces(at))
            end = ++at;
    }
    while (from < end) {
        if (close && starts_with(from, close))
            from += strlen(close);
        *text++ = *from++;
    }
    *text = '\0';
}

static bool needs_quotes(const char *text)
{
    bool after_space = true;
    if (spelling_space(text) || opening_marks(text))
        return true;
    while (*text) {
        if (after_space && (*text == ';' || *text == '#'))
            return true;
        after_space = spelling_space(text);
        text += after_space ? spelling_space(text) : 1;
    }
    return after_space;
}

void spelling_quote(char *out, size_t size, const char *text)
{
    if (!needs_quotes(text)) {
        snprintf(out, size, "%s", text);
        return;
    }
    size_t used = 0;
    out[used++] = '"';
    for (; *text && used + 4 <= size; text++) {
        if (*text == '"')
            out[used++] = '"';
        out[used++] = *text;
    }
    out[used++] = '"';
    out[used] = '\0';
}

bool spelling_is_printable(const char *text)
{
    while (*text) {
        uint32_t code;
        size_t length = utf8_read(text, &code);
        if (!length || code < ' ' || (code >= 0x7f && code < 0xa0) || code == 0xfeff)
            return false;
        text += length;
    }
    return true;
}

int spelling_compare(const char *a, const char *b)
{
    for (; *a && lower(*a) == lower(*b); a++)
        b++;
    return lower(*a) - lower(*b);
}
