/* The closed forms of the envelope curves. */
#include "curve/curve.h"

#include <math.h>
#include <stddef.h>

/* Below this, `exp` is a straight line to the last bit. */
#define FLAT_STEEPNESS 1e-16
#define RC_LENGTH (5 * M_LN10)

const char *curve_check(const Curve *curve)
{
    double number = curve->number;
    switch (curve->kind) {
    case CURVE_EXP:
        if (!(fabs(number) <= 40))
            return "exp's steepness is out of range; it must be from -40 to 40";
        break;
    case CURVE_OVERSHOOT:
        if (!(number > 1 && isfinite(number)))
            return "overshoot's ratio is out of range; it must be above 1, such as 1.01";
        break;
    case CURVE_POWER:
        if (!(number >= 0.05 && number <= 20))
            return "power's exponent is out of range; it must be from 0.05 to 20";
        break;
    case CURVE_SEGMENTED:
        if (!(number >= 0.1 && number <= 0.95))
            return "segmented's ratio is out of range; it must be from 0.1 to 0.95";
        break;
    case CURVE_POINTS:
        if (curve->points.count < 3)
            return "points has no point; give at least one, such as 0.5:0.2";
        break;
    case CURVE_LINEAR:
    case CURVE_RC:
        break;
    }
    return NULL;
}

double curve_steepness(const Curve *curve)
{
    return curve->kind == CURVE_OVERSHOOT ? log1p(1 / (curve->number - 1)) : curve->number;
}

int curve_segments(const Curve *curve)
{
    /* log2 is exact for 1/2 and 1/4, where the quotient is whole. */
    return (int)ceil(-16 / log2(curve->number));
}

double curve_length(const Curve *curve)
{
    return curve->kind == CURVE_RC ? RC_LENGTH : 1;
}

static double segmented_distance(const Curve *curve, double x)
{
    double along = x * curve_segments(curve), whole = floor(along), ratio = curve->number;
    return pow(ratio, whole) * (1 - (1 - ratio) * (along - whole));
}

static double power_level(double exponent, double y0, double y1, double x)
{
    double from = pow(y0, 1 / exponent), to = pow(y1, 1 / exponent);
    return pow(from + (to - from) * x, exponent);
}

static double level_within_stage(const Curve *curve, double y0, double y1, double x)
{
    switch (curve->kind) {
    case CURVE_EXP:
    case CURVE_OVERSHOOT: {
        double steepness = curve_steepness(curve);
        if (fabs(steepness) < FLAT_STEEPNESS)
            break;
        return y0 + (y1 - y0) * (expm1(-steepness * x) / expm1(-steepness));
    }
    case CURVE_RC:
        return y1 + (y0 - y1) * exp(-x);
    case CURVE_POWER:
        return power_level(curve->number, y0, y1, x);
    case CURVE_SEGMENTED:
        return y1 + (y0 - y1) * segmented_distance(curve, x);
    case CURVE_POINTS:
        return y0 + (y1 - y0) * spline_at(&curve->points, x);
    case CURVE_LINEAR:
        break;
    }
    return y0 + (y1 - y0) * x;
}

double curve_level(const Curve *curve, double y0, double y1, double x)
{
    if (!(x > 0))
        return y0;
    if (x >= curve_length(curve))
        return y1;
    /* Rounding must not carry the level past either end. */
    double level = level_within_stage(curve, y0, y1, x);
    double low = y0 < y1 ? y0 : y1, high = y0 < y1 ? y1 : y0;
    return level < low ? low : level > high ? high : level;
}
