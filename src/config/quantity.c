#include "config/quantity.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "config/number.h"

#define DIGITS "0123456789"
#define OF(unit) (1u << UNIT_##unit)
#define GAINS (OF(GAIN) | OF(LEVEL))
#define SHARES (GAINS | OF(PLAIN) | OF(PERCENT))
#define PITCHES (OF(CENTS) | OF(SEMITONES) | OF(OCTAVES) | OF(STEPS))

typedef struct {
    const char *name;
    unsigned units;       /* those that may be written so */
    double times, per;    /* to the stored unit; decibels have neither */
    const char *spelt[6]; /* in lower case */
} Suffix;

enum { MS, SECONDS, HZ, KHZ, DB, PERCENT, CENTS, ST, OCT, BEATS, BPM, BARE };

static const Suffix SUFFIXES[] = {
    [MS] = {"ms", OF(SECONDS), 1, 1000, {"ms", "msec"}},
    [SECONDS] = {"s", OF(SECONDS), 1, 1, {"s", "sec", "second", "seconds"}},
    [HZ] = {"Hz", OF(HERTZ), 1, 1, {"hz"}},
    [KHZ] = {"kHz", OF(HERTZ), 1000, 1, {"khz"}},
    [DB] = {"dB", GAINS, 0, 0, {"db"}},
    [PERCENT] = {"%", SHARES, 1, 100, {"%"}},
    [CENTS] = {"cents", PITCHES, 1, 1, {"cents", "cent", "ct"}},
    [ST] = {"st", PITCHES, 100, 1, {"st", "semitone", "semitones"}},
    [OCT] = {"oct", PITCHES, 1200, 1, {"oct", "octave", "octaves"}},
    [BEATS] = {"beats", OF(BEATS), 1, 1, {"beat", "beats"}},
    [BPM] = {"bpm", OF(BPM), 1, 1, {"bpm"}},
    [BARE] = {"", 0, 1, 1, {NULL}},
};

/* For each unit: how it is shown, and what a bare number means. */
static const struct {
    int shown, bare;
} USAGE[] = {
    [UNIT_PLAIN] = {BARE, BARE},   [UNIT_PERCENT] = {PERCENT, BARE}, [UNIT_GAIN] = {DB, BARE},
    [UNIT_LEVEL] = {BARE, BARE},   [UNIT_SECONDS] = {SECONDS, BARE}, [UNIT_HERTZ] = {HZ, HZ},
    [UNIT_CENTS] = {CENTS, CENTS}, [UNIT_SEMITONES] = {ST, ST},      [UNIT_OCTAVES] = {OCT, OCT},
    [UNIT_STEPS] = {ST, ST},       [UNIT_BEATS] = {BARE, BARE},      [UNIT_BPM] = {BPM, BPM},
    [UNIT_NOTE] = {BARE, BARE},
};

Quantity quantity_of(ParamId id)
{
    const Param *param = &PARAMS[id];
    return (Quantity){
        .unit = param->unit,
        .min = param->min,
        .max = param->max,
        .word = param->word,
        .word_value = param->word_value,
        .whole = param->type == TYPE_INTEGER,
        .needs_unit = param->unit == UNIT_SECONDS,
    };
}

Quantity quantity_of_amount(ParamId target)
{
    const Param *param = &PARAMS[target];
    if (param->routing == ROUTING_OCTAVES)
        return (Quantity){UNIT_OCTAVES, -14400, 14400, .needs_unit = true};
    if (param->routing == ROUTING_DECIBELS)
        return (Quantity){UNIT_GAIN, -96, 96, .needs_unit = true, .in_decibels = true};
    float span = param->max - param->min;
    /* What is added to a level is not in dB, where -6 would look like a cut and be a rise. */
    Unit unit = param->unit == UNIT_GAIN    ? UNIT_PERCENT
                : param->unit == UNIT_LEVEL ? UNIT_PLAIN
                                            : param->unit;
    return (Quantity){unit, -span, span, .needs_unit = !(1u << unit & SHARES)};
}

