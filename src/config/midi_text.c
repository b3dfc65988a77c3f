#include "config/midi_text.h"

#include <stdio.h>
#include <string.h>

#include "config/choice.h"

enum { TOO_LARGE = 1000000 };

/* From CONTROL_CC on. Controllers 120 to 127 are channel-mode messages, and no knobs. */
static const char *const CONTROL_NAMES[] = {"cc", "cc14", "nrpn", "note", "pressure", "bend", NULL};
static const int HIGHEST_NUMBER[] = {119, 31, 16383, 127, 0, 0};

static const char *after(const char *text, const char *word)
{
    if (strncmp(text, word, strlen(word)) != 0)
        return NULL;
    text += strlen(word);
    return text + (*text == ' ');
}

const char *midi_text_read_integer(const char *text, int *number)
{
    const char *at = text;
    for (*number = 0; *at >= '0' && *at <= '9'; at++)
        *number = *number < TOO_LARGE ? 10 * *number + (*at - '0') : TOO_LARGE;
    return at == text ? NULL : at + (*at == ' ');
}

/* 60, or a name such as c4, f#2 or bb-1. */
static const char *read_note(const char *text, int *note)
{
    static const int FROM_A[] = {9, 11, 0, 2, 4, 5, 7};
    if (*text < 'a' || *text > 'g')
        return midi_text_read_integer(text, note);
    int step = FROM_A[*text++ - 'a'], octave;
    const char *rest;
    if ((rest = after(text, "#")) || (rest = after(text, "♯")))
        step++;
    else if ((rest = after(text, "b")) || (rest = after(text, "♭")))
        step--;
    else
        rest = text;
    bool below_zero = *rest == '-';
    rest = midi_text_read_integer(rest + below_zero, &octave);
    *note = 12 * (1 + (below_zero ? -octave : octave)) + step;
    return rest;
}

/* LOW..HIGH, or one number that is both. */
static const char *read_range(const char *text, bool of_notes, Range *range)
{
    static const char *const BETWEEN[] = {"...", "..", "…", "-", "to"};
    const char *(*read)(const char *, int *) = of_notes ? read_note : midi_text_read_integer;
    const char *rest = read(text, &range->low);
    range->high = range->low;
    for (size_t i = 0; rest && i < sizeof BETWEEN / sizeof *BETWEEN; i++)
        if (after(rest, BETWEEN[i]))
            return read(after(rest, BETWEEN[i]), &range->high);
    return rest;
}

bool midi_text_parse_range(const Param *param, const char *text, Range *range, Problem *problem)
{
    Range whole = {(int)param->min, (int)param->max};
    char widest[VALUE_TEXT_SIZE];
    midi_text_format_range(param, whole, widest);
    *range = whole;
    const char *rest = strcmp(text, "all") ? read_range(text, param->unit == UNIT_NOTE, range) : "";
    if (!rest || *rest)
        return problem_set(problem, "cannot read '%s'; write a range such as %s", text, widest);
    if (range->low > range->high)
        return problem_set(problem, "'%s' runs backwards; write the lower end first", text);
    if (range->low < whole.low || range->high > whole.high)
        return problem_set(problem, "'%s' is out of range; it must lie within %s", text, widest);
    return true;
}

void midi_text_format_range(const Param *param, Range range, char text[VALUE_TEXT_SIZE])
{
    static const char *const NOTES[] = {"C",  "C#", "D",  "D#", "E",  "F",
                                        "F#", "G",  "G#", "A",  "A#", "B"};
    if (param->unit == UNIT_NOTE)
        snprintf(text, VALUE_TEXT_SIZE, "%s%d..%s%d", NOTES[range.low % 12], range.low / 12 - 1,
                 NOTES[range.high % 12], range.high / 12 - 1);
    else
        snprintf(text, VALUE_TEXT_SIZE, "%d..%d", range.low, range.high);
}

bool midi_text_parse_channels(const char *text, int *channels, Problem *problem)
{
    *channels = !strcmp(text, "all") || !strcmp(text, "omni") ? ALL_CHANNELS : 0;
    for (const char *at = *channels ? "" : text; *at;) {
        Range range;
        at = read_range(at, false, &range);
        if (!at || range.low > range.high)
            return problem_set(problem, "cannot read '%s'; write all, or a list such as 1, 3..5",
                               text);
        if (range.low < 1 || range.high > 16)
            return problem_set(problem, "'%s' is out of range; channels run from 1 to 16", text);
        *channels |= (1 << range.high) - (1 << (range.low - 1));
        at = *at == ',' ? after(at, ",") : at;
    }
    return true;
}

void midi_text_format_channels(int channels, char text[VALUE_TEXT_SIZE])
{
    int used = 0;
    snprintf(text, VALUE_TEXT_SIZE, "all");
    for (int low = 0; low < 16 && channels != ALL_CHANNELS; low++) {
        if (!(channels >> low & 1))
            continue;
        int high = low;
        while (channels >> (high + 1) & 1)
            high++;
        used += snprintf(text + used, VALUE_TEXT_SIZE - used, "%s%d", used ? ", " : "", low + 1);
        if (high > low)
            used += snprintf(text + used, VALUE_TEXT_SIZE - used, "..%d", high + 1);
        low = high;
    }
}

bool midi_text_parse_control(const char *text, Control *control, Problem *problem)
{
    if (strcmp(text, "cc14") == 0)
        return problem_set(problem, "'cc14' is ambiguous; write cc 14 for controller 14, or cc14 N "
                                    "for a 14-bit controller");
    char word[TEXT_SIZE];
    size_t length = strncmp(text, "cc14 ", 5) == 0 ? 4 : strcspn(text, " #0123456789");
    snprintf(word, sizeof word, "%.*s", (int)length, text);
    int index = choice_find(CONTROL_NAMES, word);
    if (index < 0)
        return problem_set(problem, "unknown source '%s'; write %s", text,
                           PARAMS[P_MAP_SOURCE].help);

    *control = (Control){CONTROL_CC + index, 0};
    const char *rest = text + length + strspn(text + length, " #");
    int highest = HIGHEST_NUMBER[index];
    if (highest == 0)
        return !*rest || problem_set(problem, "cannot read '%s'; write %s alone", text, word);
    rest = (control->kind == CONTROL_NOTE ? read_note : midi_text_read_integer)(rest,
                                                                                &control->number);
    if (!rest || *rest || control->number < 0 || control->number > highest)
        return problem_set(problem, "cannot use '%s'; write %s and a number from 0 to %d", text,
                           word, highest);
    return true;
}

void midi_text_format_control(Control control, char text[VALUE_TEXT_SIZE])
{
    int index = (int)control.kind - CONTROL_CC;
    if (index >= 0 && HIGHEST_NUMBER[index])
        snprintf(text, VALUE_TEXT_SIZE, "%s %d", CONTROL_NAMES[index], control.number);
    else
        snprintf(text, VALUE_TEXT_SIZE, "%s", index >= 0 ? CONTROL_NAMES[index] : "none");
}
