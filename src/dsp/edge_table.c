#include "dsp/edge_table.h"

#include <math.h>

/* About 112 dB down, a transition band of this width away from the pass band. */
static const double KAISER_BETA = 11.4;
static const double TRANSITION = 0.228;

enum { SLICES = 2 }; /* integration steps in each phase */

typedef struct {
    double pulse, step, kink;
} Sample;

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

/* The window is lowered to end at exactly 0. */
static double windowed_sinc(double x, double cutoff)
{
    double inside = 1 - x * x / (EDGE_LEAD * EDGE_LEAD);
    double window = bessel_i0(KAISER_BETA * sqrt(fmax(inside, 0))) - 1;
    return window * (x == 0 ? 2 * cutoff : sin(2 * M_PI * cutoff * x) / (M_PI * x));
}

/* Simpson's rule for both integrals, from x to x + h. */
static Sample integrate(Sample from, double x, double h, double cutoff)
{
    double middle = windowed_sinc(x + h / 2, cutoff), end = windowed_sinc(x + h, cutoff);
    return (Sample){
        .pulse = end,
        .step = from.step + h / 6 * (from.pulse + 4 * middle + end),
        .kink = from.kink + h * from.step + h * h / 6 * (from.pulse + 2 * middle),
    };
}

/* A parabola through three evenly spaced values, of which the last has the lowest u. */
static void fit(EdgeShape *shape, int phase, int tap, double first, double middle, double last)
{
    shape->term[phase][0][tap] = (float)middle;
    shape->term[phase][1][tap] = (float)(first - last);
    shape->term[phase][2][tap] = (float)(2 * (first + last - 2 * middle));
}

void edge_table_init(EdgeTable *table, int rate)
{
    double stop = fmin(fmax(1 - 20000.0 / rate, 0.5), 0.6);
    double cutoff = stop - TRANSITION / 2;
    double h = 1.0 / (EDGE_PHASES * SLICES);

    double area = 0;
    for (int i = -4 * EDGE_LEAD; i < 4 * EDGE_LEAD; i++)
        area += integrate((Sample){.pulse = windowed_sinc(i / 4.0, cutoff)}, i / 4.0, 0.25, cutoff)
                    .step;

    Sample at[SLICES + 1] = {{0}};
    for (int tap = 0; tap < EDGE_TAPS; tap++) {
        for (int phase = EDGE_PHASES - 1; phase >= 0; phase--) {
            double x = tap + 1 - EDGE_LEAD - (phase + 1.0) / EDGE_PHASES;
            at[0] = at[SLICES];
            for (int i = 0; i < SLICES; i++)
                at[i + 1] = integrate(at[i], x + i * h, h, cutoff);
            Sample a = at[0], b = at[SLICES / 2], c = at[SLICES];
            fit(&table->pulse, phase, tap, a.pulse / area, b.pulse / area, c.pulse / area);
            fit(&table->step, phase, tap, a.step / area, b.step / area, c.step / area);
            fit(&table->kink, phase, tap, a.kink / area, b.kink / area, c.kink / area);
        }
    }
}
