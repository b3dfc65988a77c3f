#include "config/shape.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "config/choice.h"
#include "config/number.h"
#include "config/quantity.h"

const char *const CURVE_NAMES[] = {"linear", "exp",       "overshoot", "rc",
                                   "power",  "segmented", "points",    NULL};
const char *const TAPER_NAMES[] = {"linear",   "log",       "db",       "exp",
                                   "power",    "parabolic", "rational", "linear-db",
                                   "power-db", "points",    NULL};

#define POINTS_EXAMPLE "points 0.25:0.6 0.5:0.9"

static const char *const CURVE_EXAMPLES[] = {
    "linear", "exp 3", "overshoot 1.01", "rc", "power 2", "segmented 0.5", POINTS_EXAMPLE,
};
static const char *const TAPER_EXAMPLES[] = {
    "linear",
    "log",
    "db -60 dB",
    "exp -40 dB or exp mid -20 dB",
    "power 2 or power mid -12 dB",
    "parabolic 0.5 or parabolic mid -9 dB",
    "rational -0.2 or rational mid -18 dB",
    "linear-db -60 dB, with a knee such as 0.2 or with slope 0.05 if you like",
    "power-db -60 dB 0.2",
    POINTS_EXAMPLE,
};

/* Each take_ function moves past what it finds and the space after it, or returns false. */
static bool take_word(const char **at, const char *word)
{
    if (strncmp(*at, word, strlen(word)) != 0)
        return false;
    *at += strlen(word);
    *at += **at == ' ';
    return true;
}

static bool take_number(const char **at, double *number)
{
    const char *end = quantity_read_decimal(*at, number);
    if (!end || *end == '.' || *end == '-')
        return false;
    *at = end + (*end == ' ');
    return true;
}

static bool take_level(const char **at, double *decibels)
{
    if (!take_number(at, decibels))
        return false;
    take_word(at, "db");
    return true;
}

/* The name may have a hyphen in it, and a minus sign straight after it. */
static int take_kind(const char **at, const char *const *names, const char *noun, Problem *problem)
{
    char word[TEXT_SIZE];
    size_t length = strspn(*at, "abcdefghijklmnopqrstuvwxyz_");
    if (strncmp(*at + length, "-db", 3) == 0 || strncmp(*at + length, " db", 3) == 0)
        length += 3;
    snprintf(word, sizeof word, "%.*s", (int)length, *at);
    int kind = choice_find(names, word);
    if (kind < 0)
        choice_refuse(names, noun, length ? word : *at, problem);
    *at += length + ((*at)[length] == ' ');
    return kind;
}

/* `wrong` gets what is wrong with points that were well spelt. */
static bool take_points(const char **at, Spline *spline, const char **wrong)
{
    float x[TEXT_SIZE / 4], y[TEXT_SIZE / 4];
    int count = 0;
    for (; **at && count < TEXT_SIZE / 4; count++) {
        double point_x, point_y;
        if (!take_number(at, &point_x) || !take_word(at, ":") || !take_number(at, &point_y))
            return false;
        take_word(at, ",");
        /* Far out of range is as wrong as a little, and a float cannot hold it. */
        x[count] = (float)fmax(-1, fmin(point_x, 2)) + 0.0f;
        y[count] = (float)fmax(-1, fmin(point_y, 2)) + 0.0f;
    }
    *wrong = spline_init(spline, x, y, count);
    return true;
}

static bool misspelt(const char *text, const char *example, Problem *problem)
{
    return problem_set(problem, "cannot read '%s'; write for example %s", text, example);
}

bool shape_parse_curve(const char *text, Curve *curve, Problem *problem)
{
    const char *at = text, *wrong = NULL;
    int kind = take_kind(&at, CURVE_NAMES, "curve", problem);
    if (kind < 0)
        return false;
    memset(curve, 0, sizeof *curve);
    curve->kind = kind;
    bool read = true;
    if (kind == CURVE_POINTS)
        read = take_points(&at, &curve->points, &wrong);
    else if (kind == CURVE_SEGMENTED && !*at)
        curve->number = 0.5;
    else if (kind != CURVE_LINEAR && kind != CURVE_RC)
        read = take_number(&at, &curve->number);
    if (!read || *at)
        return misspelt(text, CURVE_EXAMPLES[kind], problem);
    wrong = wrong ? wrong : curve_check(curve);
    return !wrong || problem_set(problem, "%s", wrong);
}

