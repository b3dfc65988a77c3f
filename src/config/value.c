#include "config/value.h"

#include <stdio.h>
#include <string.h>

#include "config/choice.h"
#include "config/midi_text.h"
#include "config/quantity.h"
#include "config/shape.h"
#include "config/spelling.h"

static bool too_long(Problem *problem)
{
    return problem_set(problem, "the value is too long; a setting may have %d bytes",
                       MAX_SETTING_BYTES);
}

static bool copy_unquoted(const char *text, char out[TEXT_SIZE], Problem *problem)
{
    if (snprintf(out, TEXT_SIZE, "%s", text) >= TEXT_SIZE)
        return too_long(problem);
    spelling_unquote(out);
    return true;
}

bool value_tidy(const char *text, char tidy[TEXT_SIZE], Problem *problem)
{
    char bare[TEXT_SIZE];
    if (!copy_unquoted(text, bare, problem))
        return false;
    spelling_tidy(tidy, TEXT_SIZE, bare);
    if (strchr(tidy, ';'))
        return problem_set(
            problem,
            "cannot read '%s'; a comment needs a space before it, and stands outside quotes", bare);
    return *tidy || problem_set(problem, "the value is missing; write one, or leave the key out");
}

static bool parse_choice(ParamId id, char *word, float *number, Problem *problem)
{
    static const char *const TRUTHS[] = {"no", "yes", "false", "true", "0", "1", NULL};
    const char *const *choices = PARAMS[id].choices;
    char *unit = id == P_FILTER_SLOPE ? strstr(word, "db") : NULL;
    if (unit && (!strcmp(unit, "db") || !strcmp(unit, "db/oct")))
        *unit = '\0';
    int index = choice_find(choices, word);
    if (index < 0 && strcmp(choices[1], "on") == 0)
        index = choice_find(TRUTHS, word) % 2;
    *number = (float)index;
    return index >= 0 || choice_refuse(choices, "value", word, problem);
}

static bool is_list(ParamId id)
{
    return id == P_AUDIO_CONNECT || id == P_MIDI_CONNECT || id == P_MIDI_CONTROLLERS ||
           id == P_MAP_DEVICE;
}

/* Takes the quotes off each item, and puts a comma and a space between them. */
static bool tidy_list(char text[TEXT_SIZE], Problem *problem)
{
    char items[TEXT_SIZE], item[TEXT_SIZE];
    memcpy(items, text, TEXT_SIZE);
    memset(text, 0, TEXT_SIZE);
    int used = 0;
    for (char *rest = items; rest;) {
        snprintf(item, sizeof item, "%s", strsep(&rest, ","));
        for (size_t before = TEXT_SIZE; strlen(item) < before; spelling_unquote(item))
            before = strlen(item);
        const char *word = !spelling_compare(item, "auto")   ? "auto"
                           : !spelling_compare(item, "none") ? "none"
                                                             : item;
        if (*word)
            used += snprintf(text + used, TEXT_SIZE - used, "%s%s", used ? ", " : "", word);
        if (used >= TEXT_SIZE)
            return too_long(problem);
    }
    return true;
}