static bool accepts(const Quantity *quantity, int suffix)
{
    if (quantity->in_decibels)
        return suffix == DB;
    if (quantity->whole && suffix == PERCENT)
        return false;
    return SUFFIXES[suffix].units & 1u << quantity->unit;
}

static int find_suffix(const Quantity *quantity, const char *text)
{
    for (int suffix = 0; suffix < BARE; suffix++)
        for (const char *const *spelt = SUFFIXES[suffix].spelt; *spelt; spelt++)
            if (accepts(quantity, suffix) && strcmp(*spelt, text) == 0)
                return suffix;
    return -1;
}

static bool add_units(const Quantity *quantity, Problem *problem)
{
    int count = 0;
    for (int suffix = 0; suffix < BARE; suffix++)
        if (accepts(quantity, suffix))
            problem_add(problem, "%s%s", count++ ? " or " : "write it in ", SUFFIXES[suffix].name);
    if (!quantity->needs_unit && USAGE[quantity->unit].bare == BARE)
        problem_add(problem, count ? " or as a plain number" : "write a plain number");
    return false;
}

static float to_stored(const Quantity *quantity, double written, int suffix)
{
    double stored = written;
    if (suffix != DB)
        stored = written * SUFFIXES[suffix].times / SUFFIXES[suffix].per;
    else if (!quantity->in_decibels)
        stored = pow(10, written / 20);
    if (quantity->unit == UNIT_STEPS)
        stored /= 100;
    return fabs(stored) < FLT_MIN ? 0 : (float)fmax(-FLT_MAX, fmin(stored, FLT_MAX));
}

static double to_written(const Quantity *quantity, double stored, int suffix)
{
    if (quantity->unit == UNIT_STEPS)
        stored *= 100;
    if (suffix != DB)
        return stored * SUFFIXES[suffix].per / SUFFIXES[suffix].times;
    return quantity->in_decibels ? stored : 20 * log10(stored);
}

static bool in_range(const Quantity *quantity, float number)
{
    return number >= quantity->min && number <= quantity->max;
}

bool quantity_add_range(const Quantity *quantity, Problem *problem)
{
    char low[QUANTITY_TEXT_SIZE], high[QUANTITY_TEXT_SIZE];
    problem_add(problem, "from %s to %s", quantity_format(quantity, quantity->min, low),
                quantity_format(quantity, quantity->max, high));
    return quantity->word && problem_add(problem, ", or %s", quantity->word);
}

const char *quantity_read_decimal(const char *text, double *number)
{
    size_t sign = *text == '-' || *text == '+', comma = sign + strspn(text + sign, DIGITS);
    if (text[comma] != ',' || !strspn(text + comma + 1, DIGITS) || comma >= TEXT_SIZE - 1)
        return number_read(text, number);
    char copy[TEXT_SIZE];
    snprintf(copy, sizeof copy, "%s", text);
    copy[comma] = '.';
    const char *end = number_read(copy, number);
    return end ? text + (end - copy) : NULL;
}

/* 1,200 is a little over one to half of the world, and over a thousand to the other half. */
static bool check_comma(const char *text, Problem *problem)
{
    const char *digits = text + (*text == '-' || *text == '+');
    int before = (int)strspn(digits, DIGITS);
    const char *comma = digits + before;
    if (*comma != ',' || before < 1 || before > 3 || *digits == '0' ||
        strspn(comma + 1, DIGITS) != 3)
        return true;
    int length = (int)(comma - text);
    return problem_set(problem,
                       "'%.*s' is ambiguous: the comma could mark thousands or decimals; write "
                       "%.*s%.3s or %.*s.%.3s",
                       length + 4, text, length, text, comma + 1, length, text, comma + 1);
}

static const char *read_fraction(const Quantity *quantity, const char *text, double *number)
{
    const char *rest = quantity_read_decimal(text, number);
    if (!rest)
        return NULL;
    rest += *rest == ' ';
    if (*rest != '/' || quantity->unit != UNIT_BEATS)
        return rest;
    double divisor;
    rest = quantity_read_decimal(rest + 1 + (rest[1] == ' '), &divisor);
    if (!rest || divisor == 0)
        return NULL;
    *number /= divisor;
    return rest + (*rest == ' ');
}