static bool starts_with_level(const Taper *taper)
{
    return taper->form == TAPER_MID || taper->kind == TAPER_DB || taper->kind == TAPER_EXP ||
           taper->kind == TAPER_LINEAR_DB || taper->kind == TAPER_POWER_DB;
}

static bool take_taper_numbers(const char **at, Taper *taper)
{
    if (take_word(at, "mid"))
        taper->form = TAPER_MID;
    if (!(starts_with_level(taper) ? take_level : take_number)(at, &taper->first))
        return false;
    if (!**at || taper->form == TAPER_MID)
        return true;
    taper->form =
        taper->kind == TAPER_LINEAR_DB && take_word(at, "slope") ? TAPER_SLOPE : TAPER_KNEE;
    return take_number(at, &taper->second);
}

bool shape_parse_taper(const char *text, Taper *taper, Problem *problem)
{
    const char *at = text, *wrong = NULL;
    int kind = take_kind(&at, TAPER_NAMES, "taper", problem);
    if (kind < 0)
        return false;
    memset(taper, 0, sizeof *taper);
    taper->kind = kind;
    bool read = true;
    if (kind == TAPER_POINTS)
        read = take_points(&at, &taper->points, &wrong);
    else if (kind != TAPER_LINEAR && kind != TAPER_LOG)
        read = take_taper_numbers(&at, taper);
    if (!read || *at)
        return misspelt(text, TAPER_EXAMPLES[kind], problem);
    wrong = wrong ? wrong : taper_prepare(taper);
    return !wrong || problem_set(problem, "%s", wrong);
}

/* With the fewest digits that give back the double, or the float if `single`. */
static void append_number(char *text, const char *before, double number, bool single,
                          const char *after)
{
    char figures[NUMBER_TEXT_SIZE];
    for (int digits = 1; digits <= 17; digits++) {
        double back;
        if (number_read(number_write(figures, number, digits), &back) &&
            (single ? (float)back == (float)number : back == number))
            break;
    }
    size_t used = strlen(text);
    snprintf(text + used, VALUE_TEXT_SIZE - used, "%s%s%s", before, figures, after);
}

static void append_points(char *text, const Spline *spline)
{
    for (int knot = 1; knot < spline->count - 1; knot++) {
        append_number(text, " ", spline->x[knot], true, ":");
        append_number(text, "", spline->y[knot], true, "");
    }
}

void shape_format_curve(const Curve *curve, char text[VALUE_TEXT_SIZE])
{
    snprintf(text, VALUE_TEXT_SIZE, "%s", CURVE_NAMES[curve->kind]);
    if (curve->kind == CURVE_POINTS)
        append_points(text, &curve->points);
    else if (curve->kind != CURVE_LINEAR && curve->kind != CURVE_RC)
        append_number(text, " ", curve->number, false, "");
}

void shape_format_taper(const Taper *taper, char text[VALUE_TEXT_SIZE])
{
    snprintf(text, VALUE_TEXT_SIZE, "%s", TAPER_NAMES[taper->kind]);
    if (taper->kind == TAPER_POINTS)
        append_points(text, &taper->points);
    else if (taper->kind != TAPER_LINEAR && taper->kind != TAPER_LOG)
        append_number(text, taper->form == TAPER_MID ? " mid " : " ", taper->first, false,
                      starts_with_level(taper) ? " dB" : "");
    if (taper->form == TAPER_KNEE || taper->form == TAPER_SLOPE)
        append_number(text, taper->form == TAPER_SLOPE ? " slope " : " ", taper->second, false, "");
}
