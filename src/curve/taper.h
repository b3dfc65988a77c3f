/* A knob taper: a monotone map from travel (0..1) onto 0..1, and back.
 * docs/curves.md gives the formulas. */
#pragma once

#include <stdbool.h>

#include "curve/spline.h"

typedef enum {
    TAPER_LINEAR,
    TAPER_LOG,
    TAPER_DB,
    TAPER_EXP,
    TAPER_POWER,
    TAPER_PARABOLIC,
    TAPER_RATIONAL,
    TAPER_LINEAR_DB,
    TAPER_POWER_DB,
    TAPER_POINTS,
} TaperKind;

/* How the numbers were written. */
typedef enum {
    TAPER_PLAIN, /* `first` alone, or no number */
    TAPER_MID,   /* `mid G dB`: G is `first` */
    TAPER_KNEE,  /* L is `first`, P0 is `second` */
    TAPER_SLOPE, /* L is `first`, the slope A is `second` */
} TaperForm;

/* Plain data; what a kind does not use is zero, so equal tapers have equal bytes. */
typedef struct {
    double first, second; /* as written */
    double derived[3];    /* by taper_prepare */
    TaperKind kind;
    TaperForm form;
    Spline points;
} Taper;

/* Checks the written numbers and derives the rest. Returns NULL, or what is wrong and what would
 * be right. An all-zero Taper is `linear` and needs no preparing. */
const char *taper_prepare(Taper *taper);

/* Exact at both ends; within 1e-5 of the formula between them. `log` has no shape without a range,
 * and is linear here. */
REALTIME double taper_apply(const Taper *taper, double position);

/* The position at which taper_apply gives `value`, to 1e-4 of travel. */
REALTIME double taper_invert(const Taper *taper, double value);

/* The value between `from` and `to` at `position`. For `log`, both must be above 0. */
REALTIME double taper_value(const Taper *taper, double from, double to, double position);

/* The inverse of taper_value, held within 0..1. */
REALTIME double taper_position(const Taper *taper, double from, double to, double value);
