/* The knob tapers and their inverses. */
#include "curve/taper.h"

#include <math.h>
#include <string.h>

#define NEPERS_PER_DB (M_LN10 / 20)

/* Below this, `exp` is a straight line to the last bit. */
#define FLAT_GROWTH 1e-16

/* The foot of `power-db` underflows; a line of this slope beneath it keeps it invertible. */
#define FLOOR_SLOPE 1e-290

/* What Taper.derived holds. */
enum {
    SHAPE, /* N or A; for `exp`, 2 ln b; for the decibel tapers, L in nepers */
    KNEE,  /* P0 */
    SCALE, /* D(P0); for `exp`, b^2 - 1 */
};

static double clamp_unit(double number)
{
    return number > 0 ? (number < 1 ? number : 1) : 0;
}

static const char *check_level(double db)
{
    if (db >= -200 && db <= -0.01)
        return NULL;
    return "the level is out of range; it must be negative, from -200 dB to -0.01 dB";
}

/* The root of w e^w = z in -1..0, for z in -1/e..0. Bisection is sure even at the branch point. */
static double lambert_w0(double z)
{
    double low = fmax(-1, M_E * z), high = z;
    for (int step = 0; step < 64; step++) {
        double middle = (low + high) / 2;
        *(middle * exp(middle) < z ? &low : &high) = middle;
    }
    return high;
}

static void derive_exp(Taper *taper, double mid_db)
{
    taper->derived[SHAPE] = 2 * log(expm1(-mid_db * NEPERS_PER_DB));
    taper->derived[SCALE] = expm1(taper->derived[SHAPE]);
}

static const char *prepare_mid(Taper *taper)
{
    const char *wrong = check_level(taper->first);
    if (wrong)
        return wrong;
    double middle = pow(10, taper->first / 20);
    switch (taper->kind) {
    case TAPER_EXP:
        derive_exp(taper, taper->first);
        return NULL;
    case TAPER_POWER:
        taper->derived[SHAPE] = -log2(middle);
        return NULL;
    case TAPER_PARABOLIC:
        if (middle < 0.25 || middle > 0.5)
            return "a parabola cannot have that mid level; it must be from -12.04 dB to -6.03 dB";
        taper->derived[SHAPE] = 2 - 4 * middle;
        return NULL;
    case TAPER_RATIONAL:
        if (middle >= 0.5)
            return "rational cannot have that mid level; it must be -6.03 dB or lower";
        taper->derived[SHAPE] = middle / (2 * middle - 1);
        return NULL;
    default:
        return "this taper has no mid form; only exp, power, parabolic and rational have";
    }
}

static const char *find_knee(const Taper *taper, double nepers, double *knee)
{
    if (taper->form == TAPER_KNEE) {
        *knee = taper->second;
        if (!(*knee >= 1e-6 && *knee <= 1))
            return "the knee is out of range; it must be from 0.000001 to 1, such as 0.2";
    } else if (taper->kind == TAPER_POWER_DB) {
        return "power-db needs a level and a knee; write for example power-db -60 dB 0.2";
    } else if (taper->form == TAPER_SLOPE) {
        if (!(taper->second > 0 && taper->second <= 1e6))
            return "the slope is out of range; it must be above 0 and at most 1000000";
        double z = nepers * exp(nepers) / taper->second;
        /* A line that only touches is legal, whichever way its slope was rounded. */
        *knee = z >= -(1 + 1e-12) / M_E ? lambert_w0(z) / nepers : INFINITY;
        if (*knee > 1 + 1e-12)
            return "a line of that slope never meets the decibel curve; give a steeper slope or "
                   "a lower level";
        *knee = fmin(*knee, 1);
    } else {
        *knee = -1 / nepers;
        if (*knee >= 1)
            return "the level is too high for the slopes to match; give one below -8.686 dB, or "
                   "add a knee";
    }
    return NULL;
}

static const char *prepare_decibels(Taper *taper)
{
    double nepers = taper->first * NEPERS_PER_DB, knee = 0;
    const char *wrong = check_level(taper->first);
    if (!wrong && taper->kind != TAPER_DB)
        wrong = find_knee(taper, nepers, &knee);
    if (wrong)
        return wrong;
    taper->derived[SHAPE] = nepers;
    taper->derived[KNEE] = knee;
    taper->derived[SCALE] = exp(nepers * (1 - knee));
    return NULL;
}