static bool out_of_range(const Quantity *quantity, const char *text, bool bare, double written,
                         Problem *problem)
{
    problem_set(problem, "'%s' is out of range; it must be ", text);
    quantity_add_range(quantity, problem);
    int meant = written < 0 && accepts(quantity, DB) ? DB : PERCENT;
    if (quantity->unit == UNIT_HERTZ)
        meant = KHZ;
    if (bare && accepts(quantity, meant) && in_range(quantity, to_stored(quantity, written, meant)))
        problem_add(problem, " (did you mean %s %s?)", text, SUFFIXES[meant].name);
    return false;
}

static bool means_zero(const Quantity *quantity, const char *text)
{
    if (quantity->word || quantity->in_decibels || !in_range(quantity, 0))
        return false;
    if (accepts(quantity, DB) && (!strcmp(text, "-inf db") || !strcmp(text, "-infdb")))
        return true;
    return strcmp(text, "off") == 0 && (quantity->min == 0 || accepts(quantity, DB));
}

bool quantity_parse(const Quantity *quantity, const char *text, float *number, Problem *problem)
{
    bool is_word = quantity->word && strcmp(text, quantity->word) == 0;
    if (is_word || means_zero(quantity, text)) {
        *number = is_word ? quantity->word_value : 0;
        return true;
    }
    if (!check_comma(text, problem))
        return false;
    double written;
    const char *rest = read_fraction(quantity, text, &written);
    if (!rest) {
        problem_set(problem, "'%s' is not a number; write one ", text);
        return quantity_add_range(quantity, problem);
    }
    if (*rest && strchr(DIGITS ".,'_", *rest))
        return problem_set(problem, "'%s' is not one number; write it without grouping its digits",
                           text);
    int suffix = *rest ? find_suffix(quantity, rest) : USAGE[quantity->unit].bare;
    if (suffix < 0) {
        problem_set(problem, "'%s' is not a unit for this; ", rest);
        return add_units(quantity, problem);
    }
    if (!*rest && quantity->needs_unit && written != 0) {
        problem_set(problem, "'%s' is ambiguous without a unit; ", text);
        return add_units(quantity, problem);
    }
    *number = to_stored(quantity, written, suffix);
    if (!in_range(quantity, *number))
        return out_of_range(quantity, text, !*rest, written, problem);
    if (quantity->whole && *number != rintf(*number)) {
        problem_set(problem, "'%s' is not a whole number; write one ", text);
        return quantity_add_range(quantity, problem);
    }
    return true;
}

/* Thirds of a beat have no short decimal form. */
static bool format_fraction(float beats, char text[QUANTITY_TEXT_SIZE])
{
    for (int divisor = 3; divisor <= 96; divisor++) {
        double count = rint((double)beats * divisor);
        if ((float)(count / divisor) == beats)
            return snprintf(text, QUANTITY_TEXT_SIZE, "%d/%d", (int)count, divisor) > 0;
    }
    return false;
}

const char *quantity_format(const Quantity *quantity, float number, char text[QUANTITY_TEXT_SIZE])
{
    int suffix = USAGE[quantity->unit].shown;
    bool is_factor = suffix == DB && !quantity->in_decibels;
    bool is_word = quantity->word && number == quantity->word_value;
    if (is_word || (is_factor && number == 0)) {
        snprintf(text, QUANTITY_TEXT_SIZE, "%s", is_word ? quantity->word : "off");
        return text;
    }
    if (is_factor && number < 0)
        suffix = PERCENT;
    if (suffix == SECONDS && fabsf(number) < 1)
        suffix = MS;

    char figures[NUMBER_TEXT_SIZE];
    for (int digits = 1; digits <= 17; digits++) {
        if (digits == 4 && quantity->unit == UNIT_BEATS && format_fraction(number, text))
            return text;
        double written;
        number_write(figures, to_written(quantity, number, suffix), digits);
        if (number_read(figures, &written) && to_stored(quantity, written, suffix) == number)
            break;
    }
    snprintf(text, QUANTITY_TEXT_SIZE, "%s%s%s", figures, suffix == BARE ? "" : " ",
             SUFFIXES[suffix].name);
    return text;
}
