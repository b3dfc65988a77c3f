/* The tapers, against their formulas in long double. */
#include "bounds.h"

#include <string.h>

#include "curve/taper.h"

enum { STEPS = 2047 };

/* The level at which `exp` is a straight line: 40 log10(1/2). */
#define STRAIGHT_DB (-12.041199826559248)

typedef long double Real;

static Taper written(TaperKind kind, TaperForm form, double first, double second)
{
    return (Taper){.kind = kind, .form = form, .first = first, .second = second};
}

static Taper prepared(TaperKind kind, TaperForm form, double first, double second)
{
    Taper taper = written(kind, form, first, second);
    const char *wrong = taper_prepare(&taper);
    if (wrong)
        fail_msg("kind %d with %g, %g: %s", kind, first, second, wrong);
    return taper;
}

static Real decibels(Real level, Real p)
{
    return powl(10, level * (1 - p) / 20);
}

/* Where the line A p first meets the decibel curve. Newton's steps from 0 never pass it. */
static Real meeting(Real level, Real slope)
{
    Real p = 0;
    for (int step = 0; step < 24; step++)
        p -= (decibels(level, p) - slope * p) /
             (-level * logl(10) / 20 * decibels(level, p) - slope);
    return p;
}

static Real knee_of(const Taper *taper)
{
    if (taper->form == TAPER_SLOPE)
        return meeting(taper->first, taper->second);
    return taper->form == TAPER_KNEE ? taper->second : -20 / (taper->first * logl(10));
}

static Real formula(const Taper *taper, Real knee, Real p)
{
    Real n = taper->first, b = 1 / powl(10, n / 40) - 1;
    switch (taper->kind) {
    case TAPER_DB:
        return decibels(n, p);
    case TAPER_EXP:
        return fabsl(b - 1) < 1e-9L ? p : (powl(b, 2 * p) - 1) / (b * b - 1);
    case TAPER_POWER:
        return powl(p, n);
    case TAPER_PARABOLIC:
        return n * p * p + (1 - n) * p;
    case TAPER_RATIONAL:
        return n * p / (p + n - 1);
    case TAPER_LINEAR_DB:
        return p >= knee ? decibels(n, p) : decibels(n, knee) * p / knee;
    case TAPER_POWER_DB:
        return p >= knee ? decibels(n, p) : powl(10, n * (knee * knee / p - 2 * knee + 1) / 20);
    default:
        return p;
    }
}

static void rises_and_inverts(const Taper *taper)
{
    for (int end = 0; end <= 1; end++) {
        assert_exactly(taper_apply(taper, end), end);
        assert_exactly(taper_invert(taper, end), end);
        assert_exactly(taper_apply(taper, 3 * end - 1), end);
        assert_exactly(taper_invert(taper, 3 * end - 1), end);
    }
    double last = 0;
    for (int step = 1; step < STEPS; step++) {
        double p = (double)step / STEPS, value = taper_apply(taper, p);
        assert_between(value, last, 1);
        assert_within(taper_invert(taper, value), p, 1e-6);
        last = value;
    }
}

static void follows(TaperKind kind, TaperForm form, double first, double second)
{
    Taper taper = prepared(kind, form, first, second);
    rises_and_inverts(&taper);
    Real knee = kind == TAPER_LINEAR_DB || kind == TAPER_POWER_DB ? knee_of(&taper) : 0;
    for (int step = 1; step < STEPS; step += 11) {
        double p = (double)step / STEPS;
        assert_within(taper_apply(&taper, p), formula(&taper, knee, p), 1e-8);
    }
}

static void every_taper_follows_its_formula_to_the_ends_of_its_range(void **state)
{
    (void)state;
    follows(TAPER_LINEAR, TAPER_PLAIN, 0, 0);
    static const double LEVELS[] = {-200, -60, -20, -6, -0.01}, KNEES[] = {1e-6, 0.2, 0.7, 1};
    for (size_t level = 0; level < COUNT(LEVELS); level++) {
        follows(TAPER_DB, TAPER_PLAIN, LEVELS[level], 0);
        follows(TAPER_EXP, TAPER_PLAIN, LEVELS[level], 0);
        for (size_t knee = 0; knee < COUNT(KNEES); knee++) {
            follows(TAPER_LINEAR_DB, TAPER_KNEE, LEVELS[level], KNEES[knee]);
            follows(TAPER_POWER_DB, TAPER_KNEE, LEVELS[level], KNEES[knee]);
        }
    }
    static const struct {
        TaperKind kind;
        double numbers[4];
    } PLAIN[] = {
        {TAPER_POWER, {0.001, 0.5, 2, 50}},
        {TAPER_PARABOLIC, {1e-300, 1e-9, 0.6, 1}},
        {TAPER_RATIONAL, {-1e12, -3, -0.05, -1e-12}},
        {TAPER_LINEAR_DB, {-200, -60, -20, -8.686}},
    };
    for (size_t index = 0; index < COUNT(PLAIN); index++)
        for (int which = 0; which < 4; which++)
            follows(PLAIN[index].kind, TAPER_PLAIN, PLAIN[index].numbers[which], 0);
}

