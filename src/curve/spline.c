/* The monotone cubic: Hermite pieces with the slopes of Fritsch and Butland, known as PCHIP. */
#include "curve/spline.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Closer knots than this are a jump, whose slope a float may not hold. */
#define MIN_GAP 1e-6

static double width(const Spline *spline, int piece)
{
    return (double)spline->x[piece + 1] - spline->x[piece];
}

static double chord(const Spline *spline, int piece)
{
    return ((double)spline->y[piece + 1] - spline->y[piece]) / width(spline, piece);
}

/* A weighted harmonic mean stays under three times either chord, which keeps a cubic monotone. */
static double inner_slope(const Spline *spline, int knot)
{
    double before = chord(spline, knot - 1), after = chord(spline, knot);
    if (before <= 0 || after <= 0)
        return 0;
    double weight_before = 2 * width(spline, knot) + width(spline, knot - 1);
    double weight_after = width(spline, knot) + 2 * width(spline, knot - 1);
    return (weight_before + weight_after) / (weight_before / before + weight_after / after);
}

/* That of the parabola through the three outermost knots, unless it falls. */
static double end_slope(const Spline *spline, int outer, int inner)
{
    double share = width(spline, outer) / (width(spline, outer) + width(spline, inner));
    return fmax(0, (1 + share) * chord(spline, outer) - share * chord(spline, inner));
}

static bool is_end(float x, float y, float end)
{
    return x == end && y == end;
}

const char *spline_init(Spline *spline, const float *x, const float *y, int count)
{
    memset(spline, 0, sizeof *spline);
    /* People also write the ends, which are implied. */
    int first = count > 0 && is_end(x[0], y[0], 0);
    count -= first + (count > 0 && is_end(x[count - 1], y[count - 1], 1));
    if (count < 1)
        return "there is no point between 0:0 and 1:1; give at least one, such as 0.5:0.2";
    if (count > SPLINE_MAX_POINTS)
        return "there are too many points; give at most 14 between 0:0 and 1:1";

    Spline made = {.count = count + 2};
    memcpy(made.x + 1, x + first, count * sizeof *x);
    memcpy(made.y + 1, y + first, count * sizeof *y);
    made.x[count + 1] = made.y[count + 1] = 1;
    for (int knot = 1; knot <= count; knot++) {
        if (!(made.x[knot] > 0 && made.x[knot] < 1))
            return "a point's X is out of range; it must be above 0 and below 1";
        if (!(made.y[knot] >= 0 && made.y[knot] <= 1))
            return "a point's Y is out of range; it must be from 0 to 1";
    }
    for (int piece = 0; piece <= count; piece++) {
        if (width(&made, piece) < MIN_GAP)
            return "the points are out of order or too close; each X must be above the one before";
        if (made.y[piece + 1] < made.y[piece])
            return "the points turn back; each Y must be at least the one before";
    }
    made.slope[0] = end_slope(&made, 0, 1);
    made.slope[count + 1] = end_slope(&made, count, count - 1);
    for (int knot = 1; knot <= count; knot++)
        made.slope[knot] = inner_slope(&made, knot);
    *spline = made;
    return NULL;
}

double spline_at(const Spline *spline, double x)
{
    if (!(x > 0))
        return 0;
    if (x >= 1)
        return 1;
    if (spline->count < 2)
        return x;
    int piece = 0;
    while (x >= spline->x[piece + 1])
        piece++;
    double span = width(spline, piece), t = (x - spline->x[piece]) / span;
    double low = spline->y[piece], high = spline->y[piece + 1], rise = high - low;
    double leave = span * spline->slope[piece], arrive = span * spline->slope[piece + 1];
    double square = 3 * rise - 2 * leave - arrive, cube = leave + arrive - 2 * rise;
    double y = low + t * (leave + t * (square + t * cube));
    return y < low ? low : y > high ? high : y;
}