static bool parse_text(ParamId id, const char *text, char out[TEXT_SIZE], Problem *problem)
{
    if (!copy_unquoted(text, out, problem))
        return false;
    memset(out + strlen(out), 0, TEXT_SIZE - strlen(out));
    for (char *tab = out; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    if (!spelling_is_printable(out))
        return problem_set(problem, "'%s' holds a control character; write plain UTF-8 text", out);
    if (is_list(id) && !tidy_list(out, problem))
        return false;
    if (!*out && *PARAMS[id].initial_text)
        return problem_set(problem, "the value is missing; write one, such as %s",
                           PARAMS[id].initial_text);
    return true;
}

static bool parse_tidied(ParamId id, char *text, Value *value, Problem *problem)
{
    Quantity quantity = quantity_of(id);
    int channels;
    switch (PARAMS[id].type) {
    case TYPE_NUMBER:
    case TYPE_INTEGER:
        return quantity_parse(&quantity, text, &value->number, problem);
    case TYPE_CHOICE:
        return parse_choice(id, text, &value->number, problem);
    case TYPE_CURVE:
        return shape_parse_curve(text, &value->curve, problem);
    case TYPE_TAPER:
        if (!shape_parse_taper(text, &value->taper, problem))
            return false;
        return value->taper.kind != TAPER_LOG || id == P_MAP_TAPER ||
               problem_set(problem, "log needs a map's from and to; write for example db -40 dB");
    case TYPE_RANGE:
        return midi_text_parse_range(&PARAMS[id], text, &value->range, problem);
    case TYPE_CONTROL:
        return midi_text_parse_control(text, &value->control, problem);
    case TYPE_CHANNELS:
        if (!midi_text_parse_channels(text, &channels, problem))
            return false;
        value->number = (float)channels;
        return true;
    default:
        return problem_set(problem, "%s has a meaning only within its section", PARAMS[id].name);
    }
}

/* An error that opens by quoting the tidied value should quote what was written. Returns false. */
static bool quote_as_written(const char *text, const char *tidy, Problem *problem)
{
    Problem tidied = *problem;
    char written[TEXT_SIZE];
    size_t length = strlen(tidy);
    if (tidied.text[0] == '\'' && strncmp(tidied.text + 1, tidy, length) == 0 &&
        tidied.text[1 + length] == '\'' && copy_unquoted(text, written, problem))
        problem_set(problem, "'%s%s", written, tidied.text + 1 + length);
    return false;
}

bool value_parse(ParamId id, const char *text, Value *value, Problem *problem)
{
    char spelt[VALUE_TEXT_SIZE];
    ParamType type = PARAMS[id].type;
    memset(value, 0, sizeof *value);
    if (type == TYPE_TEXT ? !parse_text(id, text, value->text, problem)
                          : !value_tidy(text, spelt, problem))
        return false;
    if (type != TYPE_TEXT && !parse_tidied(id, spelt, value, problem))
        return quote_as_written(text, spelt, problem);
    if (type != TYPE_TEXT && type != TYPE_CURVE && type != TYPE_TAPER)
        return true;
    /* Whatever is taken must fit in a file when it is saved. */
    value_format(id, value, spelt);
    return strlen(key_of(id)) + 1 + strlen(spelt) <= MAX_SETTING_BYTES || too_long(problem);
}

void value_format(ParamId id, const Value *value, char text[VALUE_TEXT_SIZE])
{
    const Param *param = &PARAMS[id];
    Quantity quantity = quantity_of(id);
    switch (param->type) {
    case TYPE_CHOICE:
        snprintf(text, VALUE_TEXT_SIZE, "%s", param->choices[(int)value->number]);
        break;
    case TYPE_CURVE:
        shape_format_curve(&value->curve, text);
        break;
    case TYPE_TAPER:
        shape_format_taper(&value->taper, text);
        break;
    case TYPE_RANGE:
        midi_text_format_range(param, value->range, text);
        break;
    case TYPE_CHANNELS:
        midi_text_format_channels((int)value->number, text);
        break;
    case TYPE_CONTROL:
        midi_text_format_control(value->control, text);
        break;
    case TYPE_TEXT:
        spelling_quote(text, VALUE_TEXT_SIZE, value->text);
        break;
    case TYPE_TARGET:
        target_format(NULL, value->target, text);
        break;
    default:
        quantity_format(&quantity, value->number, text);
    }
}

void value_describe(ParamId id, char text[VALUE_TEXT_SIZE])
{
    const Param *param = &PARAMS[id];
    Quantity quantity = quantity_of(id);
    Problem words = {""};
    if (param->type == TYPE_NUMBER || param->type == TYPE_INTEGER) {
        quantity_add_range(&quantity, &words);
    } else if (param->type == TYPE_CHOICE) {
        choice_add_list(param->choices, &words);
    } else if (param->type == TYPE_CURVE || param->type == TYPE_TAPER) {
        problem_add(&words, param->type == TYPE_CURVE ? "a curve" : "a taper");
    } else if (param->type == TYPE_RANGE) {
        midi_text_format_range(param, (Range){(int)param->min, (int)param->max}, text);
        problem_add(&words, "a range within %s", text);
    } else if (param->type == TYPE_CHANNELS) {
        problem_add(&words, "all, or channels from 1 to 16");
    }
    snprintf(text, VALUE_TEXT_SIZE, "%s", words.text);
}

bool amount_parse(ParamId target, const char *text, float *amount, Problem *problem)
{
    char tidy[TEXT_SIZE];
    Quantity quantity = quantity_of_amount(target);
    return value_tidy(text, tidy, problem) && (quantity_parse(&quantity, tidy, amount, problem) ||
                                               quote_as_written(text, tidy, problem));
}

void amount_format(ParamId target, float amount, char text[VALUE_TEXT_SIZE])
{
    Quantity quantity = quantity_of_amount(target);
    quantity_format(&quantity, amount, text);
}