const char *taper_prepare(Taper *taper)
{
    memset(taper->derived, 0, sizeof taper->derived);
    if (taper->form == TAPER_MID)
        return prepare_mid(taper);
    if (taper->form != TAPER_PLAIN && taper->kind != TAPER_LINEAR_DB &&
        taper->kind != TAPER_POWER_DB)
        return "this taper takes no second number; only linear-db and power-db do";

    double number = taper->first;
    switch (taper->kind) {
    case TAPER_LINEAR:
    case TAPER_LOG:
        return NULL;
    case TAPER_POINTS:
        return taper->points.count < 3 ? "points has no point; give at least one, such as 0.5:0.2"
                                       : NULL;
    case TAPER_DB:
    case TAPER_LINEAR_DB:
    case TAPER_POWER_DB:
        return prepare_decibels(taper);
    case TAPER_EXP:
        if (!check_level(number))
            derive_exp(taper, number / 2);
        return check_level(number);
    case TAPER_POWER:
        if (!(number >= 0.001 && number <= 50))
            return "power's exponent is out of range; it must be from 0.001 to 50";
        break;
    case TAPER_PARABOLIC:
        if (!(number > 0 && number <= 1))
            return "parabolic's number is out of range; it must be above 0 and at most 1";
        break;
    case TAPER_RATIONAL:
        if (!(number >= -1e12 && number <= -1e-12))
            return "rational's number is out of range; it must be negative, from -1e12 to -1e-12";
        break;
    }
    taper->derived[SHAPE] = number;
    return NULL;
}

static double apply_within_travel(const Taper *taper, double p)
{
    double shape = taper->derived[SHAPE], knee = taper->derived[KNEE];
    double scale = taper->derived[SCALE];
    switch (taper->kind) {
    case TAPER_DB:
    case TAPER_LINEAR_DB:
    case TAPER_POWER_DB:
        if (p >= knee)
            return exp(shape * (1 - p));
        if (taper->kind == TAPER_LINEAR_DB)
            return scale * p / knee;
        return fmax(exp(shape * (knee * knee / p - 2 * knee + 1)), FLOOR_SLOPE * p);
    case TAPER_EXP:
        return fabs(shape) < FLAT_GROWTH ? p : expm1(shape * p) / scale;
    case TAPER_POWER:
        return shape == 2 ? p * p : pow(p, shape);
    case TAPER_PARABOLIC:
        return (shape * p + (1 - shape)) * p;
    case TAPER_RATIONAL:
        return shape * p / ((p - 1) + shape);
    case TAPER_POINTS:
        return spline_at(&taper->points, p);
    case TAPER_LINEAR:
    case TAPER_LOG:
        break;
    }
    return p;
}

double taper_apply(const Taper *taper, double position)
{
    if (!(position > 0 && position < 1))
        return clamp_unit(position);
    return clamp_unit(apply_within_travel(taper, position));
}

/* Where the spline is flat, this is the start of the flat. */
static double invert_spline(const Spline *spline, double value)
{
    double low = 0, high = 1;
    for (int step = 0; step < 32; step++) {
        double middle = (low + high) / 2;
        *(spline_at(spline, middle) < value ? &low : &high) = middle;
    }
    return high;
}

static double invert_within_range(const Taper *taper, double v)
{
    double shape = taper->derived[SHAPE], knee = taper->derived[KNEE];
    double scale = taper->derived[SCALE];
    switch (taper->kind) {
    case TAPER_DB:
    case TAPER_LINEAR_DB:
    case TAPER_POWER_DB:
        if (v >= scale)
            return 1 - log(v) / shape;
        if (taper->kind != TAPER_POWER_DB)
            return knee * v / scale;
        return fmin(knee * knee / (log(v) / shape + 2 * knee - 1), v / FLOOR_SLOPE);
    case TAPER_EXP:
        return fabs(shape) < FLAT_GROWTH ? v : log1p(v * scale) / shape;
    case TAPER_POWER:
        return pow(v, 1 / shape);
    case TAPER_PARABOLIC: /* the root in the form that does not cancel for a small A */
        return 2 * v / (sqrt((1 - shape) * (1 - shape) + 4 * shape * v) + (1 - shape));
    case TAPER_RATIONAL:
        return (1 - shape) * v / (v - shape);
    case TAPER_POINTS:
        return invert_spline(&taper->points, v);
    case TAPER_LINEAR:
    case TAPER_LOG:
        break;
    }
    return v;
}

double taper_invert(const Taper *taper, double value)
{
    if (!(value > 0 && value < 1))
        return clamp_unit(value);
    return clamp_unit(invert_within_range(taper, value));
}

static bool is_geometric(const Taper *taper, double from, double to)
{
    return taper->kind == TAPER_LOG && from > 0 && to > 0;
}

double taper_value(const Taper *taper, double from, double to, double position)
{
    double share = taper_apply(taper, position);
    if (share >= 1)
        return to;
    return is_geometric(taper, from, to) ? from * pow(to / from, share)
                                         : from + (to - from) * share;
}

double taper_position(const Taper *taper, double from, double to, double value)
{
    if (from == to)
        return 0;
    if (!is_geometric(taper, from, to))
        return taper_invert(taper, (value - from) / (to - from));
    return value > 0 ? clamp_unit(log(value / from) / log(to / from)) : from > to;
}
