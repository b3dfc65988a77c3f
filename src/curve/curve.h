/* The shape of an envelope stage, in closed form. docs/curves.md gives the formulas. */
#pragma once

#include "curve/spline.h"

typedef enum {
    CURVE_LINEAR,
    CURVE_EXP,
    CURVE_OVERSHOOT,
    CURVE_RC,
    CURVE_POWER,
    CURVE_SEGMENTED,
    CURVE_POINTS,
} CurveKind;

/* Plain data; what a kind does not use is zero, so equal curves have equal bytes. */
typedef struct {
    double number; /* K, R or P, as written */
    CurveKind kind;
    Spline points;
} Curve;

/* Returns NULL, or what is wrong with the number and what would be right. */
const char *curve_check(const Curve *curve);

/* K of an `exp` or `overshoot` curve. */
REALTIME double curve_steepness(const Curve *curve);

/* The number of chords in a `segmented` curve. */
REALTIME int curve_segments(const Curve *curve);

/* The x at which a stage ends: 1, but ln(1e5) for `rc`. */
REALTIME double curve_length(const Curve *curve);

/* The level at x on the way from y0 to y1. Exactly y0 at 0, and y1 from curve_length() on. */
REALTIME double curve_level(const Curve *curve, double y0, double y1, double x);
