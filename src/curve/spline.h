/* A monotone cubic through 0:0, a few given points and 1:1. */
#pragma once

#include "curve/realtime.h"

enum { SPLINE_MAX_POINTS = 14 }; /* not counting the two ends */

typedef struct {
    int count; /* knots, both ends included */
    float x[SPLINE_MAX_POINTS + 2];
    float y[SPLINE_MAX_POINTS + 2];
    float slope[SPLINE_MAX_POINTS + 2]; /* dy/dx: between knots it is a cubic Hermite */
} Spline;

/* Takes the points between the ends. Returns NULL, or what is wrong with them. */
const char *spline_init(Spline *spline, const float *x, const float *y, int count);

REALTIME double spline_at(const Spline *spline, double x);