static void exp_is_accurate_at_and_near_the_straight_line(void **state)
{
    (void)state;
    follows(TAPER_EXP, TAPER_PLAIN, -12.04, 0);
    follows(TAPER_EXP, TAPER_PLAIN, STRAIGHT_DB, 0);
    for (int digits = 1; digits <= 15; digits++) {
        follows(TAPER_EXP, TAPER_PLAIN, STRAIGHT_DB + pow(10, -digits), 0);
        follows(TAPER_EXP, TAPER_PLAIN, STRAIGHT_DB - pow(10, -digits), 0);
    }
}

static void a_given_slope_meets_the_decibel_curve(void **state)
{
    (void)state;
    static const double CASES[][2] = {{-60, 0.02}, {-60, 0.1},  {-60, 1e6},
                                      {-20, 0.7},  {-6, 1.001}, {-200, 1e-8}};
    for (size_t index = 0; index < COUNT(CASES); index++) {
        follows(TAPER_LINEAR_DB, TAPER_SLOPE, CASES[index][0], CASES[index][1]);
        Taper taper = prepared(TAPER_LINEAR_DB, TAPER_SLOPE, CASES[index][0], CASES[index][1]);
        assert_within(taper_apply(&taper, 1e-12) / (1e-12 * CASES[index][1]), 1, 1e-9);
    }
}

static void the_least_slope_is_the_tangent(void **state)
{
    (void)state;
    Taper least = prepared(TAPER_LINEAR_DB, TAPER_SLOPE, -60, M_E * 3 * M_LN10 * 1e-3);
    Taper tangent = prepared(TAPER_LINEAR_DB, TAPER_PLAIN, -60, 0);
    for (int step = 0; step <= 100; step++)
        assert_within(taper_apply(&least, step / 100.0), taper_apply(&tangent, step / 100.0), 1e-9);
}

static void mid_is_the_level_at_half_travel(void **state)
{
    (void)state;
    static const struct {
        TaperKind kind;
        double levels[4];
    } CASES[] = {
        {TAPER_EXP, {-200, -20, STRAIGHT_DB / 2, -0.01}},
        {TAPER_POWER, {-200, -20, STRAIGHT_DB / 2, -0.01}},
        {TAPER_PARABOLIC, {-12.04, -9, -6.03, -6.0206}},
        {TAPER_RATIONAL, {-200, -20, -6.03, -6.0206}},
    };
    for (size_t index = 0; index < COUNT(CASES); index++) {
        for (int which = 0; which < 4; which++) {
            Taper taper = prepared(CASES[index].kind, TAPER_MID, CASES[index].levels[which], 0);
            assert_within(20 * log10(taper_apply(&taper, 0.5)), CASES[index].levels[which], 1e-9);
            rises_and_inverts(&taper);
        }
    }
}

static void points_invert_and_a_flat_gives_its_start(void **state)
{
    (void)state;
    Taper taper = {.kind = TAPER_POINTS};
    assert_null(spline_init(&taper.points, (float[]){0.1f, 0.6f}, (float[]){0.001f, 0.9f}, 2));
    assert_null(taper_prepare(&taper));
    rises_and_inverts(&taper);
    assert_null(spline_init(&taper.points, (float[]){0.4f, 0.6f}, (float[]){0.5f, 0.5f}, 2));
    assert_within(taper_invert(&taper, 0.5), 0.4, 1e-6);
}

