/* The envelope curves and the spline, against their formulas in long double. */
#include "bounds.h"

#include <float.h>
#include <string.h>

#include "curve/curve.h"

enum { STEPS = 997 };

typedef long double Real;
typedef Real Formula(Real number, Real y0, Real y1, Real x);

static Real linear(Real number, Real y0, Real y1, Real x)
{
    (void)number;
    return y0 + (y1 - y0) * x;
}

static Real exponential(Real k, Real y0, Real y1, Real x)
{
    if (fabsl(k) < 1e-6L) /* its series */
        return y0 + (y1 - y0) * (x + k * x * (1 - x) / 2);
    return y0 + (y1 - y0) * (1 - expl(-k * x)) / (1 - expl(-k));
}

/* A capacitor that charges towards R times the distance, and has covered it at x = 1. */
static Real overshoot(Real r, Real y0, Real y1, Real x)
{
    return y0 + (y1 - y0) * r * (1 - powl(1 - 1 / r, x));
}

static Real rc(Real number, Real y0, Real y1, Real x)
{
    (void)number;
    return y1 + (y0 - y1) * expl(-x);
}

static Real power(Real p, Real y0, Real y1, Real x)
{
    return powl(powl(y0, 1 / p) * (1 - x) + powl(y1, 1 / p) * x, p);
}

/* As a sound chip has it: a mantissa that counts down and an exponent. */
static Real segmented(Real r, Real y0, Real y1, Real x)
{
    int intervals = 0, exponent = 0;
    for (Real left = 1; left > 0x1p-16L; intervals++)
        left *= r;
    Real mantissa = 1 - x * intervals;
    for (; mantissa < 0; exponent++)
        mantissa += 1;
    return y1 + (y0 - y1) * (mantissa + r / (1 - r)) * (1 - r) * powl(r, exponent);
}

static void follows(CurveKind kind, double number, Formula *formula)
{
    static const double ENDS[][2] = {{0, 1}, {1, 0}, {1, 0.3}, {0.37, 1}, {1e-4, 0}, {0.6, 0.6}};
    Curve curve = {.kind = kind, .number = number};
    assert_null(curve_check(&curve));
    for (size_t index = 0; index < COUNT(ENDS); index++) {
        double y0 = ENDS[index][0], y1 = ENDS[index][1], last = y0, length = curve_length(&curve);
        assert_exactly(curve_level(&curve, y0, y1, 0), y0);
        assert_exactly(curve_level(&curve, y0, y1, length), y1);
        assert_exactly(curve_level(&curve, y0, y1, length + 1), y1);
        for (int step = 1; step < STEPS; step++) {
            double x = length * step / STEPS, level = curve_level(&curve, y0, y1, x);
            assert_within(level, formula(number, y0, y1, x), 1e-9);
            assert_between(level, fmin(last, y1) - 1e-15, fmax(last, y1) + 1e-15);
            last = level;
        }
    }
}

static void every_curve_follows_its_formula(void **state)
{
    (void)state;
    follows(CURVE_LINEAR, 0, linear);
    follows(CURVE_RC, 0, rc);
    static const double RATIOS[] = {1 + DBL_EPSILON, 1.001, 1.01, 1.3, 2, 1e6};
    for (size_t index = 0; index < COUNT(RATIOS); index++)
        follows(CURVE_OVERSHOOT, RATIOS[index], overshoot);
    follows(CURVE_OVERSHOOT, DBL_MAX, linear);
    static const double POWERS[] = {0.05, 0.5, 1, 2, 7.3, 20};
    for (size_t index = 0; index < COUNT(POWERS); index++)
        follows(CURVE_POWER, POWERS[index], power);
    static const double FALLS[] = {0.1, 0.25, 0.5, 0.77, 0.95};
    for (size_t index = 0; index < COUNT(FALLS); index++)
        follows(CURVE_SEGMENTED, FALLS[index], segmented);
}

static void exp_is_exact_from_flat_to_steepest(void **state)
{
    (void)state;
    static const double STEEPNESS[] = {0, 5e-324, 1e-300, 1e-15, 1e-9, 1e-3, 0.1, 4.6, 40};
    for (size_t index = 0; index < COUNT(STEEPNESS); index++) {
        follows(CURVE_EXP, STEEPNESS[index], exponential);
        follows(CURVE_EXP, -STEEPNESS[index], exponential);
    }
}

static void rc_ends_with_a_hundred_thousandth_left(void **state)
{
    (void)state;
    Curve curve = {.kind = CURVE_RC};
    assert_within(curve_level(&curve, 1, 0, curve_length(&curve) - 1e-9), 1e-5, 1e-12);
}

static void segmented_halves_stay_near_the_exponential(void **state)
{
    (void)state;
    Curve curve = {.kind = CURVE_SEGMENTED, .number = 0.5};
    assert_int_equal(curve_segments(&curve), 16);
    for (int step = 0; step < STEPS; step++) {
        double x = (double)step / STEPS;
        assert_between(20 * log10(curve_level(&curve, 1, 0, x) / exp2(-16 * x)), -1e-9, 0.52);
    }
}

