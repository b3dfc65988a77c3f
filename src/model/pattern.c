#include "model/pattern.h"

#include <string.h>
#include <strings.h>

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* Only the latest star is ever retried, so the time is at most pattern length times name length. */
static bool found_in(const char *pattern, const char *end, const char *name)
{
    const char *retry_pattern = pattern, *retry_name = name;
    while (pattern < end) {
        if (*pattern == '*') {
            retry_pattern = ++pattern;
            retry_name = name;
        } else if (!*name) {
            return false;
        } else if (*pattern == '?' || lower(*pattern) == lower(*name)) {
            pattern++;
            name++;
        } else {
            pattern = retry_pattern;
            name = ++retry_name;
        }
    }
    return true;
}

static bool is_word(const char *pattern, const char *end, const char *word)
{
    size_t length = strlen(word);
    return (size_t)(end - pattern) == length && strncasecmp(pattern, word, length) == 0;
}

bool patterns_match(const char *patterns, const char *name, bool automatic)
{
    bool taken = false, only_excludes = true;
    for (const char *at = patterns; *(at += strspn(at, ", ")); at += strcspn(at, ",")) {
        const char *end = at + strcspn(at, ",");
        while (end[-1] == ' ')
            end--;
        if (*at == '!') {
            const char *start = at + 1 + strspn(at + 1, " ");
            if (start < end && found_in(start, end, name))
                return false;
            continue;
        }
        only_excludes = false;
        if (is_word(at, end, "auto"))
            taken |= automatic;
        else if (!is_word(at, end, "none"))
            taken |= found_in(at, end, name);
    }
    return only_excludes ? automatic : taken;
}