static void a_range_may_run_either_way_and_its_ends_are_exact(void **state)
{
    (void)state;
    Taper log = prepared(TAPER_LOG, TAPER_PLAIN, 0, 0);
    Taper square = prepared(TAPER_POWER, TAPER_PLAIN, 2, 0);
    static const double RANGES[][2] = {{20, 20000}, {0.7, 0.1}, {60, 0.001}};
    for (size_t index = 0; index < COUNT(RANGES); index++) {
        double from = RANGES[index][0], to = RANGES[index][1];
        assert_within(taper_value(&log, from, to, 0.5), sqrt(from * to), 1e-10);
        assert_within(taper_value(&square, from, to, 0.5), from + (to - from) / 4, 1e-10);
        for (int which = 0; which < 2; which++) {
            const Taper *taper = which ? &log : &square;
            assert_exactly(taper_value(taper, from, to, 0), from);
            assert_exactly(taper_value(taper, from, to, 1), to);
            assert_within(taper_position(taper, from, to, taper_value(taper, from, to, 0.3)), 0.3,
                          1e-9);
            assert_exactly(taper_position(taper, from, to, 0), from > to);
            assert_exactly(taper_position(taper, from, to, 1e9), from < to);
            assert_exactly(taper_position(taper, from, from, from), 0);
        }
    }
}

static void db_has_no_position_below_its_floor(void **state)
{
    (void)state;
    Taper taper = prepared(TAPER_DB, TAPER_PLAIN, -60, 0);
    assert_exactly(taper_invert(&taper, 0.0009), 0);
}

static void refused(Taper taper, const char *words)
{
    const char *wrong = taper_prepare(&taper);
    if (!wrong || !strstr(wrong, words))
        fail_msg("wanted \"%s\", got \"%s\"", words, wrong ? wrong : "no refusal");
}

static void bad_numbers_are_refused_with_what_would_be_right(void **state)
{
    (void)state;
    static const double BAD_LEVELS[] = {0, 60, -200.1, NAN, -INFINITY};
    for (size_t index = 0; index < COUNT(BAD_LEVELS); index++) {
        refused(written(TAPER_DB, TAPER_PLAIN, BAD_LEVELS[index], 0), "must be negative");
        refused(written(TAPER_EXP, TAPER_PLAIN, BAD_LEVELS[index], 0), "must be negative");
        refused(written(TAPER_POWER, TAPER_MID, BAD_LEVELS[index], 0), "must be negative");
        refused(written(TAPER_POWER_DB, TAPER_KNEE, BAD_LEVELS[index], 0.2), "must be negative");
    }
    static const double NEVER[] = {0, NAN, INFINITY, -INFINITY, 1e13, -1e13};
    for (size_t index = 0; index < COUNT(NEVER); index++) {
        refused(written(TAPER_POWER, TAPER_PLAIN, NEVER[index], 0), "0.001 to 50");
        refused(written(TAPER_PARABOLIC, TAPER_PLAIN, NEVER[index], 0), "at most 1");
        refused(written(TAPER_RATIONAL, TAPER_PLAIN, NEVER[index], 0), "must be negative");
        refused(written(TAPER_LINEAR_DB, TAPER_KNEE, -60, NEVER[index]), "knee");
        refused(written(TAPER_LINEAR_DB, TAPER_SLOPE, -60, NEVER[index]), "slope is out");
    }
    refused(written(TAPER_PARABOLIC, TAPER_MID, -12.05, 0), "-12.04 dB to -6.03 dB");
    refused(written(TAPER_PARABOLIC, TAPER_MID, -6, 0), "-12.04 dB to -6.03 dB");
    refused(written(TAPER_RATIONAL, TAPER_MID, -6, 0), "-6.03 dB or lower");
    refused(written(TAPER_DB, TAPER_MID, -20, 0), "no mid form");
    refused(written(TAPER_POWER, TAPER_KNEE, 2, 0.5), "no second number");
    refused(written(TAPER_POWER_DB, TAPER_PLAIN, -60, 0), "needs a level and a knee");
    refused(written(TAPER_LINEAR_DB, TAPER_PLAIN, -8.685, 0), "below -8.686 dB");
    refused(written(TAPER_LINEAR_DB, TAPER_SLOPE, -60, 0.0187), "never meets");
    refused(written(TAPER_LINEAR_DB, TAPER_SLOPE, -6, 0.99), "never meets");
    refused(written(TAPER_POINTS, TAPER_PLAIN, 0, 0), "at least one");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_taper_follows_its_formula_to_the_ends_of_its_range),
        cmocka_unit_test(exp_is_accurate_at_and_near_the_straight_line),
        cmocka_unit_test(a_given_slope_meets_the_decibel_curve),
        cmocka_unit_test(the_least_slope_is_the_tangent),
        cmocka_unit_test(mid_is_the_level_at_half_travel),
        cmocka_unit_test(points_invert_and_a_flat_gives_its_start),
        cmocka_unit_test(a_range_may_run_either_way_and_its_ends_are_exact),
        cmocka_unit_test(db_has_no_position_below_its_floor),
        cmocka_unit_test(bad_numbers_are_refused_with_what_would_be_right),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