static void a_number_out_of_range_is_refused_with_the_range(void **state)
{
    (void)state;
    static const struct {
        CurveKind kind;
        double numbers[2];
        const char *words;
    } CASES[] = {
        {CURVE_EXP, {-40.001, 40.001}, "-40 to 40"},      {CURVE_OVERSHOOT, {1, -2}, "above 1"},
        {CURVE_POWER, {0, 20.001}, "0.05 to 20"},         {CURVE_POINTS, {0, 1}, "at least one"},
        {CURVE_SEGMENTED, {0.099, 0.951}, "0.1 to 0.95"},
    };
    for (size_t index = 0; index < COUNT(CASES); index++) {
        const double numbers[] = {CASES[index].numbers[0], CASES[index].numbers[1], NAN, INFINITY};
        for (size_t which = 0; which < COUNT(numbers); which++) {
            const char *wrong =
                curve_check(&(Curve){.kind = CASES[index].kind, .number = numbers[which]});
            assert_true(wrong && strstr(wrong, CASES[index].words));
        }
    }
}

static float random_unit(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return (float)(*seed >> 8) / (1 << 24);
}

static void random_splines_pass_through_their_points_and_never_fall(void **state)
{
    (void)state;
    uint32_t seed = 1;
    for (int round = 0; round < 300; round++) {
        int count = 1 + round % SPLINE_MAX_POINTS;
        float x[SPLINE_MAX_POINTS], y[SPLINE_MAX_POINTS], level = 0;
        for (int point = 0; point < count; point++) {
            x[point] = ((float)point + 0.001f + 0.998f * random_unit(&seed)) / (float)count;
            level += (1 - level) * powf(random_unit(&seed), 6);
            y[point] = level;
        }
        Curve curve = {.kind = CURVE_POINTS};
        assert_null(spline_init(&curve.points, x, y, count));
        assert_null(curve_check(&curve));
        for (int point = 0; point < count; point++)
            assert_within(curve_level(&curve, 1, 0, x[point]), 1.0 - y[point], 1e-15);
        for (int step = 0; step < STEPS; step++)
            assert_at_least(spline_at(&curve.points, (step + 1.0) / STEPS),
                            spline_at(&curve.points, (double)step / STEPS) - 1e-15);
    }
}

/* Chords of 1/2 and 3/2: the slopes are 0 and 2 by the parabola, 3/4 by the harmonic mean. */
static void a_spline_is_the_pchip_cubic(void **state)
{
    (void)state;
    Spline spline;
    assert_null(spline_init(&spline, (float[]){0.5f}, (float[]){0.25f}, 1));
    assert_within(spline_at(&spline, 0.25), 0.125 + 0.5 * (0 - 0.75) / 8, 1e-12);
    assert_within(spline_at(&spline, 0.75), 0.625 + 0.5 * (0.75 - 2) / 8, 1e-12);
}

static void writing_the_ends_changes_nothing(void **state)
{
    (void)state;
    Spline bare, whole;
    assert_null(spline_init(&bare, (float[]){0.3f}, (float[]){0.8f}, 1));
    assert_null(spline_init(&whole, (float[]){0, 0.3f, 1}, (float[]){0, 0.8f, 1}, 3));
    assert_memory_equal(&bare, &whole, sizeof bare);
}

static void bad_points_are_refused_with_the_cause(void **state)
{
    (void)state;
    static const struct {
        int count;
        float x[SPLINE_MAX_POINTS + 1], y[SPLINE_MAX_POINTS + 1];
        const char *words;
    } CASES[] = {
        {0, {0}, {0}, "no point"},
        {2, {0, 1}, {0, 1}, "no point"},
        {SPLINE_MAX_POINTS + 1, {0.1f}, {0.1f}, "at most 14"},
        {1, {0}, {0.5f}, "X is out of range"},
        {1, {NAN}, {0.5f}, "X is out of range"},
        {1, {0.5f}, {1.1f}, "Y is out of range"},
        {1, {0.5f}, {NAN}, "Y is out of range"},
        {2, {0.5f, 0.5f}, {0.1f, 0.2f}, "out of order"},
        {1, {1e-40f}, {0.5f}, "too close"},
        {2, {0.2f, 0.5f}, {0.6f, 0.4f}, "turn back"},
    };
    for (size_t index = 0; index < COUNT(CASES); index++) {
        Spline spline;
        const char *wrong =
            spline_init(&spline, CASES[index].x, CASES[index].y, CASES[index].count);
        assert_true(wrong && strstr(wrong, CASES[index].words));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_curve_follows_its_formula),
        cmocka_unit_test(exp_is_exact_from_flat_to_steepest),
        cmocka_unit_test(rc_ends_with_a_hundred_thousandth_left),
        cmocka_unit_test(segmented_halves_stay_near_the_exponential),
        cmocka_unit_test(a_number_out_of_range_is_refused_with_the_range),
        cmocka_unit_test(random_splines_pass_through_their_points_and_never_fall),
        cmocka_unit_test(a_spline_is_the_pchip_cubic),
        cmocka_unit_test(writing_the_ends_changes_nothing),
        cmocka_unit_test(bad_points_are_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
